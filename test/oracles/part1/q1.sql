SELECT year, list(revenue - cost ORDER BY revenue - cost)
FROM movies
WHERE year >= 1996 AND cost >= 1 AND revenue >= 1
GROUP BY year
ORDER BY year
