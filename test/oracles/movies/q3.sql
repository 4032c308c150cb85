SELECT genre, sum(mean) / count(mean), count(mean)
FROM (SELECT genre, avg(rating) AS mean FROM movie_genres JOIN ratings USING (movie_id) GROUP BY genre, movie_id)
GROUP BY genre
HAVING count(mean) > 0
ORDER BY genre
