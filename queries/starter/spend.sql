SELECT c.country, sum(o.total) AS spend
FROM orders o
JOIN customers c ON c.id = o.customer
WHERE year(o.placed) >= :since
GROUP BY c.country
ORDER BY c.country
