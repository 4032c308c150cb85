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
import { basename, dirname, join, resolve } from 'node:path';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { execa } from 'execa';
import { runTethered } from '../../dist/base/process.js';
import { withContext } from '../../dist/cli/console.js';
import { fileBytes } from '../../dist/driver/job/compress.js';
import { decode } from '../../dist/eventlog/codecs/decode.js';
import { ensureSpark } from '../../dist/toolchain/spark.js';
import { bench, growth, interleaved, ratio, seconds } from './timing.mjs';

const IDS =
  /("(?:Job ID|Stage ID|Task ID|executionId|rootExecutionId|accumulatorId|ID)":|"spark\.sql\.execution(?:\.root)?\.id":")(\d+)/g;
const STAGE_LISTS = /("(?:Stage|Parent) IDs":\[)([\d,]+)/g;

/** The lines of a real log whose stages have hundreds of tasks. */
async function realLog() {
  writeFileSync('wide.sql', 'SELECT id % 1000, count(*) FROM range(0, 100000, 1, 500) GROUP BY 1');
  await bench('run', 'wide.sql', '--smoke', '--conf', 'spark.sql.adaptive.enabled=false', '--out', 'wide');
  const [dir] = readdirSync('wide/eventlogs').map((name) => join('wide/eventlogs', name));
  const name = readdirSync(dir).find((entry) => !entry.startsWith('.'));
  const events = await text(decode(fileBytes(join(dir, name))));
  return { name: basename(name, '.zstd'), lines: events.trimEnd().split('\n') };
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

const COMPRESS = `
import shutil, sys, pyarrow
with open(sys.argv[1], "rb") as plain, pyarrow.CompressedOutputStream(sys.argv[2], "zstd") as packed:
    shutil.copyfileobj(plain, packed, 1 << 20)`;

/** The same log as Spark 4 stores it by default, in a folder of its own. */
async function compressed(spark, path) {
  mkdirSync('log-zstd');
  const packed = resolve('log-zstd', `${basename(path)}.zstd`);
  await execa(spark.python, ['-c', COMPRESS, path, packed], {
    env: { PYTHONPATH: spark.driverPath.join(':') },
  });
  return packed;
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
async function replay(spark, dir, id) {
  writeFileSync('history.log', '');
  writeFileSync('history.conf', `spark.history.fs.logDirectory ${dir}\nspark.history.ui.port 0\n`);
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
  const spark = await withContext((context) => ensureSpark(undefined, context));
  const [small, large] = [grow(log, 'log-small', 2e8), grow(log, 'log-large', 2e9)];
  const forms = { plain: large, zstd: await compressed(spark, large) };
  const parsing = await seconds(() => parseEachLine(large));
  for (const [form, path] of Object.entries(forms)) {
    const ours = await bench('eventlog', path, '--json');
    const server = await replay(spark, dirname(path), log.name);
    const what = `2 GB log, ${form}`;
    yield ratio(`${what}: History Server / bench eventlog`, server, ours.seconds, { atLeast: 3 });
    yield ratio(`${what}: JSON.parse of the plain lines / the same`, parsing, ours.seconds, { atLeast: 0.8 });
    yield { what: `${what}: memory`, value: ours.megabytes, unit: ' MB', atMost: 300 };
    if (path === large) yield* growth('ten times the tasks', ours, await bench('eventlog', small, '--json'));
  }
  const [reading, comparing] = await interleaved(
    3,
    async () => {
      for (const path of [large, forms.zstd]) await bench('eventlog', path, '--json');
    },
    () => bench('eventlog', large, forms.zstd, '--json'),
  );
  yield ratio('comparing two 2 GB logs / reading both', comparing, reading, { atMost: 1.1 });
}
