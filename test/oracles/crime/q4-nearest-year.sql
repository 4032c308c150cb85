SELECT year, avg(km), count(*)
FROM nearest
WHERE weapon // 100 = 1 AND year IS NOT NULL
GROUP BY year
ORDER BY year
