-- The best of a group is the row that no other beats.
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
  SELECT genre, user_id, count(*) AS ratings FROM rated GROUP BY genre, user_id
),
most_active AS (
  SELECT c.genre, c.user_id, c.ratings
  FROM counts c
  LEFT JOIN counts better ON better.genre = c.genre AND better.ratings > c.ratings
  WHERE better.genre IS NULL
),
seen AS (
  SELECT DISTINCT genre, user_id, ratings, rating, title,
    struct(popularity IS NULL AS unknown, -popularity AS obscurity, id, title) AS tie
  FROM rated
  JOIN most_active USING (genre, user_id)
  JOIN movies ON id = movie_id
),
favourites AS (
  SELECT s.genre, s.user_id, s.ratings, s.title AS favourite, s.rating AS favourite_rating
  FROM seen s
  LEFT JOIN seen better ON better.genre = s.genre AND better.user_id = s.user_id
    AND (better.rating > s.rating OR (better.rating = s.rating AND better.tie < s.tie))
  WHERE better.genre IS NULL
),
least_favourites AS (
  SELECT s.genre, s.user_id, s.title AS least_favourite, s.rating AS least_favourite_rating
  FROM seen s
  LEFT JOIN seen worse ON worse.genre = s.genre AND worse.user_id = s.user_id
    AND (worse.rating < s.rating OR (worse.rating = s.rating AND worse.tie < s.tie))
  WHERE worse.genre IS NULL
)
SELECT genre, user_id, ratings, favourite, favourite_rating, least_favourite, least_favourite_rating
FROM favourites
JOIN least_favourites USING (genre, user_id)
ORDER BY genre, user_id
