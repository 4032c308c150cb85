SELECT release AS year, avg(revenue) AS mean_revenue
FROM movies
WHERE release > 0 AND revenue > 0
GROUP BY release
ORDER BY year DESC
