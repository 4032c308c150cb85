import { expect, test } from 'vitest';
import { masked, remember, scrub, scrubJson, secretsAt, unmasked } from '../../src/base/scrub.js';
import { REDACTED } from '../../src/base/secrets.js';

const know = (...values: string[]) => remember(values.map((value) => ({ value })));

test.each([
  ['as it is', `it's "a"/b`],
  ['in JSON', `it's \\"a\\"/b`],
  ['in a URL', "it's%20%22a%22%2Fb"],
  ['in SQL', `it\\'s "a"/b`],
  ['as bytes in a plan', '69742773202261222F62'],
])('a secret is found %s', (_, text) => {
  know(`it's "a"/b`);
  expect(scrub(`(${text})`)).toBe(`(${REDACTED})`);
});

test('the start of a secret goes where the text was cut, and nowhere else', () => {
  know('warehouse-9f8e7d6c');
  expect(scrub('EqualTo(shop,warehouse-9f...')).toBe(`EqualTo(shop,${REDACTED}...`);
  expect(scrub('in warehouse-9 and')).toBe('in warehouse-9 and');
});

test('a secret of digits is not found inside a longer number', () => {
  know('48151623');
  expect(scrub('48151623 1481516230')).toBe(`${REDACTED} 1481516230`);
});

test('a short secret goes only where it was given', () => {
  remember([...secretsAt('db.pwd', 'ab'), ...secretsAt('url', 'pg://ab:ab@h')]);
  expect(scrub('db.pwd=ab pg://ab:ab@h ab')).toBe(`db.pwd=${REDACTED} pg://${REDACTED}:${REDACTED}@h ab`);
});

test('masks keep lengths and differences, and come off again', () => {
  know('first-émask', 'other-émask');
  const [first, other] = ['<first-émask>', '<other-émask>'].map((text) => masked(Buffer.from(text)));
  expect([first!.length, first!.includes('mask'), first!.equals(other!)]).toEqual([14, false, false]);
  expect(unmasked(first!).toString()).toBe('<first-émask>');
});

test("JSON keeps its ids, and loses the values of secrets' names", () => {
  know('pending');
  const json = (word: string, pin: unknown, short: string) => ({
    status: 'pending',
    config: { 'param.state': 'pending' },
    source: `SELECT '${word}'`,
    variables: { id: word, db_pass: short },
    params: { password: pin, max_tokens: 100 },
  });
  expect(scrubJson(json('pending', 1234, 'x'))).toEqual(json(REDACTED, REDACTED, REDACTED));
});
