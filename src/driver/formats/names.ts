// The names of the formats that need a jar, and the settings that hold them.
import type { TableFormat } from '../../suite/model/types.js';
import { FORMAT_LIBRARIES } from '../../toolchain/maven/formats.js';

/** What a piece of code shows of the formats that it uses. */
export interface Clues {
  formats: TableFormat[];
  /** It takes a format from a variable. */
  hasVariable: boolean;
  /** Texts that a variable may hold. */
  values: string[];
}

/** Of a text that stands where Spark expects a format. */
export function formatCalled(name: string): TableFormat[] {
  return FORMAT_LIBRARIES.filter(({ format, aliases = [] }) =>
    [format, ...aliases].includes(name.toLowerCase()),
  ).map(({ format }) => format);
}

/** A class has a capital, and is no part of a path or a host's name. */
export function formatsOfClasses(text: string): TableFormat[] {
  const classes = Array.from(text.matchAll(/(?<![\w/@.-])(?:[a-z_]\w*\.)+[A-Z]/g), ([name]) => `.${name}`);
  return FORMAT_LIBRARIES.filter((library) =>
    library.classes.some((start) => classes.some((name) => name.includes(`.${start}.`))),
  ).map(({ format }) => format);
}

/** Those whose classes the settings name, as a catalog's do, and the default one. */
export function formatsNamedIn(conf: Record<string, string>): TableFormat[] {
  return [
    ...Object.values(conf).flatMap(formatsOfClasses),
    ...formatCalled(conf['spark.sql.sources.default'] ?? ''),
  ];
}
