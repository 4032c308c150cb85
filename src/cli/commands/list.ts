import type { Query, Suite } from '../../suite/model/types.js';
import { fetchArtifact } from '../artifacts.js';
import { print, printJson } from '../output.js';
import type { Program } from '../program.js';

function queryLines({ id, title, variants, params, vary }: Query, width: number): string[] {
  const named = (label: string, isOptional: boolean): string[] => {
    const ids = variants.filter(({ optional = false }) => optional === isOptional).map((one) => one.id);
    return ids.length > 0 ? [`${label}: ${ids.join(', ')}`] : [];
  };
  const details = [
    ...(title ? [title] : []),
    ...named('variants', false),
    ...named('with --all', true),
    ...Object.entries(params).map(([name, value]) => `param: ${name}=${JSON.stringify(value)}`),
    ...Object.entries(vary).map(([axis, values]) => `vary: ${axis}=${values.join(',')}`),
  ];
  return details.map((detail, index) => `  ${(index === 0 ? id : '').padEnd(width)}  ${detail}`);
}

function suiteText({ name, title, queries, artifacts }: Suite): string {
  const unfetched =
    artifacts === null
      ? [`  Its queries are downloaded on first use. \`bench list ${name}\` shows them.`]
      : [];
  const width = Math.max(...queries.map(({ id }) => id.length));
  return [
    title ? `${name}: ${title}` : name,
    ...unfetched,
    ...queries.flatMap((query) => queryLines(query, width)),
  ].join('\n');
}

function suiteJson({ name, title, tables, queries, measure }: Suite): object {
  return {
    name,
    title,
    tables: Object.values(tables),
    queries: queries.map(({ id, title, params, ordered, sink, tolerance, vary, variants }) => ({
      ...{ id, title, params, ordered, sink, tolerance, vary },
      variants: variants.map(({ id, kind, format, tables, optional }) => ({
        id,
        kind,
        format,
        tables,
        optional,
      })),
    })),
    measure,
  };
}

export function addListCommand(program: Program): void {
  program
    .command('list')
    .description('show suites with their queries and variants')
    .argument('[suite]', 'a built-in name, or a suite.yaml or its folder (default: all built-in suites)')
    .option('--json', 'print JSON')
    .examples('bench list', 'bench list shop/suite.yaml')
    .action(async (name: string | undefined, flags: { json?: boolean }) => {
      const { builtInSuites } = await import('../../suite/load/find.js');
      const { loadSuite } = await import('../../suite/load/load.js');
      const names = name === undefined ? await builtInSuites() : [name];
      // Listing all suites downloads nothing.
      const fetch = name === undefined ? undefined : fetchArtifact;
      const suites = await Promise.all(names.map((one) => loadSuite([one], { fetch })));
      if (flags.json) printJson({ suites: suites.map(suiteJson) });
      else print(suites.map(suiteText).join('\n\n'));
    });
}
