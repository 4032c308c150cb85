SELECT 100 * count(*) FILTER (total > 3 * rated) / count(*)
FROM (SELECT user_id, sum(rating) AS total, count(rating) AS rated FROM ratings GROUP BY user_id)
WHERE user_id IS NOT NULL AND rated > 0
