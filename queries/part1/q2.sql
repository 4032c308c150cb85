SELECT m.id AS movie_id, count(r.rating) AS ratings, avg(r.rating) AS mean_rating
FROM movies m
JOIN ratings r ON r.movie_id = m.id
WHERE m.title = :title AND r.rating IS NOT NULL
GROUP BY m.id
ORDER BY movie_id
