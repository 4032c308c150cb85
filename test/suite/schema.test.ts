import { readFileSync } from 'node:fs';
import { format, resolveConfig } from 'prettier';
import { expect, test } from 'vitest';
import { packagePath } from '../../src/base/paths.js';
import { jsonSchema } from '../../src/suite/load/schema.js';

function keysOf(schema: any): string[] {
  if (typeof schema !== 'object' || schema === null) return [];
  return [...Object.keys(schema.properties ?? {}), ...Object.values(schema).flatMap(keysOf)];
}

// After a change to the schema: npx vitest run test/suite/schema.test.ts --update
test('the committed JSON Schema is current', async () => {
  const filepath = packagePath('queries/suite.schema.json');
  const text = await format(JSON.stringify(jsonSchema()), { ...(await resolveConfig(filepath)), filepath });
  await expect(text).toMatchFileSnapshot(filepath);
});

test('the reference has a row for every key', () => {
  const reference = readFileSync(packagePath('docs/reference/suite-reference.md'), 'utf8');
  const keys = keysOf(jsonSchema());
  expect(keys).toEqual(
    expect.arrayContaining(['version', 'skipLines', 'relative', 'reason', 'class', 'timeout']),
  );
  expect(keys.filter((key) => !new RegExp(`^\\| \`(\\w+\\.)?${key}\` `, 'm').test(reference))).toEqual([]);
});
