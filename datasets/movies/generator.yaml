setup: [../random.sql, setup.sql]
files:
  movies.csv: { sql: movies.sql, header: false }
  ratings.csv: { sql: ratings.sql, header: false }
  movie_genres.csv: { sql: movie_genres.sql, header: false }
  employeesR.csv: { sql: employees.sql, header: false }
  departmentsR.csv: { sql: departments.sql, header: false }
