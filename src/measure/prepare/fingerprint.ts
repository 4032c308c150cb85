import { basename, isAbsolute } from 'node:path';
import { digestOf } from '../../base/digest.js';
import { foldersOf } from '../../driver/workloads.js';
import type { Query, Suite, Variant } from '../../suite/model/types.js';
import { codesOf, fileDigest, modulesIn, variantsOf } from './helpers.js';

// Partial runs hold digests of these forms, so their keys and order never change. A new key goes at the end, and is
// undefined in a suite that does not use it.

function variantForm(variant: Variant): object {
  const { id, kind, file, source, format, inferSchema, conf, tables, args, join, mainClass } = variant;
  const later = {
    function: variant.function,
    output: variant.output,
    setup: variant.setup?.source,
    variables: variant.variables,
  };
  return {
    id,
    kind,
    file: basename(file),
    source,
    format,
    inferSchema,
    conf,
    tables,
    args,
    join,
    mainClass,
    ...later,
  };
}

function queryForm(query: Query): object {
  const { id, params, ordered, sink, tolerance, vary, inapplicable, variants, title } = query;
  const { reference, orderedBy, tiesAtLimit, ignore, anyListOrder, deterministic } = query;
  return {
    id,
    params,
    ordered,
    sink,
    tolerance: { relative: tolerance.relative, absolute: tolerance.absolute },
    vary,
    inapplicable: inapplicable.map(({ config, variant, reason }) => ({ config, variant, reason })),
    variants: variants.map(variantForm),
    title,
    ...{ reference, orderedBy, tiesAtLimit, ignore, anyListOrder, deterministic, expectAs: query.expectAs },
  };
}

/** Changes when anything that decides what the chosen cells do changes, wherever the suite is. */
export async function fingerprintOf(suite: Suite): Promise<string> {
  const variants = variantsOf(suite);
  const python = variants.flatMap(codesOf).filter(({ file }) => file.endsWith('.py'));
  const folders = new Set(python.flatMap((code) => foldersOf(code, suite.imports)));
  const presets = Object.values(suite.presets ?? {});
  const files = [
    ...(await Promise.all([...folders].map(modulesIn))).flat(),
    ...variants.filter(({ kind }) => kind === 'submit').map(({ file }) => file),
    ...suite.queries.flatMap(({ expect }) => expect ?? []),
    ...[suite, ...presets].flatMap(({ jars = [] }) => jars).filter(isAbsolute),
  ];
  const digests = [];
  for (const file of files) digests.push(await fileDigest(file));
  const layouts = suite.queries.flatMap(({ vary }) =>
    Object.entries(vary).flatMap(([axis, names]) => (axis.startsWith('layout.') ? names : [])),
  );
  const later = [
    ...layouts.map((name) => suite.layouts?.[name]),
    ...(suite.packages ?? []),
    ...(suite.requirements?.pinned ?? []),
    ...presets.map((preset) => ({ ...preset, jars: undefined, requirements: preset.requirements?.pinned })),
    ...(suite.allowWrites ?? []),
  ];
  return digestOf([suite.queries.map(queryForm), digests, ...later]);
}
