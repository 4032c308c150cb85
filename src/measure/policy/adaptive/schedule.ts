// How an adaptive run spends its time. It is chosen once, before the first trial.
import { LEAST_TRIALS } from '../../../stats/verdict.js';

/** Of --max-time, for a last trial that runs late and for drawing the report. It is 54 s of the default limit. */
const RESERVE = 0.03;

export interface Schedule {
  /** How many applications may be alive at once. */
  together: number;
  /** When measuring should end, in seconds of the run. */
  deadline: number;
  /** The deadline may cost even the first three trials. */
  isBinding: boolean;
  /** After two warm-ups, cells warm further only while that leaves time for this many trials. */
  wantedTrials: number;
  /** From this trial up to the third, blocks are halved if whole ones would not fit. */
  halvesFrom: number;
  /** Samples say so if their cell had no time to warm up, which widens its intervals. */
  marksUnsettled: boolean;
}

export interface Limits {
  maxSeconds: number;
  together: number;
}

/** For a short suite, whose trials are cheap. Only a limit that the user has `given` can cost it one of the first three. */
export function roomySchedule({ maxSeconds, together }: Limits, given: boolean): Schedule {
  return {
    together,
    deadline: maxSeconds,
    isBinding: given,
    wantedTrials: LEAST_TRIALS,
    halvesFrom: Infinity,
    marksUnsettled: true,
  };
}

/** For a long suite or a proof, where few trials may take all the time that there is. */
export function tightSchedule({ maxSeconds, together }: Limits, compares: boolean): Schedule {
  return {
    together,
    deadline: (1 - RESERVE) * maxSeconds,
    isBinding: true,
    // A ratio's interval is a third narrower with a fourth trial, which is worth more than warming further.
    wantedTrials: compares ? LEAST_TRIALS + 1 : LEAST_TRIALS,
    // The two samples of the first trial show how far unsettled cells still are from warm.
    halvesFrom: 2,
    marksUnsettled: true,
  };
}
