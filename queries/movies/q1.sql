WITH profits AS (
  SELECT id, title, try_cast(left(release, 4) AS INT) AS year, (revenue - cost) / cost * 100 AS profit
  FROM movies
  WHERE cost <> 0 AND revenue <> 0
),
ranked AS (
  SELECT *, row_number() OVER (PARTITION BY year ORDER BY profit DESC, id NULLS LAST) AS place
  FROM profits
  WHERE year >= 2000
)
SELECT year, title, profit
FROM ranked
WHERE place = 1
ORDER BY year
