import { execa } from 'execa';
import { expect } from 'vitest';
import { homePath } from '../../src/base/paths.js';
import { bench, scratch } from './bench.js';

/** Runs a command that must succeed, and returns its output. */
export async function ok(...args: Parameters<typeof bench>): Promise<string> {
  const { exitCode, stdout, stderr } = await bench(...args);
  expect(exitCode, `${stdout}\n${stderr}`).toBe(0);
  return String(stdout);
}

export async function clusterStatus() {
  return JSON.parse(await ok(['cluster', 'status', '--json']));
}

/** The command lines that mention this test file's cluster, as ps sees them. */
export async function clusterProcesses(): Promise<string[]> {
  const { stdout } = await execa('ps', ['-A', '-ww', '-o', 'args=']);
  return stdout.split('\n').filter((line) => line.includes(homePath('cluster')));
}

export const TINY_ANSWER = 'shop,total\na,4\nb,2\n';

/** A suite of three rows, whose RDD variant needs Python and a neighbouring file on the executors. */
export function tinySuite(format = 'csv'): string {
  return scratch({
    'suite.yaml': `version: 1
name: tiny
tables:
  sales: { file: sales.csv, columns: { shop: string, amount: int } }
queries:
  totals:
    ordered: true
    variants:
      sql: { sql: totals.sql, format: ${format} }
      rdd: { rdd: totals.py }
`,
    'sales.csv': 'shop,amount\na,1\nb,2\na,3\n',
    'totals.sql': 'SELECT shop, sum(amount) AS total FROM sales GROUP BY shop ORDER BY shop',
    'pairs.py': 'def pair(row):\n    return row[0], int(row[1])\n',
    'totals.py': `from pairs import pair

def run(tables, params):
    return sorted(tables["sales"].map(pair).reduceByKey(lambda a, b: a + b).collect())
`,
  });
}
