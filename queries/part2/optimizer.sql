WITH first_genres AS (
  SELECT DISTINCT movie_id, genre
  FROM movie_genres
  WHERE movie_id IS NOT NULL AND genre IS NOT NULL
  ORDER BY movie_id, genre
  LIMIT 100
)
SELECT g.movie_id, g.genre, r.user_id, r.rating, r.timestamp
FROM ratings r
JOIN first_genres g ON g.movie_id = r.movie_id
