import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratch } from '../../support/bench.js';
import { counts, Queries, withSpark } from '../../support/queries.js';

const HIVE_UDF = 'org.apache.hadoop.hive.ql.udf.generic.GenericUDFUpper';

test.each(['4.1', '3.5'])(
  "on Spark %s, the user's Hive tables keep their names and rows, and scratch goes",
  async (version) => {
    const dir = scratch({ 'part/keep.txt': 'mine' });
    const flags = [
      'spark.sql.catalogImplementation=hive',
      `spark.sql.warehouse.dir=${join(dir, 'warehouse')}`,
      `spark.hadoop.javax.jdo.option.ConnectionURL=jdbc:derby:${join(dir, 'metastore')};create=true`,
    ].flatMap((setting) => ['--conf', setting]);
    flags.push('--spark', version);

    const making = new Queries();
    making.add('make', {
      python: [
        'dataframe',
        withSpark(
          'spark.range(3).write.saveAsTable("default.orders")',
          `spark.sql("CREATE FUNCTION default.loud AS '${HIVE_UDF}'")`,
        ),
      ],
    });
    const allowed = ['default.orders', 'default.loud'].flatMap((name) => ['--allow-write', name]);
    expect((await making.run(['--smoke', ...flags, ...allowed])).cell('make', 'python')).toMatchObject({
      status: 'ok',
      writes: 'outside',
    });

    const suite = new Queries();
    suite.add(
      'count',
      {
        sql: ['sql', "SELECT count(*), loud('a') FROM orders"],
        python: ['dataframe', withSpark(`return spark.sql("SELECT count(*), loud('a') FROM orders")`)],
        computed: ['dataframe', withSpark('return [(spark.table("ord" + "ers").count(), "A")]')],
        guarded: [
          'sql',
          "CREATE TABLE IF NOT EXISTS orders (id LONG) USING parquet; SELECT count(*), 'A' FROM orders",
        ],
        staged: [
          'dataframe',
          withSpark(
            'spark.table("orders").write.mode("append").saveAsTable("stage")',
            'spark.sql("CREATE TABLE parted (a STRING, p INT) USING text PARTITIONED BY (p)")',
            `spark.sql("ALTER TABLE parted ADD PARTITION (p = 1) LOCATION '${dir}/part'")`,
            `return spark.sql("SELECT count(*), 'A' FROM stage")`,
          ),
        ],
      },
      { tables: [] },
    );
    suite.add('insert', { sql: ['sql', 'INSERT INTO orders VALUES (9)'] }, { tables: [] });
    const saving = (mode: string): [string, string] => [
      'dataframe',
      withSpark(
        `spark.range(7).write.mode("${mode}").saveAsTable("orders")`,
        'return spark.table("orders").groupBy().count()',
      ),
    ];
    suite.add('saved', { overwrite: saving('overwrite'), append: saving('append') }, { tables: [] });
    const ran = await suite.run([...counts(1, 1, 1), ...flags]);
    expect([ran.heading('count'), ran.read('answers/count.csv').split('\n')[1]]).toEqual([
      expect.stringMatching(/^5 variants agree, 1 row; not compared: .*table stage \(only in staged\)/),
      '3,A',
    ]);
    expect(ran.read('answers/saved.csv')).toBe('count\n7\n');
    expect(ran.cell('saved', 'append').problem!.message).toContain('orders is one of your tables');
    expect(ran.statuses('insert')).toEqual({ sql: 'failed' });
    expect(readdirSync(join(dir, 'warehouse'))).toEqual(['orders']);
    expect(readdirSync(join(dir, 'part'))).toEqual(['keep.txt']);

    const looking = new Queries({ 'left.csv': 'namespace\ndefault\n' });
    looking.add('databases', { sql: ['sql', 'SHOW DATABASES'] }, { expect: 'left.csv' });
    expect((await looking.run(['--smoke', ...flags])).read('answers/databases.csv')).toBe(
      'namespace\ndefault\n',
    );
  },
);
