SELECT division, avg(km), count(*) AS total
FROM responsible
GROUP BY division
ORDER BY total DESC, division NULLS FIRST
