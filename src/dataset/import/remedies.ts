import { basename } from 'node:path';
import { shellQuote } from '../../base/process.js';
import { packagePath } from '../../base/paths.js';
import { isInside } from '../../base/files.js';
import type { Suite, Table } from '../../suite/model/types.js';

export type SetKey = (setting: string) => string;

/** Completes a remedy with how a key such as `decimal: ','` is set: in the user's own suite, or else by the flag. */
export function keySetter(table: Table, { file }: Suite): SetKey {
  return (setting) => {
    if (file && !isInside(file, packagePath('queries')))
      return `set \`${setting}\` on table ${table.name} in ${basename(file)}`;
    const [, key, value = '...'] = /^(\w+)(?:: (.*))?$/s.exec(setting) ?? [];
    const bare = value.replace(/^'(.*)'$/, '$1').replace(/^\{ "(.*)": (.*) \}$/, '$1:$2');
    return `add \`--table-key ${shellQuote(`${table.name}.${key}=${bare}`)}\``;
  };
}

/** A value from a file, short and with control characters made visible. */
export function shown(text: string): string {
  return JSON.stringify(text.length > 60 ? `${text.slice(0, 60)}...` : text);
}
