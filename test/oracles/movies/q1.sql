SELECT DISTINCT ON (year) year, title, (revenue - cost)::DOUBLE / cost * 100 AS profit
FROM movies
WHERE year > 1999 AND cost != 0 AND revenue != 0
ORDER BY year, profit DESC, id
