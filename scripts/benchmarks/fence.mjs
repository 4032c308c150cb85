import console from 'node:console';
import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { resolve } from 'node:path';
import { createInterface } from 'node:readline';
import { execa } from 'execa';
import { fencePolicyOf } from '../../dist/driver/fence/policy.js';
import { behindFence } from '../../dist/toolchain/fence.js';
import { ensureSpark } from '../../dist/toolchain/spark.js';
import { ratio } from './timing.mjs';

/** JVMs differ by more than the target, so there are several on each side. */
const PAIRS = 4;

const WORK = {
  sql: { what: 'a warm sample of SQL', warmups: 20, samples: 20 },
  python: { what: 'a warm sample of an RDD', warmups: 4, samples: 10 },
  files: { what: 'a write of 1,000 files', warmups: 1, samples: 2 },
};

/** Does each piece of work that it is asked for, and answers with the seconds. */
const APPLICATION = `import socket, sys, time
from pyspark.sql import SparkSession

spark = SparkSession.builder.getOrCreate()
port, folder = int(sys.argv[1]), sys.argv[2]
line = socket.create_connection(("127.0.0.1", port)).makefile("rw")
rows = spark.range(2_000_000).selectExpr("id", "id % 1000 AS shop", "id % 97 AS amount")
rows.write.parquet(f"{folder}/sales")
spark.read.parquet(f"{folder}/sales").createTempView("sales")
work = {
    "sql": lambda: spark.sql("SELECT shop, sum(amount) FROM sales GROUP BY shop ORDER BY 2").collect(),
    "python": lambda: spark.sparkContext.range(500_000).map(lambda n: (n % 99, 1)).reduceByKey(max).collect(),
    "files": lambda: rows.limit(1000).write.partitionBy("shop").parquet(f"{folder}/{time.time()}"),
}
for name in line:
    start = time.perf_counter()
    work[name.strip()]()
    print(time.perf_counter() - start, file=line, flush=True)
`;

async function started(spark, folder, fenced) {
  mkdirSync(folder);
  const runtime = { spark, target: { master: 'local[*]' }, conf: {} };
  const policy = await fencePolicyOf(runtime, {}, { folders: [folder], files: [], movesWorkers: true });
  writeFileSync(`${folder}/fence.json`, JSON.stringify(policy));
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const [command, ...args] = [
    ...(fenced ? behindFence(spark.python, `${folder}/fence.json`) : []),
    ...[spark.submit, '--conf', 'spark.ui.enabled=false', resolve('application.py')],
    ...[String(server.address().port), folder],
  ];
  const env = { ...spark.env, SPARK_LOCAL_IP: '127.0.0.1' };
  const ended = execa(command, args, { cwd: folder, env });
  const [socket] = await Promise.race([once(server, 'connection'), ended]);
  server.close();
  const answers = createInterface({ input: socket })[Symbol.asyncIterator]();
  return {
    async time(name) {
      socket.write(`${name}\n`);
      const { value } = await answers.next();
      return value === undefined ? ended : Number(value);
    },
    stop: () => (socket.end(), ended),
  };
}

const geometricMean = (values) =>
  Math.exp(values.reduce((sum, one) => sum + Math.log(one), 0) / values.length);

export async function* fence() {
  const context = {
    signal: new globalThis.AbortController().signal,
    progress() {},
    note() {},
    warn: console.warn,
  };
  const spark = await ensureSpark(undefined, context);
  writeFileSync('application.py', APPLICATION);
  const times = Object.fromEntries(Object.keys(WORK).map((name) => [name, { fenced: [], bare: [] }]));
  for (let pair = 0; pair < PAIRS; pair++) {
    const sides = {};
    const [first, second] = pair % 2 ? ['fenced', 'bare'] : ['bare', 'fenced'];
    for (const side of [first, second])
      sides[side] = await started(spark, resolve(`${side}-${pair}`), side === 'fenced');
    for (const [name, { warmups, samples }] of Object.entries(WORK)) {
      for (let round = 0; round < warmups + samples; round++) {
        for (const side of round % 2 ? [first, second] : [second, first]) {
          const seconds = await sides[side].time(name);
          if (round >= warmups) times[name][side].push(seconds);
        }
      }
    }
    for (const side of Object.values(sides)) await side.stop();
  }
  for (const [name, { fenced, bare }] of Object.entries(times))
    yield ratio(`${WORK[name].what}, behind the fence`, geometricMean(fenced), geometricMean(bare), {
      atMost: 1.03,
    });
}
