SELECT year, sum(revenue) / count(*)
FROM movies
WHERE year >= 1 AND revenue >= 1
GROUP BY year
ORDER BY year DESC
