WITH means AS (
  SELECT movie_id, avg(rating) AS mean_rating
  FROM ratings
  WHERE rating IS NOT NULL
  GROUP BY movie_id
),
genres AS (
  SELECT DISTINCT movie_id, genre FROM movie_genres WHERE genre IS NOT NULL
)
SELECT genre, avg(mean_rating) AS mean_rating, count(*) AS movies
FROM means
JOIN genres USING (movie_id)
GROUP BY genre
ORDER BY genre
