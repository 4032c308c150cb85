SELECT genre, user_id, count(*) AS rated,
  first(title ORDER BY rating DESC, popularity DESC NULLS LAST, id),
  max(rating),
  first(title ORDER BY rating, popularity DESC NULLS LAST, id),
  min(rating)
FROM ratings
JOIN movie_genres USING (movie_id)
JOIN (SELECT DISTINCT ON (id) * FROM movies ORDER BY popularity DESC NULLS LAST) ON id = movie_id
WHERE user_id IS NOT NULL AND rating IS NOT NULL
GROUP BY genre, user_id
QUALIFY rated = max(rated) OVER (PARTITION BY genre)
ORDER BY genre, user_id
