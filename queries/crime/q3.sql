WITH places AS (
  SELECT DISTINCT lat, lon, try_cast(regexp_extract(zipcode, '[0-9]+', 0) AS INT) AS zip
  FROM geocoding
),
known_zips AS (
  SELECT DISTINCT try_cast(regexp_extract(zipcode, '[0-9]+', 0) AS INT) AS zip
  FROM geocoding
),
incomes AS (
  SELECT zip_code AS zip, try_cast(translate(estimated_median_income, '$,', '') AS DOUBLE) AS dollars
  FROM income
  WHERE contains(community, 'Los Angeles')
),
ranked AS (
  SELECT zip,
    row_number() OVER (ORDER BY dollars DESC, zip) AS from_top,
    row_number() OVER (ORDER BY dollars, zip) AS from_bottom
  FROM incomes
  JOIN known_zips USING (zip)
  WHERE dollars IS NOT NULL
),
chosen_zips AS (
  -- With fewer than six ZIP codes, one can be in both groups.
  SELECT zip,
    explode(array_compact(array(if(from_top <= 3, 'highest', NULL), if(from_bottom <= 3, 'lowest', NULL)))) AS income
  FROM ranked
),
victims AS (
  SELECT lat, lon,
    CASE vict_descent
      WHEN 'A' THEN 'Other Asian'
      WHEN 'B' THEN 'Black'
      WHEN 'C' THEN 'Chinese'
      WHEN 'D' THEN 'Cambodian'
      WHEN 'F' THEN 'Filipino'
      WHEN 'G' THEN 'Guamanian'
      WHEN 'H' THEN 'Hispanic/Latin/Mexican'
      WHEN 'I' THEN 'American Indian/Alaskan Native'
      WHEN 'J' THEN 'Japanese'
      WHEN 'K' THEN 'Korean'
      WHEN 'L' THEN 'Laotian'
      WHEN 'O' THEN 'Other'
      WHEN 'P' THEN 'Pacific Islander'
      WHEN 'S' THEN 'Samoan'
      WHEN 'U' THEN 'Hawaiian'
      WHEN 'V' THEN 'Vietnamese'
      WHEN 'W' THEN 'White'
      WHEN 'X' THEN 'Unknown'
      WHEN 'Z' THEN 'Asian Indian'
    END AS descent
  FROM crimes
  WHERE year(date_rptd) = :year
)
SELECT income, descent, count(*) AS victims
FROM victims
JOIN places USING (lat, lon)
JOIN chosen_zips USING (zip)
WHERE descent IS NOT NULL
GROUP BY income, descent
ORDER BY income, victims DESC, descent
