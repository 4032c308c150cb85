WITH genres AS (
  SELECT DISTINCT movie_id, genre
  FROM movie_genres
  WHERE genre IS NOT NULL AND movie_id IN (SELECT id FROM movies)
),
rated AS (
  SELECT genre, user_id, movie_id, rating
  FROM ratings
  JOIN genres USING (movie_id)
  WHERE user_id IS NOT NULL AND rating IS NOT NULL
),
counts AS (
  SELECT genre, user_id, count(*) AS ratings, rank() OVER (PARTITION BY genre ORDER BY count(*) DESC) AS place
  FROM rated
  GROUP BY genre, user_id
),
most_active AS (
  SELECT genre, user_id, ratings FROM counts WHERE place = 1
)
SELECT genre, user_id, ratings,
  min_by(title, struct(-rating, popularity IS NULL, -popularity, id)) AS favourite,
  max(rating) AS favourite_rating,
  min_by(title, struct(rating, popularity IS NULL, -popularity, id)) AS least_favourite,
  min(rating) AS least_favourite_rating
FROM rated
JOIN most_active USING (genre, user_id)
JOIN movies ON id = movie_id
GROUP BY genre, user_id, ratings
ORDER BY genre, user_id
