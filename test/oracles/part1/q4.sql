SELECT DISTINCT ON (year) year, title, popularity
FROM movies
JOIN movie_genres ON movie_id = id
WHERE genre = 'Comedy' AND year >= 1996 AND popularity > 0
ORDER BY year, popularity DESC, id
