import { readFileSync } from 'node:fs';
import { subset } from 'semver';
import { expect, test } from 'vitest';
import { packagePath } from '../../src/base/paths.js';

const read = (name: string) => JSON.parse(readFileSync(packagePath(name), 'utf8'));

test('each Node.js that the package allows is one that its dependencies allow', () => {
  const allowed = read('package.json').engines.node;
  const stricter = Object.entries<any>(read('package-lock.json').packages).filter(
    ([, { dev, engines }]) => !dev && engines?.node && !subset(allowed, engines.node),
  );
  expect(stricter.map(([name]) => name)).toEqual([]);
});
