import { test } from 'vitest';
import { expectUpgradeDecision } from './upgrade-folder.js';

test('a smoke run under Spark 3.5 and 4.1 judges a folder of production SQL', () =>
  expectUpgradeDecision(['--smoke', '--vary', 'spark=3.5,4.1']));
