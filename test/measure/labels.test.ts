import { join } from 'node:path';
import { expect, test } from 'vitest';
import type { JobTable } from '../../src/driver/tables.js';
import { formatCheck, idleSettings } from '../../src/measure/prepare/labels.js';
import { withAbsolutePaths } from '../../src/measure/prepare/paths.js';
import { checkSettings } from '../../src/measure/prepare/settings.js';
import { expandCells } from '../../src/suite/matrix/cells.js';
import { scratch } from '../support/bench.js';
import { loadQueries } from '../support/suites.js';

test.each([
  ['spark.executor.memory', 'local[*]', true],
  ['spark.executor.memory', 'yarn', false],
  ['spark.cores.max', 'yarn', true],
  ['spark.cores.max', 'spark://a:7077', false],
  ['spark.yarn.queue', 'spark://a:7077', true],
  ['spark.driver.memory', 'local', false],
])('%s on %s does nothing: %s', (key, master, idle) => {
  expect(idleSettings([key], master)).toHaveLength(Number(idle));
});

test.each([{ 'spark.remote': 'sc://a' }, { 'spark.api.mode': 'connect' }])(
  '%j is refused as Spark Connect',
  (conf) => {
    expect(() => checkSettings(conf, [])).toThrow('Spark Connect');
  },
);

test('paths in settings start from the first folder that has them, and a missing file is refused', () => {
  const [suite, here] = [scratch({ 'lib/a.jar': '' }), scratch({ 'lib/a.jar': '', 'b.zip': '' })];
  const conf = {
    'spark.jars': 'lib/*.jar, s3a://x/y.jar',
    'spark.archives': 'b.zip#env',
    'spark.app.name': 'a.jar',
  };
  expect(withAbsolutePaths(conf, [suite, here])).toEqual({
    'spark.jars': `${join(suite, 'lib/*.jar')},s3a://x/y.jar`,
    'spark.archives': join(here, 'b.zip#env'),
    'spark.app.name': 'a.jar',
  });
  expect(() => withAbsolutePaths({ 'spark.jars': 'lib/c.jar' }, [suite])).toThrow(
    /spark\.jars names lib\/c\.jar/,
  );
});

test('a format that no table of a cell can have is not applied, and one that some cannot is warned of', async () => {
  const [csv, parquet] = expandCells(
    await loadQueries('q: { vary: { format: [csv, parquet] }, variants: { a: { sql: a.sql } } }'),
  );
  const external: JobTable = { kind: 'files', uris: [], format: 'parquet', options: {} };
  const prepared: JobTable = { kind: 'prepared', columns: [], csv: { uri: '', multiLine: false } };
  const both = { orders: external, customers: external };
  expect(formatCheck(csv, both).problem!.message).toBe('orders and customers can be read only as Parquet');
  expect(formatCheck(parquet, both)).toEqual({});
  expect(formatCheck(csv, { ...both, orders: prepared })).toEqual({
    warning: expect.stringContaining('customers can be'),
  });
});
