import { readFileSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { checkOut } from '../../../src/measure/prepare/git/git.js';
import { variableChanges } from '../../../src/measure/prepare/git/variables.js';
import { scratch } from '../../support/bench.js';
import { commitAll, edit } from './repository.js';

test("a variable that leads to a changed file is found, and git's index stays as it is", async () => {
  const top = await commitAll(
    scratch({ 'conf/spark-defaults.conf': 'a 1', 'same/a.txt': '1', 'src/a.py': '1' }),
  );
  edit(top, { 'conf/spark-defaults.conf': 'a 2', 'src/a.py': '2', 'same/untracked.txt': '' });
  utimesSync(join(top, 'same/a.txt'), 1e9, 1e9);
  const index = readFileSync(join(top, '.git/index'));
  const variables = { SPARK_CONF_DIR: 'conf', SAME: 'same', PYTHONPATH: 'src', CI_PROJECT_DIR: '.' };
  for (const [name, path] of Object.entries(variables)) vi.stubEnv(name, join(top, path));
  const checkout = await checkOut(top, 'HEAD');
  onTestFinished(() => checkout.remove().finally(vi.unstubAllEnvs));

  expect(await variableChanges(checkout)).toEqual([
    { id: 'SPARK_CONF_DIR', files: [{ file: 'conf/spark-defaults.conf', kind: 'changed' }] },
  ]);
  expect(readFileSync(join(top, '.git/index'))).toEqual(index);
});
