import { readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { localOrigin } from '../../src/dataset/find/locate.js';
import { placeOriginal } from '../../src/dataset/store/place.js';
import { localStorage } from '../../src/storage/local.js';
import { scratch, testContext } from '../support/bench.js';

const storage = localStorage(scratch());

async function placed(dir: string, file: string): Promise<string> {
  const table = { name: 't', files: [file] };
  const uri = await placeOriginal(
    table,
    await localOrigin(table, dir, String),
    'rows',
    storage,
    testContext(),
  );
  return uri.replace('file://', '');
}

test('an application gets a CSV where it is, or under a name that Spark can read', async () => {
  const dir = scratch({ 'a.csv': 'a\n1\n', 'b[1].csv': 'a\n2\n', 'zipped.csv': gzipSync('a\n3\n') });
  expect(await placed(dir, 'a.csv')).toBe(join(dir, 'a.csv'));
  expect(basename(await placed(dir, 'b[1].csv'))).toBe('part-0.csv');
  expect(basename(await placed(dir, 'zipped.csv'))).toBe('part-0.csv.gz');
});

test('the copy follows the bytes of the file, even after an edit that keeps its size', async () => {
  const dir = scratch({ '_a.csv': 'a,b\n1,2\n' });
  expect(await placed(dir, '_a.csv')).toBe(await placed(dir, '_a.csv'));
  writeFileSync(join(dir, '_a.csv'), 'a;b\n1;2\n');
  expect(readFileSync(await placed(dir, '_a.csv'), 'utf8')).toBe('a;b\n1;2\n');
});
