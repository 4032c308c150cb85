# yaml-language-server: $schema=../suite.schema.json
version: 1
name: movies
title: Five questions about movies, by API and format
generator: ../../datasets/movies-timestamps
imports: [., ../common]

tables:
  movies:
    file: movies.csv
    columns:
      id: int
      title: string
      summary: string
      release: string # so that the year is the one written, in any time zone
      duration: double
      cost: bigint
      revenue: bigint
      popularity: double
  ratings:
    file: ratings.csv
    columns: { user_id: int, movie_id: int, rating: double, timestamp: bigint }
  movie_genres:
    file: movie_genres.csv
    columns: { movie_id: int, genre: string }

queries:
  q1:
    title: Most profitable movie of each year
    ordered: true
    variants:
      rdd: { rdd: q1_rdd.py }
      sql-csv: { sql: q1.sql, format: csv }
      sql-csv-inferred: { sql: q1.sql, format: csv, inferSchema: true }
      sql-parquet: { sql: q1.sql, format: parquet }
      sql-self-join: { sql: study/q1_self_join.sql, format: parquet, optional: true }
  q2:
    title: Share of users whose mean rating is above 3
    ordered: true
    variants:
      rdd: { rdd: q2_rdd.py }
      sql-csv: { sql: q2.sql, format: csv }
      sql-csv-inferred: { sql: q2.sql, format: csv, inferSchema: true }
      sql-parquet: { sql: q2.sql, format: parquet }
  q3:
    title: Mean rating of each genre
    ordered: true
    variants:
      rdd: { rdd: q3_rdd.py }
      sql-csv: { sql: q3.sql, format: csv }
      sql-csv-inferred: { sql: q3.sql, format: csv, inferSchema: true }
      sql-parquet: { sql: q3.sql, format: parquet }
      rdd-join: { rdd: study/q3_join.py, optional: true }
  q4:
    title: Length of drama summaries
    ordered: true
    variants:
      rdd: { rdd: q4_rdd.py }
      sql-csv: { sql: q4.sql, format: csv }
      sql-csv-inferred: { sql: q4.sql, format: csv, inferSchema: true }
      sql-parquet: { sql: q4.sql, format: parquet }
      rdd-join: { rdd: study/q4_join.py, optional: true }
      sql-udf: { dataframe: study/q4_udf.py, format: parquet, tables: [movies, movie_genres], optional: true }
  q5:
    title: The most active user of each genre
    ordered: true
    variants:
      rdd: { rdd: q5_rdd.py }
      sql-csv: { sql: q5.sql, format: csv }
      sql-csv-inferred: { sql: q5.sql, format: csv, inferSchema: true }
      sql-parquet: { sql: q5.sql, format: parquet }
      rdd-join: { rdd: study/q5_join.py, optional: true }
      sql-self-join: { sql: study/q5_self_join.sql, format: parquet, optional: true }
