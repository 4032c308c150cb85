SELECT r.movie_id, count(*) AS ratings, avg(r.rating) AS mean_rating
FROM ratings r
LEFT SEMI JOIN movies m ON m.id = r.movie_id AND m.title = :title
WHERE r.rating IS NOT NULL
GROUP BY r.movie_id
ORDER BY movie_id
