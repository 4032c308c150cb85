// Tries the knobs that Spark reads only when it starts. Each value needs an application of its own.
import { groupBy, upTo } from '../../base/lists.js';
import { workSeconds } from '../../measure/policy/cost.js';
import { FIXED_COUNTS } from '../../measure/prepare/method.js';
import { mean } from '../../stats/basics.js';
import { LEAST_CHANGE } from '../../stats/verdict.js';
import type { Knob } from '../knobs.js';
import { FAR_BEHIND } from './candidates.js';
import { neighbours, type Kept } from './climb.js';
import type { Conf } from './series.js';
import { stepsOf, type SearchPart } from './race.js';

/** An old JVM is warmer than a new one, so the leader gets new ones too. Each has the passes of a trial of fixed counts. */
const PASSES = FIXED_COUNTS.warmups + FIXED_COUNTS.samples;
/** The leader and one value, each twice. */
const LEAST_APPLICATIONS = 4;

/** What trying one more value takes. `isFirst` says that the leader has had no application of its own yet. */
export function startupSeconds(part: SearchPart, leader: Conf, isFirst = true): number {
  const { budget, candidates, cells } = part;
  const one = workSeconds(budget.costsOf(leader, cells), candidates.startSeconds, {
    applications: 1,
    passes: PASSES - 1,
  });
  return one * (isFirst ? LEAST_APPLICATIONS : LEAST_APPLICATIONS - 1);
}

/** Its level on a scale of logarithms. NaN if it went out. */
async function levelOf({ candidates, cells, budget }: SearchPart, conf: Conf, leader: Conf): Promise<number> {
  const limited = stepsOf(conf, cells).map((step) => {
    const { limitSeconds = 0 } = candidates.against(leader, step);
    // Whichever cell comes first pays for the JVM's start.
    return conf === leader
      ? step
      : {
          ...step,
          limitSeconds: limitSeconds + FAR_BEHIND.times * Math.max(...budget.firstSeconds.values()),
        };
  });
  const steps = upTo(PASSES).flatMap(() => limited.map((step) => ({ ...step })));
  const samples = await candidates.run({ steps, fresh: true, inspect: true });
  const timed = [...groupBy(samples, ({ cell }) => cell).values()].flatMap((own) =>
    own.slice(FIXED_COUNTS.warmups),
  );
  return mean(timed.map(({ seconds }) => Math.log(seconds))) + Math.log(candidates.rate(conf, {}));
}

/** A value must gain what `faster` takes, and twice, in mirrored order: leader, values, the best value, leader. */
export async function tuneStartup(part: SearchPart, knobs: Knob[], start: Kept): Promise<Kept> {
  const kept = { conf: start.conf, without: new Map(start.without) };
  let level: number | undefined;
  for (const knob of knobs) {
    const leader = kept.conf;
    const results: { conf: Conf; gap: number }[] = [];
    for (const conf of neighbours(leader, [knob])) {
      if (!part.hasTime(startupSeconds(part, leader, level === undefined), leader)) break;
      level ??= await levelOf(part, leader, leader);
      results.push({ conf, gap: (await levelOf(part, conf, leader)) - level });
    }
    const [best] = results.filter(({ gap }) => gap < -LEAST_CHANGE).sort((a, b) => a.gap - b.gap);
    if (!best) continue;
    const again = await levelOf(part, best.conf, leader);
    level = await levelOf(part, leader, leader);
    const gap = mean([best.gap, again - level]);
    if (!(again < level && gap < -LEAST_CHANGE)) continue;
    kept.conf = best.conf;
    kept.without.set(knob.key, Math.exp(-gap));
    level = again;
  }
  return kept;
}
