SELECT period, avg(words)
FROM (SELECT id, year, len(regexp_extract_all(summary, '[^\x09-\x0D ]+')) AS words FROM movies)
JOIN movie_genres ON movie_id = id AND genre = 'Drama'
JOIN (VALUES ('2000-2004'), ('2005-2009'), ('2010-2014'), ('2015-2019')) AS periods (period)
  ON year BETWEEN left(period, 4)::INT AND right(period, 4)::INT
WHERE words >= 1
GROUP BY period
ORDER BY period
