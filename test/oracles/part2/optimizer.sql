SELECT movie_id, genre, user_id, rating, "timestamp"
FROM (SELECT * FROM movie_genres QUALIFY row_number() OVER (ORDER BY movie_id, genre) <= 100)
JOIN ratings USING (movie_id)
