import { expect, test } from 'vitest';
import { checkSettings, splitSettings, unknownSettings } from '../../src/measure/prepare/settings.js';

const settings = {
  known: ['spark.sql.shuffle.partitions', 'spark.sql.extensions'],
  startup: ['spark.sql.extensions'],
};

test('only a SQL setting that Spark rereads can share an application', () => {
  const keys = [...settings.known, 'spark.driver.memory', 'spark.sql.catalog.lake', 'spark.sql.my.password'];
  const { running } = splitSettings(Object.fromEntries(keys.map((key) => [key, '1'])), settings);
  expect(Object.keys(running)).toEqual(['spark.sql.shuffle.partitions']);
});

test('an unknown SQL setting is named with the nearest known one', () => {
  expect(
    unknownSettings(['spark.sql.shufle.partitions', 'spark.sql.extensions', 'spark.x'], settings, '4.1.2'),
  ).toEqual([
    'Spark 4.1.2 does not know the setting spark.sql.shufle.partitions. Did you mean spark.sql.shuffle.partitions?',
  ]);
});

test.each(['spark.master', 'spark.eventLog.dir', 'fs.defaultFS'])('%s is refused', (key) => {
  expect(() => checkSettings({ [key]: 'x' }, [])).toThrow(key);
});
