import { test } from 'vitest';
import { expectUpgradeDecision } from '../../features/upgrade-folder.js';
import { counts } from '../../support/queries.js';

test('a timed run that names the newer version first judges a folder of production SQL', () =>
  expectUpgradeDecision([...counts(1, 1, 1), '--vary', 'spark=4.1,3.5']));
