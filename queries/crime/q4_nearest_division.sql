-- No column identifies a crime, but those at one place share their nearest station.
WITH places AS (
  SELECT lat, lon, count(*) AS n
  FROM crimes
  WHERE weapon_used_cd IS NOT NULL
    AND lat IS NOT NULL AND lon IS NOT NULL AND (lat <> 0 OR lon <> 0)
  GROUP BY lat, lon
),
distances AS (
  SELECT lat, lon, n, prec, division,
    2 * 6371 * asin(sqrt(
      pow(sin(radians(y - lat) / 2), 2) + cos(radians(lat)) * cos(radians(y)) * pow(sin(radians(x - lon) / 2), 2)
    )) AS km
  FROM places
  CROSS JOIN stations
  WHERE x IS NOT NULL AND y IS NOT NULL
),
closest AS (
  SELECT n, min(struct(km, prec, division)) AS station
  FROM distances
  GROUP BY lat, lon, n
)
SELECT station.division AS division, sum(station.km * n) / sum(n) AS mean_km, sum(n) AS crimes
FROM closest
GROUP BY 1
ORDER BY crimes DESC, division
