# yaml-language-server: $schema=../suite.schema.json
version: 1
name: movies-joins
title: Joins of ratings with genres
generator: ../../datasets/movies-timestamps
imports: [../common]

tables:
  ratings:
    file: ratings.csv
    columns: { user_id: int, movie_id: int, rating: double, timestamp: bigint }
  movie_genres:
    file: movie_genres.csv
    columns: { movie_id: int, genre: string }

queries:
  first-100:
    title: Ratings of the first 100 genre rows, joined as RDDs
    sink: discard
    variants:
      rdd-broadcast: { rdd: first_100_broadcast.py }
      rdd-repartition: { rdd: first_100_repartition.py }
      rdd-builtin: { rdd: first_100_builtin.py }
  optimizer:
    title: The same join with and without automatic broadcast
    sink: discard
    variants:
      broadcast-on: { sql: ../part2/optimizer.sql, join: BroadcastHashJoin }
      broadcast-off:
        sql: ../part2/optimizer.sql
        conf: { spark.sql.autoBroadcastJoinThreshold: -1 }
        join: SortMergeJoin
