setup: [../random.sql, ../movies/setup.sql]
files:
  movies.csv: { sql: movies.sql, header: false }
  ratings.csv: { sql: ../movies/ratings.sql, header: false }
  movie_genres.csv: { sql: ../movies/movie_genres.sql, header: false }
