SELECT release AS year, sort_array(collect_list(revenue - cost)) AS profits
FROM movies
WHERE release > 1995 AND cost > 0 AND revenue > 0
GROUP BY release
ORDER BY year
