import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { spreadsheetCsv } from '../../src/report/csv.js';
import { escapeMarkdown, escapeSpreadsheet, escapeXml, markdownCode } from '../../src/report/escape.js';
import { formatRatio, formatSeconds } from '../../src/report/format.js';
import { diffPlans, type PlanLine } from '../../src/report/writers/html/plan-diff.js';
import { wrap } from '../../src/report/wrap.js';

const seeded = { seed: 1, numRuns: 200 };

test.each([
  [0.00342, '0.0034 s'],
  [0.0996, '0.10 s'],
  [0.21, '0.21 s'],
  [9.996, '10.0 s'],
  [1204.4, '1204 s'],
])('%d seconds is %s', (seconds, text) => expect(formatSeconds(seconds)).toBe(text));

test.each([
  [1.07, '1.07x'],
  [5.62, '5.6x'],
  [9.96, '10x'],
])('a ratio of %d is %s', (ratio, text) => expect(formatRatio(ratio)).toBe(text));

test('wrapping keeps every character and stays within the limit', () => {
  const property = fc.property(
    fc.string({ maxLength: 80 }),
    fc.integer({ min: 1, max: 30 }),
    (text, limit) => {
      const lines = wrap(text, limit, (line) => line.length);
      expect(lines.join('').replaceAll(' ', '')).toBe(text.replaceAll(' ', ''));
      for (const line of lines) expect(line.trimEnd().length).toBeLessThanOrEqual(limit);
    },
  );
  fc.assert(property, seeded);
});

describe('escaping', () => {
  test('XML has no markup and no control characters left', () => {
    expect(escapeXml(`<a b="c">&'\x00\x1b`)).toBe('&lt;a b=&quot;c&quot;&gt;&amp;&#39;\ufffd\ufffd');
  });

  test('Markdown text stays in its table cell, and code in its fence', () => {
    expect(escapeMarkdown('a|b\n*c* <i> [x](y)')).toBe('a\\|b \\*c\\* &lt;i&gt; \\[x\\](y)');
    expect(markdownCode('```\nx')).toBe('````\n```\nx\n````');
  });

  test.each(['=1+1', '+1+1', '-1+1', '@SUM(A1)', ' =1', '\t1', '-', '-1e', '-cmd|x'])(
    '%j is no formula',
    (text) => {
      expect(escapeSpreadsheet(text)).toBe(`'${text}`);
    },
  );

  test.each(['-1', '-2.5', '-1e-9', '-9223372036854775808', 'a=b', ''])('%j is left alone', (text) => {
    expect(escapeSpreadsheet(text)).toBe(text);
  });

  test('no CSV field starts a formula, whichever delimiter the spreadsheet takes', () => {
    const field = fc.string({ unit: fc.constantFrom(...'=+-@;,"\t\r\n 1a'), maxLength: 6 });
    const property = fc.property(field, field, (a, b) => {
      const [fields] = parse(spreadsheetCsv([[a, b, -2.5]]), { delimiter: [',', ';', '\t'] });
      expect(fields).toHaveLength(3);
      expect(fields![2]).toBe('-2.5');
      for (const text of fields!) if (/^\s*[=+\-@]/.test(text)) expect(Number(text)).toBeLessThan(0);
    });
    fc.assert(property, seeded);
  });
});

describe('plans side by side', () => {
  const text = (line?: PlanLine) => line?.parts.map((part) => part.text).join('');
  const marked = (line?: PlanLine) => line?.parts.filter((part) => part.changed).map((part) => part.text);

  test('an added operator marks itself, not the lines that it indents', () => {
    const rows = diffPlans(
      'Join\n  Filter x\n    Scan csv [a]',
      'Join\n  Sort\n    Filter x\n      Scan parquet [a]',
    );
    expect(rows.map(({ left, right }) => [marked(left), marked(right)])).toEqual([
      [[], []],
      [undefined, ['Sort']],
      [[], []],
      [['csv'], ['parquet']],
    ]);
  });

  test('each side holds the whole of its plan', () => {
    const plan = fc.array(fc.constantFrom('Sort a', 'Sort b', 'Scan x', 'Scan y z', 'Join'), {
      minLength: 1,
    });
    const property = fc.property(plan, plan, (left, right) => {
      const rows = diffPlans(left.join('\n'), right.join('\n'));
      expect(rows.flatMap((row) => text(row.left) ?? [])).toEqual(left);
      expect(rows.flatMap((row) => text(row.right) ?? [])).toEqual(right);
    });
    fc.assert(property, seeded);
  });
});
