SELECT year, month, count(*), row_number() OVER (PARTITION BY year ORDER BY count(*) DESC, month) AS place
FROM crimes
WHERE year IS NOT NULL
GROUP BY year, month
QUALIFY place < 4
ORDER BY year, place
