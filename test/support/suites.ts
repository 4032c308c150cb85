import { loadSuite } from '../../src/suite/load/load.js';
import type { Overrides } from '../../src/suite/load/overrides.js';
import { SuiteError } from '../../src/suite/model/problems.js';
import { scratch } from './bench.js';

const FILES = {
  'a.sql': 'SELECT * FROM orders o JOIN customers c ON c.id = o.customer',
  'a.py': 'def run(tables, params):\n    return tables["orders"]\n',
};

/** The text of a suite with two tables, whose queries start on line 7. */
export function suiteText(queries: string, orders = '{ file: orders.csv }'): string {
  return `version: 1\nname: shop\ntables:\n  orders: ${orders}\n  customers: { file: customers.csv }\nqueries:\n${queries.replace(/^/gm, '  ')}\n`;
}

export function suiteFolder(
  text: string | Uint8Array,
  files: Record<string, string | Uint8Array> = {},
): string {
  return scratch({ ...FILES, 'suite.yaml': text, ...files });
}

export function loadQueries(queries: string, files: Record<string, string> = {}, overrides: Overrides = {}) {
  return loadSuite([suiteFolder(suiteText(queries), files)], overrides);
}

/** Each problem as "file:line message remedy". */
export async function problemsOf(loading: Promise<unknown>): Promise<string[]> {
  try {
    await loading;
    return [];
  } catch (error) {
    if (!(error instanceof SuiteError)) throw error;
    return error.problems.map(
      ({ file, line, message, remedy }) => `${file.split('/').at(-1)}:${line} ${message}. ${remedy}`,
    );
  }
}
