import { join } from 'node:path';
import { InvalidArgumentError } from 'commander';
import { choice } from '../../api/options/kinds.js';
import { assignment, commaList, formatList } from '../../api/options/values.js';
import { InputError } from '../../base/errors.js';
import { displayPath } from '../../base/paths.js';
import type { FigureOptions } from '../../report/figures/choose.js';
import { withContext } from '../console.js';
import { print } from '../output.js';
import type { Program } from '../program.js';

const FORMATS = ['svg', 'png', 'pdf'] as const;
const TIMES = ['query', 'jobs', 'total'];
const PIXELS_IN: Record<string, number> = { px: 1, pt: 96 / 72, in: 96, cm: 96 / 2.54, mm: 96 / 25.4 };
const SIDE = { least: 100, most: 5000 };

interface Flags extends Omit<FigureOptions, 'subtitle' | 'queries' | 'variants'> {
  format?: (typeof FORMATS)[number][];
  out?: string;
  query?: string[];
  variant?: string[];
  label?: string[];
  subtitle?: string | false;
}

function size(text: string): Flags['size'] {
  const [, width, widthUnit, height, heightUnit] =
    /^([\d.]+)(px|pt|in|cm|mm)?(?:[x×]([\d.]+)(px|pt|in|cm|mm)?)?$/.exec(
      text.toLowerCase().replaceAll(' ', ''),
    ) ?? [];
  const pixels = (amount: string | undefined, unit = widthUnit ?? heightUnit ?? 'px'): number => {
    const value = Math.round(Number(amount) * (PIXELS_IN[unit] ?? NaN));
    if (value >= SIDE.least && value <= SIDE.most) return value;
    throw new InvalidArgumentError(
      `Give WIDTH or WIDTHxHEIGHT, such as 800x400, 8.5cm or 6x3in, each from ${SIDE.least} to ${SIDE.most} pixels.`,
    );
  };
  return {
    width: pixels(width, widthUnit),
    height: height === undefined ? undefined : pixels(height, heightUnit),
  };
}

async function plot(folders: string[], flags: Flags): Promise<void> {
  const { findRun, readRun } = await import('../../results/store.js');
  const { checkRenames, checkSelection, labelRuns } = await import('../../report/selection.js');
  const dirs = await Promise.all((folders.length > 0 ? folders : [undefined]).map(findRun));
  const stored = await Promise.all(dirs.map(async (dir) => ({ dir, run: await readRun(dir) })));
  const { isSmoke } = await import('../../results/cells.js');
  const smoke = stored.find(({ run }) => isSmoke(run));
  if (smoke) {
    throw new InputError(
      `${displayPath(smoke.dir)} is a smoke run, whose times are not measurements, so it has no charts`,
      'Run the suite without --smoke, or name another run.',
    );
  }
  const runs = labelRuns(stored, flags.label);
  const subtitle = flags.subtitle === false ? '' : flags.subtitle;
  const { expandIds } = await import('../../suite/matrix/patterns.js');
  const ids = runs.flatMap(({ run }) => run.queries.map(({ id }) => id));
  const options = {
    ...flags,
    subtitle,
    queries: flags.query && expandIds(flags.query, [...new Set(ids)]),
    variants: flags.variant,
  };
  checkSelection(runs, options);
  checkRenames(runs, flags.rename);

  const { chooseFigures } = await import('../../report/figures/choose.js');
  const { writeFigures } = await import('../../report/write.js');
  // A figure of several runs belongs in none of their folders.
  const out = flags.out ?? join(dirs.length === 1 ? (dirs[0] ?? '') : '.', 'charts');
  const formats = [...(flags.format ?? (['svg', 'png'] as const)), 'json' as const];
  const figures = chooseFigures(runs, options);
  const written = await withContext(({ warn, note }) => {
    for (const { name, spec } of subtitle === undefined ? [] : figures)
      note(`For the caption of ${name}: ${spec.description}`);
    return writeFigures(out, figures, formats, warn);
  });
  for (const file of written.flatMap(({ files }) => files)) print(displayPath(file));
}

export function addPlotCommand(program: Program): void {
  program
    .command('plot')
    .description("draw a run's charts again, or several runs in one figure")
    .argument('[run...]', 'run folders (default: the newest under ./output)')
    .option('--format <list>', 'svg, png or pdf (default: svg,png)', formatList(FORMATS))
    .option('--out <dir>', "where to write (default: the run's charts/, or ./charts for several runs)")
    .option('--title <text>', "replace the title; '' leaves it out")
    .option('--subtitle <text>', 'replace the line under the title, which says how it was measured')
    .option('--no-subtitle', 'leave that line out, and print it for your own caption')
    .takes({
      time: choice(
        '<which>',
        'the query, its Spark jobs, or a cold run with start-up (default: query)',
        TIMES,
      ),
    })
    .option('--vertical', 'upright bars in groups')
    .option('--no-intervals', 'leave out the error bars')
    .option(
      '--rename <name=text>',
      "show a query, variant, axis, value or 'seconds' as this (repeatable)",
      assignment,
    )
    .option('--size <WxH>', 'outer size, or only a width, in px, pt, in, cm or mm (default: 540)', size)
    .option('--log', 'use a log scale for time (default: when times differ 50x)')
    .option('--no-log', 'use a linear scale')
    .option('--query <ids>', 'draw only these queries', commaList)
    .option('--variant <ids>', 'draw only these variants', commaList)
    .option('--label <names>', 'name each of several runs (default: their folders)', commaList)
    .examples(
      'bench plot',
      "bench plot --query q2 --format pdf --size 8.5cm --title '' --out figures",
      'bench plot --vertical --time total --rename rdd=MapReduce',
      'bench plot runs/old runs/new --label before,after --log',
    )
    .action(plot);
}
