WITH ranked AS (
  SELECT m.release AS year, m.title, m.popularity,
    row_number() OVER (PARTITION BY m.release ORDER BY m.popularity DESC, m.id) AS place
  FROM movies m
  LEFT SEMI JOIN movie_genres g ON g.movie_id = m.id AND g.genre = 'Comedy'
  WHERE m.release > 1995 AND m.popularity > 0
)
SELECT year, title, popularity
FROM ranked
WHERE place = 1
ORDER BY year
