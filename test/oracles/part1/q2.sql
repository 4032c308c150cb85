SELECT movie_id, count(rating), sum(rating) / count(rating)
FROM ratings
WHERE movie_id IN (SELECT id FROM movies WHERE title = $title)
GROUP BY movie_id
HAVING count(rating) > 0
ORDER BY movie_id
