/* global fetch, AbortController */
import {
  closeSync,
  createReadStream,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
  writeFileSync,
  writeSync,
} from 'node:fs';
import { join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { runTethered } from '../../dist/base/process.js';
import { withContext } from '../../dist/cli/console.js';
import { ensureSpark } from '../../dist/toolchain/spark.js';
import { bench, growth, ratio, seconds } from './timing.mjs';

const IDS =
  /("(?:Job ID|Stage ID|Task ID|executionId|rootExecutionId)":|"spark\.sql\.execution(?:\.root)?\.id":")(\d+)/g;
const STAGE_LISTS = /("(?:Stage|Parent) IDs":\[)([\d,]+)/g;

/** The lines of a real log whose stages have hundreds of tasks. */
async function realLog() {
  writeFileSync('wide.sql', 'SELECT id % 1000, count(*) FROM range(0, 100000, 1, 500) GROUP BY 1');
  await bench('run', 'wide.sql', '--smoke', '--conf', 'spark.sql.adaptive.enabled=false', '--out', 'wide');
  const [dir] = readdirSync('wide/eventlogs').map((name) => join('wide/eventlogs', name));
  const name = readdirSync(dir).find((entry) => !entry.startsWith('.'));
  return { name, lines: readFileSync(join(dir, name), 'utf8').trimEnd().split('\n') };
}

/** Repeats the log's query, with new ids, until the log has `bytes`. */
function grow({ name, lines }, dir, bytes) {
  const first = lines.findIndex((line) => line.includes('SQLExecutionStart'));
  const body = `${lines.slice(first, -1).join('\n')}\n`;
  mkdirSync(dir);
  const file = openSync(join(dir, name), 'w');
  let size = writeSync(file, `${lines.slice(0, first).join('\n')}\n`);
  for (let shift = 0; size < bytes; shift += 1000) {
    const shifted = (_, key, ids) => key + ids.replace(/\d+/g, (id) => Number(id) + shift);
    size += writeSync(file, body.replace(IDS, shifted).replace(STAGE_LISTS, shifted));
  }
  writeSync(file, `${lines.at(-1)}\n`);
  closeSync(file);
  return resolve(dir, name);
}

async function parseEachLine(path) {
  let rest = '';
  for await (const chunk of createReadStream(path, { encoding: 'utf8', highWaterMark: 1 << 20 })) {
    const lines = (rest + chunk).split('\n');
    rest = lines.pop();
    for (const line of lines) JSON.parse(line);
  }
}

/** The seconds that a started History Server takes to answer its first request for the application's stages. */
async function replay(dir, id) {
  const spark = await withContext((context) => ensureSpark(undefined, context));
  writeFileSync('history.conf', `spark.history.fs.logDirectory ${resolve(dir)}\nspark.history.ui.port 0\n`);
  const stop = new AbortController();
  const args = ['org.apache.spark.deploy.history.HistoryServer', '--properties-file', 'history.conf'];
  const env = { ...spark.env, SPARK_LOCAL_IP: '127.0.0.1', SPARK_DAEMON_MEMORY: '4g' };
  const server = runTethered(join(spark.home, 'bin/spark-class'), args, {
    env,
    logFile: 'history.log',
    signal: stop.signal,
  });
  try {
    for (let tries = 0; tries < 600; tries++) {
      await sleep(500);
      const port = /Bound HistoryServer to 127\.0\.0\.1.*:(\d+)/.exec(
        readFileSync('history.log', 'utf8'),
      )?.[1];
      const api = `http://127.0.0.1:${port}/api/v1/applications`;
      if (!port || (await (await fetch(api)).json()).length === 0) continue;
      return await seconds(async () => {
        const response = await fetch(`${api}/${id}/stages`);
        if (!response.ok) throw new Error(await response.text());
        await response.json();
      });
    }
    throw new Error(`The History Server did not list the log:\n${readFileSync('history.log', 'utf8')}`);
  } finally {
    stop.abort();
    await server;
  }
}

export async function* eventlog() {
  const log = await realLog();
  const [small, large] = [grow(log, 'log-small', 2e8), grow(log, 'log-large', 2e9)];
  const ours = await bench('eventlog', large, '--json');
  yield ratio(
    'History Server replaying a 2 GB log / bench eventlog',
    await replay('log-large', log.name),
    ours.seconds,
    { atLeast: 3 },
  );
  yield ratio(
    'JSON.parse of each line / bench eventlog',
    await seconds(() => parseEachLine(large)),
    ours.seconds,
    { atLeast: 0.8 },
  );
  yield { what: 'memory for that log', value: ours.megabytes, unit: ' MB', atMost: 300 };
  yield* growth('a 2 GB log / 200 MB', ours, await bench('eventlog', small, '--json'));
}
