-- No column identifies a crime, but those at one place share their nearest station.
WITH places AS (
  SELECT year(date_occ) AS year, lat, lon, count(*) AS n
  FROM crimes
  WHERE weapon_used_cd BETWEEN 100 AND 199 AND date_occ IS NOT NULL
    AND lat IS NOT NULL AND lon IS NOT NULL AND (lat <> 0 OR lon <> 0)
  GROUP BY year, lat, lon
),
distances AS (
  SELECT year, lat, lon, n, prec, division,
    2 * 6371 * asin(sqrt(
      pow(sin(radians(y - lat) / 2), 2) + cos(radians(lat)) * cos(radians(y)) * pow(sin(radians(x - lon) / 2), 2)
    )) AS km
  FROM places
  CROSS JOIN stations
  WHERE x IS NOT NULL AND y IS NOT NULL
),
closest AS (
  SELECT year, n, min(struct(km, prec, division)) AS station
  FROM distances
  GROUP BY year, lat, lon, n
)
SELECT year, sum(station.km * n) / sum(n) AS mean_km, sum(n) AS crimes
FROM closest
GROUP BY 1
ORDER BY year
