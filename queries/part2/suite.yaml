# yaml-language-server: $schema=../suite.schema.json
version: 1
name: part2
title: Broadcast against repartition joins
generator: ../../datasets/movies
imports: [../common]

tables:
  ratings:
    file: ratings.csv
    columns: { user_id: int, movie_id: int, rating: double, timestamp: bigint }
  movie_genres:
    file: movie_genres.csv
    columns: { movie_id: int, genre: string }
  employees:
    file: employeesR.csv
    columns: { id: int, name: string, department_id: int }
  departments:
    file: departmentsR.csv
    columns: { id: int, name: string }

queries:
  employees:
    title: Employees with their departments
    variants:
      rdd-repartition: { rdd: employees_repartition.py }
      rdd-broadcast: { rdd: employees_broadcast.py }
      sql: { sql: employees.sql }
  optimizer:
    title: The same join with and without automatic broadcast
    sink: discard
    variants:
      broadcast-on: { sql: optimizer.sql, join: BroadcastHashJoin }
      broadcast-off:
        sql: optimizer.sql
        conf: { spark.sql.autoBroadcastJoinThreshold: -1 }
        join: SortMergeJoin
