// Checks a built-in suite against DuckDB on any folder of its files: see docs/reference/built-in-suites.md.
import { resolve } from 'node:path';
import { test } from 'vitest';
import { smokeAgainstOracle } from '../support/oracle/oracle.js';

const { ORACLE_SUITE = 'part1', ORACLE_DATA, ORACLE_QUERIES, ORACLE_PARAM } = process.env;

test.runIf(ORACLE_DATA)(
  `${ORACLE_SUITE} gives the answers of DuckDB on ORACLE_DATA`,
  { timeout: 0 },
  async () => {
    const [, name, value] = /^(\w+)=(.*)$/s.exec(ORACLE_PARAM ?? '') ?? [];
    const { stdout } = await smokeAgainstOracle(ORACLE_SUITE, resolve(ORACLE_DATA!), {
      params: name ? { [name]: value! } : {},
      args: ['--sink', 'collect', ...(ORACLE_QUERIES ? ['--query', ORACLE_QUERIES] : [])],
    });
    console.log(stdout);
  },
);
