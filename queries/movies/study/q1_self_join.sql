-- The best of a year is the movie that no other beats.
WITH profits AS (
  SELECT DISTINCT id, title, try_cast(left(release, 4) AS INT) AS year, (revenue - cost) / cost * 100 AS profit
  FROM movies
  WHERE cost <> 0 AND revenue <> 0 AND try_cast(left(release, 4) AS INT) >= 2000
)
SELECT p.year, p.title, p.profit
FROM profits p
LEFT JOIN profits better ON better.year = p.year
  AND struct(-better.profit AS loss, better.id IS NULL AS no_id, better.id AS id)
    < struct(-p.profit AS loss, p.id IS NULL AS no_id, p.id AS id)
WHERE better.year IS NULL
ORDER BY p.year
