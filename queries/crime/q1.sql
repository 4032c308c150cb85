WITH months AS (
  SELECT year(date_occ) AS year, month(date_occ) AS month, count(*) AS crimes
  FROM crimes
  WHERE date_occ IS NOT NULL
  GROUP BY 1, 2
),
ranked AS (
  SELECT *, row_number() OVER (PARTITION BY year ORDER BY crimes DESC, month) AS rank
  FROM months
)
SELECT year, month, crimes, rank
FROM ranked
WHERE rank <= 3
ORDER BY year, rank
