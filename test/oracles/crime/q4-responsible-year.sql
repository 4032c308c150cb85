SELECT year, avg(km), count(*)
FROM responsible
WHERE weapon // 100 = 1 AND year IS NOT NULL
GROUP BY year
ORDER BY year
