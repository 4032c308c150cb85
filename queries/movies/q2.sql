WITH users AS (
  SELECT avg(rating) AS mean_rating
  FROM ratings
  WHERE user_id IS NOT NULL AND rating IS NOT NULL
  GROUP BY user_id
)
SELECT 100 * avg(if(mean_rating > 3, 1, 0)) AS percent
FROM users
