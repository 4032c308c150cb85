import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { packagePath } from '../src/base/paths.js';

const pages = readdirSync(packagePath('docs'), { recursive: true, encoding: 'utf8' })
  .filter((name) => name.endsWith('.md'))
  .map((name) => packagePath('docs', name));

const anchorsOf = (page: string) =>
  [...readFileSync(page, 'utf8').matchAll(/^#+ (.+)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

function linksIn(page: string) {
  const links = [...readFileSync(page, 'utf8').matchAll(/(?:\]\(|src=")(?!https?:)([^)"#\s]*)#?([^)"\s]*)/g)];
  return links.map(([, file, anchor]) => ({ page, target: file ? join(dirname(page), file) : page, anchor }));
}

test('every link leads to a file and a heading that exist', () => {
  const links = [packagePath('README.md'), ...pages].flatMap(linksIn);
  const broken = links.filter(
    ({ target, anchor }) => !existsSync(target) || (anchor && !anchorsOf(target).includes(anchor)),
  );
  expect(broken).toEqual([]);
});

test('the contents list every page', () => {
  const contents = packagePath('docs', 'README.md');
  const listed = [contents, ...linksIn(contents).map(({ target }) => target)];
  expect(pages.filter((page) => !listed.includes(page))).toEqual([]);
});
