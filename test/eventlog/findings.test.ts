// Each threshold from both sides. test/slow/eventlog.test.ts has the real jobs.
import { expect, test } from 'vitest';
import { analyse } from '../../src/eventlog/analysis.js';
import { executorAdded, job, logOf, node, sqlEvent, type TaskSpec } from '../support/events.js';

const times = (count: number, task: TaskSpec = {}): TaskSpec[] => Array(count).fill(task);
const of = (...tasks: TaskSpec[]) => job({ tasks });

function scan(files: number, bytes: number) {
  const metrics = [
    { name: 'number of files read', accumulatorId: 1 },
    { name: 'size of files read', accumulatorId: 2 },
  ];
  return [
    sqlEvent('SQLExecutionStart', 0, { sparkPlanInfo: { ...node('Scan'), metrics } }),
    sqlEvent('DriverAccumUpdates', 0, {
      accumUpdates: [
        [1, files],
        [2, bytes],
      ],
    }),
    ...job({ execution: 0 }),
  ];
}

const textScan = (name: string, task: TaskSpec) => job({ name, rdd: 'CSVFile: a.csv', tasks: [task] });
const python = (task: TaskSpec) => job({ rdd: 'PythonRDD', tasks: [task] });

test.each<[kind: string, faulty: object[], ...fine: object[][]]>([
  ['failed-tasks', of({}, { reason: 'FetchFailed' }), of({}, { reason: 'TaskKilled' })],
  [
    'skew',
    of({}, {}, { runMs: 5100 }),
    of({}, {}, { runMs: 4900 }),
    of(...times(2, { runMs: 700 }), { runMs: 6000 }),
  ],
  ['skew', of(...times(3), { shuffleReadBytes: 101e6 }), of(...times(3), { shuffleReadBytes: 99e6 })],
  [
    'spill',
    of({ diskSpillBytes: 5e6 }),
    of({ diskSpillBytes: 4e6 }),
    of({ diskSpillBytes: 5e6, inputBytes: 1e9 }),
  ],
  [
    'gc-pressure',
    of({ runMs: 19e3, gcMs: 2000 }),
    of({ runMs: 21e3, gcMs: 2000 }),
    of({ runMs: 2000, gcMs: 1900 }),
  ],
  [
    'tiny-tasks',
    of(...times(200)),
    of(...times(199)),
    of(...times(200, { runMs: 210 })),
    of(...times(200, { shuffleWriteBytes: 2e6 })),
    [...of(...times(200)), ...job({ id: 1, tasks: [{ runMs: 1e6 }] })],
  ],
  ['small-files', scan(101, 101e6), scan(100, 100e6), scan(101, 404e6)],
  [
    'idle-cores',
    job({ to: 8000, tasks: [{ runMs: 5900 }] }),
    job({ to: 8000, tasks: times(2, { runMs: 3100 }) }),
    job({ to: 6900 }),
  ],
  [
    'outside-jvm',
    python({ runMs: 2000, cpuMs: 900 }),
    python({ runMs: 2000, cpuMs: 1100 }),
    python({ runMs: 900, cpuMs: 0 }),
  ],
  ['outside-jvm', of({ runMs: 6000, cpuMs: 500 }), of({ runMs: 6000, cpuMs: 700 })],
  [
    'schema-inference',
    textScan('csv at a.py:1', { inputBytes: 2e6 }),
    textScan('csv at a.py:1', { inputBytes: 65536 }),
    textScan('count at a.py:1', { inputBytes: 2e6 }),
  ],
])('%s fires past its threshold, and not short of it (%#)', async (kind, faulty, ...fine) => {
  const kinds = async (events: object[]) => analyse(await logOf(events)).findings.map((one) => one.kind);
  expect(await kinds(faulty)).toEqual([kind]);
  for (const events of fine) expect(await kinds(events)).toEqual([]);
});

test('cores are not called idle while a job is still running', async () => {
  const unfinished = job({ tasks: [{ runMs: 9000 }] }).slice(0, -2);
  const log = await logOf(executorAdded('1', 1000, 8), unfinished);
  expect(analyse(log).findings).toEqual([]);
});
