SELECT division, avg(km), count(*) AS total
FROM nearest
GROUP BY division
ORDER BY total DESC, division NULLS FIRST
