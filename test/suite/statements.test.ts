import { expect, test } from 'vitest';
import { scanSql } from '../../src/suite/scan/sql.js';
import { splitStatements } from '../../src/suite/scan/statements.js';

const texts = (sql: string) => splitStatements(sql).map(({ text }) => text.trim());

test.each([
  [["SELECT ';', \";\", `;`, 'a\\';', r'\\'", 'SELECT 2']],
  [['SELECT 1 /* ; /* ; */ ; */ + 1 -- ;\n + 1', 'SELECT /*+ BROADCAST(t) */ 2']],
  [['SELECT begin, end FROM t', 'SELECT CASE WHEN a THEN begin ELSE end END FROM t']],
  [['BEGIN END', 'SELECT 1']],
  [['BEGIN SELECT CASE WHEN a THEN begin END FROM t; SELECT end FROM t; END', 'SELECT 1']],
  [['BEGIN IF a THEN BEGIN SELECT 1; END; ELSE SELECT 2; END IF; END', 'SELECT 1']],
  [['BEGIN l: WHILE a DO x: BEGIN y: LOOP LEAVE l; END LOOP y; END x; END WHILE l; END', 'SELECT 1']],
  [
    [
      'begin declare exit handler for sqlexception begin select 1; end; case when a then select 1; end case; end',
    ],
  ],
  [
    [
      'BEGIN REPEAT SET a = 1; UNTIL a > 0 END REPEAT; FOR r AS SELECT 1 DO SELECT 2; END FOR; END',
      'SELECT 1',
    ],
  ],
])('statements are split where they were joined: %j', (statements) => {
  expect(texts(statements.join(';'))).toEqual(statements);
  expect(texts(`; -- a;\n${statements.join(' ;;\n')};\n/* ; */`)).toEqual(statements);
});

test('each statement knows the line that it starts on', () => {
  expect(splitStatements('-- a\nSELECT\n1;\n\n  SELECT 2').map(({ line }) => line)).toEqual([2, 5]);
});

test('a parameter that touches the word before it is offered, and not demanded', () => {
  expect(scanSql('SELECT a::int LIMIT:n').params).toMatchObject([{ name: 'n', certain: false }]);
});

test('a script or a command is given the tables that it mentions, and none is called undeclared', () => {
  for (const sql of ['CREATE VIEW v AS SELECT * FROM a; SELECT * FROM v', 'MERGE INTO v USING a ON true']) {
    const { tables, problems } = scanSql(sql);
    expect([problems, tables!.filter(({ certain }) => certain)]).toEqual([[], []]);
    expect(tables!.map(({ name }) => name)).toContain('a');
  }
  expect(scanSql("EXECUTE IMMEDIATE 'SELECT * FROM a'").tables).toBeUndefined();
});
