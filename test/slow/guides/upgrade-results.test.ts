// What an upgrade from Spark 3.5 to 4.1 changes beside the rows of a file's last statement.
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { bench, resultsIn, scratch } from '../../support/bench.js';

/** The size of null is -1 under 3.5, and null under 4. */
const SIZES = 'SELECT id, size(IF(id = 2, NULL, array(1))) AS n FROM range(4)';

const FILES = {
  'q/table.sql': `CREATE TABLE t USING parquet AS ${SIZES}; SELECT count(*) FROM t`,
  'q/cache.sql': `CACHE TABLE c AS ${SIZES}; SELECT count(*) FROM c`,
  'q/first.sql': `${SIZES}; SELECT 1`,
  'q/ids.sql': "SELECT concat('900719925474099', 3) + 0 AS ref",
  'q/stamped.sql': `SELECT *, now() AS loaded_at FROM (${SIZES})`,
  'q/failing.sql': 'SELECT id, 1 / id AS share, now() AS loaded_at FROM range(3)',
};

test('each is found, and ANSI is known to mend it, apart from a load time', async () => {
  const cwd = scratch(FILES);
  const { stdout } = await bench(['run', 'q/', '--smoke', '--vary', 'spark=3.5,4.1', '--out', 'run'], {
    cwd,
  });
  const found = resultsIn(join(cwd, 'run')).upgrade!.map(
    ({ query, outcome, mendedBy }) => `${query} ${outcome} ${!!mendedBy}`,
  );
  expect(found.sort()).toEqual([
    'cache differs true',
    'failing fails true',
    'first differs true',
    'ids differs true',
    'stamped differs true',
    'table differs true',
  ]);
  expect(String(stdout).match(/mended by .*, apart from loaded_at/g)).toHaveLength(2);
});
