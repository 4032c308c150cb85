SELECT id, title, summary, year AS release, duration, cost, revenue, popularity
FROM movie_facts
ORDER BY id
