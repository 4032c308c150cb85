import { groupBy, listSome } from '../../base/lists.js';
import type { QueryRecord, Run, VariantRecord } from '../../results/types.js';
import { configText } from '../sections.js';

/** A file of a query, as a report shows it. */
export interface Source {
  file: string;
  /** Which variants run it. */
  about: string;
  /** Empty if the run did not keep it. */
  text: string;
  pseudocode?: string;
}

function variantSource(same: VariantRecord[]): Source {
  const { file, source, pseudocode } = same[0] as VariantRecord;
  const uses = same.map(({ id, kind, format, conf, function: name }) => {
    const traits = [name, kind === 'submit' ? kind : `${kind} on ${format}`, configText(conf)];
    return `${id} (${traits.filter(Boolean).join(', ')})`;
  });
  return { file, about: listSome(uses, Infinity), text: source.trimEnd(), pseudocode: pseudocode?.trimEnd() };
}

function setupSources(variants: VariantRecord[]): Source[] {
  const setups = variants.flatMap(({ id, setup }) => (setup ? { id, ...setup } : []));
  return [...groupBy(setups, ({ file }) => file)].map(([file, same]) => {
    const users = listSome(
      same.map(({ id }) => id),
      Infinity,
    );
    return {
      file,
      about: `The setup of ${users}, which is not timed.`,
      text: same[0]?.source.trimEnd() ?? '',
    };
  });
}

/** Each file once, however many variants run it: their own, and then those that they import. */
export function sourcesOf({ helperSources = {} }: Run, { variants }: QueryRecord): Source[] {
  const imports = variants.flatMap(({ id, helpers = {} }) =>
    Object.entries(helpers).flatMap(([file, digest]) => (file.endsWith('.py') ? { id, file, digest } : [])),
  );
  const helpers = [...groupBy(imports, ({ file, digest }) => `${file} ${digest}`).values()].map((same) => {
    const { file, digest } = same[0] as (typeof imports)[number];
    const text = Object.hasOwn(helperSources, digest) ? helperSources[digest] : undefined;
    const users = listSome(
      same.map(({ id }) => id),
      Infinity,
    );
    const about = `Imported by ${users}.${text === undefined ? ' The run did not keep its text.' : ''}`;
    return { file, about, text: text?.trimEnd() ?? '' };
  });
  return [
    ...[...groupBy(variants, ({ file, source }) => `${file}\n${source}`).values()].map(variantSource),
    ...setupSources(variants),
    ...helpers,
  ];
}
