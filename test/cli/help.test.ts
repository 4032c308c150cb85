// @module-tag heavy
import { expect, test } from 'vitest';
import { bench } from '../support/bench.js';

/** The help of a command, and of every command below it. */
async function helpPages(path: string[]): Promise<[command: string, page: string][]> {
  const page = String((await bench([...path, '--help'])).stdout);
  const listed = /^Commands:\n([^]*?)\n\n/m.exec(page)?.[1] ?? '';
  const pages: [string, string][] = [[['bench', ...path].join(' '), page]];
  for (const name of listed.match(/(?<=^ {2})(?!help)[a-z]+/gm) ?? [])
    pages.push(...(await helpPages([...path, name])));
  return pages;
}

test('every command has an example, and every example uses flags that its command has', async () => {
  const pages = await helpPages([]);
  expect(pages.map(([command]) => command)).toEqual(expect.arrayContaining(['bench run', 'bench hdfs put']));
  for (const [command, page] of pages) {
    const examples = page.split(/^Examples?:$/m)[1]?.trim() ?? '';
    expect(examples, command).toContain(command);
    for (const example of examples.split(/\n */)) {
      const [, own] = pages.findLast(([name]) => `${example} `.startsWith(`${name} `))!;
      const flags: string[] = own.match(/(?<=^ {2})--[\w-]+/gm) ?? [];
      expect(flags, example).toEqual(expect.arrayContaining(example.match(/--[\w-]+/g) ?? []));
    }
  }
});
