SELECT m.title, m.revenue
FROM movies m
LEFT SEMI JOIN movie_genres g ON g.movie_id = m.id AND g.genre = 'Animation'
WHERE m.release = 1995 AND m.revenue > 0
ORDER BY m.revenue DESC, m.id
LIMIT 1
