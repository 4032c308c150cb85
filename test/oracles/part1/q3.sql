SELECT title, revenue
FROM movies
JOIN movie_genres ON movie_id = id
WHERE genre = 'Animation' AND year = 1995 AND revenue >= 1
QUALIFY row_number() OVER (ORDER BY revenue DESC, id) = 1
