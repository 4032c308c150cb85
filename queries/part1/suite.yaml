# yaml-language-server: $schema=../suite.schema.json
version: 1
name: part1
title: RDD against SQL, and CSV against Parquet
generator: ../../datasets/movies
imports: [../common]

tables:
  movies:
    file: movies.csv
    columns:
      id: int
      title: string
      summary: string
      release: int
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

# For --vary layout.ratings=default,by-movie,sorted. A folder for each movie needs a small --scale.
layouts:
  by-movie: { partitionBy: [movie_id] }
  sorted: { sortBy: [movie_id], compression: zstd }

queries:
  q1:
    title: Profits of each year
    ordered: true
    variants:
      rdd: { rdd: q1_rdd.py }
      sql-csv: { sql: q1.sql, format: csv }
      sql-parquet: { sql: q1.sql, format: parquet }
  q2:
    title: Ratings of one movie
    params: { title: Cesare deve morire }
    ordered: true
    variants:
      rdd: { rdd: q2_rdd.py }
      sql-csv: { sql: q2.sql, format: csv }
      sql-parquet: { sql: q2.sql, format: parquet }
      rdd-repartition: { rdd: study/q2_repartition.py, optional: true }
  q3:
    title: Top-grossing animation of 1995
    ordered: true
    variants:
      rdd: { rdd: q3_rdd.py }
      sql-csv: { sql: q3.sql, format: csv }
      sql-parquet: { sql: q3.sql, format: parquet }
      rdd-repartition: { rdd: study/q3_repartition.py, optional: true }
  q4:
    title: Most popular comedy of each year
    ordered: true
    variants:
      rdd: { rdd: q4_rdd.py }
      sql-csv: { sql: q4.sql, format: csv }
      sql-parquet: { sql: q4.sql, format: parquet }
      rdd-repartition: { rdd: study/q4_repartition.py, optional: true }
  q5:
    title: Mean revenue of each year
    ordered: true
    variants:
      rdd: { rdd: q5_rdd.py }
      sql-csv: { sql: q5.sql, format: csv }
      sql-parquet: { sql: q5.sql, format: parquet }
