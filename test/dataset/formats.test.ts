import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { scratch } from '../support/bench.js';
import { readFrom, refusal } from './support.js';

const files = ['t'];
const DELTA = { 't/_delta_log/00000000000000000000.json': '{}', 't/part-0.parquet': 'PAR1' };

test.each<[string, Record<string, string | Uint8Array>]>([
  ['json', { t: '{"a": 1}\n' }],
  ['json', { 't/a.txt': gzipSync('[{"a": 1}]'), 't/empty': '' }],
  ['json', { t: '\ufeff// exported today\n```json\n{"a": 1}\n' }],
  ['avro', { t: 'Obj\x01' }],
  ['orc', { t: 'ORC\0\0ORC\x19' }],
  ['delta', DELTA],
])('%s is told from the content', async (format, content) => {
  expect(await readFrom(scratch(content), { files })).toMatchObject({ kind: 'typed', format });
});

test('a stated format must be the true one, and a table has only one', async () => {
  const dir = scratch({ 't/a': 'Obj\x01', 't/b': '{"a": 1}' });
  expect(await refusal(readFrom(dir, { files }))).toMatch(/mixes formats: .*Avro and .*JSON/);
  expect(await refusal(readFrom(dir, { files: ['t/a'], format: 'orc' }))).toContain('declared orc');
});

test("a Delta table's digest follows its log, and its files alone are refused", async () => {
  const digestOf = async (more = {}) => (await readFrom(scratch({ ...DELTA, ...more }), { files })).digest;
  expect(await digestOf()).toBe(await digestOf());
  expect(await digestOf({ 't/_delta_log/00000000000000000001.json': '{}' })).not.toBe(await digestOf());
  for (const path of ['t/*.parquet', '.'])
    expect(await refusal(readFrom(scratch(DELTA), { files: [path] }))).toContain(
      'belongs to the Delta table',
    );
});

test('an Iceberg table that was copied, or has two newest states, is refused', async () => {
  const moved = JSON.stringify({ location: join(scratch(), 't') });
  const one = { 't/metadata/00001-a.metadata.json': moved };
  expect(await refusal(readFrom(scratch(one), { files }))).toContain('moved or copied');
  expect(
    await refusal(readFrom(scratch({ ...one, 't/metadata/00001-b.metadata.json': moved }), { files })),
  ).toContain('two newest states');
});
