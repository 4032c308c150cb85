import type { Step } from '../../driver/types.js';
import { createRandom, shuffle } from '../../stats/random.js';
import { isMeasurable } from '../prepare/cell.js';
import type { LiveCell, Passes } from '../types.js';

/** One spark-submit to be made. */
export interface PlannedApplication {
  trial?: number;
  cells: LiveCell[];
  steps: Step[];
}

const upTo = (count: number): number[] => Array.from({ length: count }, (_, at) => at + 1);

function hasSample({ record }: LiveCell, trial: number, pass: number): boolean {
  return record.samples.some((sample) => sample.trial === trial && sample.pass === pass);
}

const lacksAnswer = ({ record, job }: LiveCell): boolean => !record.answer && job.kind !== 'submit';

/** An answer comes with its cell's first execution or, if the sink discards it, at the end of the first pass. */
function withAnswers(steps: Step[], cells: LiveCell[]): Step[] {
  const firstPass = steps.filter(({ phase, pass }) => phase === steps[0]?.phase && pass === steps[0].pass);
  const extra = cells.filter(lacksAnswer).flatMap(({ id, job, planned }): Step[] => {
    const first = steps.find((step) => step.cell === id);
    if (first && job.sink === 'collect') {
      first.take = 'rows';
      return [];
    }
    const take = job.sink === 'collect' || planned.query.expect ? 'rows' : 'digest';
    return [{ cell: id, phase: 'answer', pass: 1, take }];
  });
  return [...firstPass, ...extra, ...steps.slice(firstPass.length)];
}

export function byApplication(cells: LiveCell[]): LiveCell[][] {
  const keys = new Set(cells.map(({ applicationKey }) => applicationKey));
  return [...keys].map((key) => cells.filter(({ applicationKey }) => applicationKey === key));
}

/** The applications that would finish a trial from where it stands, in the order to run them. */
export function planTrial(all: LiveCell[], trial: number, method: Passes): PlannedApplication[] {
  const random = createRandom(method.seed * 7919 + trial);
  const cells = all.filter(isMeasurable);
  const alone = (cell: LiveCell): boolean => method.mode === 'cold' || cell.job.kind === 'submit';
  const pass = (members: LiveCell[], phase: Step['phase'], number: number): Step[] =>
    shuffle(members, random)
      .filter((cell) => phase === 'warmup' || !hasSample(cell, trial, number))
      .map(({ id }) => ({ cell: id, phase, pass: number }));

  const shared = byApplication(cells.filter((cell) => !alone(cell))).map((members) => {
    const samples = upTo(method.samples).flatMap((number) => pass(members, 'sample', number));
    const warmups = upTo(samples.length > 0 ? method.warmups : 0).flatMap((number) =>
      pass(members, 'warmup', number),
    );
    return { trial, cells: members, steps: withAnswers([...warmups, ...samples], members) };
  });
  const single = cells.filter(alone).flatMap((cell) =>
    upTo(method.samples).map((number) => {
      const steps = pass([cell], 'sample', number);
      return { trial, cells: [cell], steps: number === 1 ? withAnswers(steps, [cell]) : steps };
    }),
  );
  return shuffle([...shared, ...single], random).filter(({ steps }) => steps.length > 0);
}
