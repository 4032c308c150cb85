WITH distances AS (
  SELECT year(date_occ) AS year,
    2 * 6371 * asin(sqrt(
      pow(sin(radians(y - lat) / 2), 2) + cos(radians(lat)) * cos(radians(y)) * pow(sin(radians(x - lon) / 2), 2)
    )) AS km
  FROM crimes
  JOIN stations ON prec = area
  WHERE weapon_used_cd BETWEEN 100 AND 199 AND date_occ IS NOT NULL
    AND lat IS NOT NULL AND lon IS NOT NULL AND (lat <> 0 OR lon <> 0)
    AND x IS NOT NULL AND y IS NOT NULL
)
SELECT year, avg(km) AS mean_km, count(*) AS crimes
FROM distances
GROUP BY year
ORDER BY year
