WITH dramas AS (
  -- In Java's patterns, \S is anything but ASCII white space.
  SELECT try_cast(left(m.release, 4) AS INT) DIV 5 * 5 AS first_year, regexp_count(m.summary, r'\S+') AS words
  FROM movies m
  LEFT SEMI JOIN movie_genres g ON g.movie_id = m.id AND g.genre = 'Drama'
)
SELECT concat(first_year, '-', first_year + 4) AS period, avg(words) AS mean_words
FROM dramas
WHERE first_year BETWEEN 2000 AND 2015 AND words > 0
GROUP BY first_year
ORDER BY period
