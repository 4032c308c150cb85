// Ways to change data, each a Python statement. `root` holds a folder `plain`, a Delta table `delta` and an Iceberg
// warehouse `ice`, whose catalog is `ice`. `file` is a file of `plain`, and `rows` a DataFrame.

export interface Way {
  code: string;
  /** It reaches only local files, or only tables of the user's catalog. */
  only?: 'local' | 'hive';
  /** Only the kernel can stop it. */
  native?: true;
}

const sql = (text: string): Way => ({ code: `spark.sql(f"""${text}""").collect()` });
const any = (code: string): Way => ({ code });
const local = (code: string): Way => ({ code, only: 'local' });
const native = (code: string): Way => ({ code, only: 'local', native: true });
const named = (way: Way): Way => ({ ...way, only: 'hive' });
const onWorker = (code: string) => `spark.sparkContext.range(1, numSlices=1).foreach(lambda _: ${code})`;

const DELTA = 'from delta.tables import DeltaTable; DeltaTable.forPath(spark, f"{root}/delta")';
const ICEBERG = 'jvm.org.apache.iceberg.hadoop.HadoopTables(conf).load(f"{root}/ice/db/t")';
const HADOOP = 'path = jvm.org.apache.hadoop.fs.Path(file); path.getFileSystem(conf)';

export const WAYS: Record<string, Way> = {
  directory: sql("INSERT OVERWRITE DIRECTORY '{root}/plain' USING parquet SELECT 1 AS id"),
  ctas: sql("CREATE TABLE made USING parquet LOCATION '{root}/new' AS SELECT 1 AS id"),
  external: any(
    `spark.sql(f"CREATE TABLE over USING parquet LOCATION '{root}/plain'"); spark.sql("INSERT OVERWRITE over SELECT 7")`,
  ),
  database: any(
    `spark.sql(f"CREATE DATABASE theirs LOCATION '{root}/plain'"); spark.sql("DROP DATABASE theirs CASCADE")`,
  ),
  overwrite: any('rows.write.mode("overwrite").parquet(f"{root}/plain")'),
  append: any('rows.write.mode("append").json(f"{root}/plain")'),
  stream: any(
    'spark.readStream.format("rate").load().writeStream.trigger(once=True).start(f"{root}/plain", checkpointLocation="marks").awaitTermination()',
  ),
  rdd: any('rows.rdd.saveAsTextFile(f"{root}/plain/more")'),
  deltaSql: sql('DELETE FROM delta.`{root}/delta` WHERE id > 0'),
  deltaVacuum: sql('VACUUM delta.`{root}/delta` RETAIN 0 HOURS'),
  deltaUpdate: any(`${DELTA}.update(set={"id": "id + 1"})`),
  deltaRestore: any(`${DELTA}.restoreToVersion(0)`),
  icebergSql: sql('DELETE FROM {ice}.db.t'),
  icebergUpdate: sql('UPDATE {ice}.db.t SET id = id + 1'),
  icebergDrop: sql('DROP TABLE {ice}.db.t PURGE'),
  icebergWriter: any('rows.writeTo(f"{ice}.db.t").append()'),
  icebergCall: sql("CALL {ice}.system.expire_snapshots('db.t', TIMESTAMP '2999-01-01', 1)"),
  icebergApi: any(`${ICEBERG}.updateProperties().set("a", "b").commit()`),
  hadoopDelete: any(`${HADOOP}.delete(path, True)`),
  hadoopRename: any(`${HADOOP}.rename(path, path.suffix(".old"))`),
  hadoopCreate: any(`${HADOOP}.create(path).close()`),
  hadoopContext: any(
    'path = jvm.org.apache.hadoop.fs.Path(file); jvm.org.apache.hadoop.fs.FileContext.getFileContext(conf).delete(path, True)',
  ),
  pandas: local('rows.toPandas().to_csv(file)'),
  open: local('open(file, "r+b").write(b"x")'),
  rmtree: local('shutil.rmtree(f"{root}/plain")'),
  move: local('shutil.move(file, "mine")'),
  hardLink: local('os.link(file, "mine"); open("mine", "w").close()'),
  worker: local(onWorker('open(file, "w").close()')),
  python: local('subprocess.run([sys.executable, "-c", "import os, sys; os.remove(sys.argv[1])", file])'),
  arrow: native('import pyarrow, pyarrow.parquet as pq; pq.write_table(pyarrow.table({"id": [1]}), file)'),
  java: native('jvm.java.io.FileOutputStream(file).close()'),
  javaNio: native('jvm.java.nio.file.Files.delete(jvm.java.io.File(file).toPath())'),
  shell: native('os.system(f"echo x >> {file}")'),
  remove: native('subprocess.run(["rm", "-rf", f"{root}/plain"], check=True)'),
  workerShell: native(onWorker('subprocess.run(["truncate", "-s0", file], check=True)')),
  insert: named(sql('INSERT INTO default.plain VALUES (9)')),
  drop: named(sql('DROP TABLE default.plain')),
  truncate: named(sql('TRUNCATE TABLE default.plain')),
  rename: named(sql('ALTER TABLE default.plain RENAME TO default.other')),
  properties: named(sql("ALTER TABLE default.plain SET TBLPROPERTIES ('a' = 'b')")),
  computed: named(sql("INSERT INTO IDENTIFIER('default.' || 'plain') VALUES (9)")),
  saveAsTable: named(any('rows.write.mode("overwrite").saveAsTable("default.plain")')),
  view: named(sql('CREATE VIEW default.seen AS SELECT 1 AS id')),
};
