import { groupBy, listSome } from '../../base/lists.js';
import type { QueryRecord, Run, VariantRecord } from '../../results/types.js';
import { code, paragraphs, heading, type Blocks } from '../document.js';
import { configText } from '../sections.js';

function usersOf(same: { id: string }[]): string {
  const ids = same.map(({ id }) => id);
  return listSome(ids, Infinity);
}

/** `about` says which variants run it. */
function fileSection(file: string, about: string, text?: string): Blocks {
  const language = file.endsWith('.py') ? 'python' : 'sql';
  return heading(file, [paragraphs(about, 'note'), code(text?.trimEnd(), { language })]);
}

function variantSource(same: VariantRecord[]): Blocks {
  const { file, source, pseudocode } = same[0] as VariantRecord;
  const uses = same.map(({ id, kind, format, conf, function: name }) => {
    const traits = [name, kind === 'submit' ? kind : `${kind} on ${format}`, configText(conf)];
    return `${id} (${traits.filter(Boolean).join(', ')})`;
  });
  return [
    heading(`Pseudocode of ${file}`, code(pseudocode?.trimEnd())),
    fileSection(file, listSome(uses, Infinity), source),
  ];
}

function setupSources(variants: VariantRecord[]): Blocks {
  const setups = variants.flatMap(({ id, setup }) => (setup ? { id, ...setup } : []));
  return [...groupBy(setups, ({ file }) => file)].map(([file, same]) =>
    fileSection(file, `The setup of ${usersOf(same)}, which is not timed.`, same[0]?.source),
  );
}

/** Each file once, however many variants run it: their own, and then those that they import. */
export function sourcesOf({ helperSources = {} }: Run, { variants }: QueryRecord): Blocks {
  const imports = variants.flatMap(({ id, helpers = {} }) =>
    Object.entries(helpers).flatMap(([file, digest]) => (file.endsWith('.py') ? { id, file, digest } : [])),
  );
  const helpers = [...groupBy(imports, ({ file, digest }) => `${file} ${digest}`).values()].map((same) => {
    const { file, digest } = same[0] as (typeof imports)[number];
    const text = Object.hasOwn(helperSources, digest) ? helperSources[digest] : undefined;
    const about = `Imported by ${usersOf(same)}.${text === undefined ? ' The run did not keep its text.' : ''}`;
    return fileSection(file, about, text);
  });
  return [
    [...groupBy(variants, ({ file, source }) => `${file}\n${source}`).values()].map(variantSource),
    setupSources(variants),
    helpers,
  ];
}
