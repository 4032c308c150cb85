WITH candidates AS (
  SELECT zip, dollars
  FROM income
  WHERE community LIKE '%Los Angeles%' AND dollars IS NOT NULL AND zip IN (SELECT zip FROM geocoding)
),
chosen AS (
  (SELECT 'highest' AS income, zip FROM candidates ORDER BY dollars DESC, zip LIMIT 3)
  UNION ALL
  (SELECT 'lowest', zip FROM candidates ORDER BY dollars, zip LIMIT 3)
),
descents AS (
  SELECT unnest(string_split('A B C D F G H I J K L O P S U V W X Z', ' ')) AS code,
    unnest([
      'Other Asian', 'Black', 'Chinese', 'Cambodian', 'Filipino', 'Guamanian', 'Hispanic/Latin/Mexican',
      'American Indian/Alaskan Native', 'Japanese', 'Korean', 'Laotian', 'Other', 'Pacific Islander', 'Samoan',
      'Hawaiian', 'Vietnamese', 'White', 'Unknown', 'Asian Indian'
    ]) AS name
)
SELECT chosen.income, name, count(*) AS victims
FROM crimes, descents, chosen
WHERE reported = $year AND code = descent
  AND (lat, lon, chosen.zip) IN (SELECT lat, lon, zip FROM geocoding)
GROUP BY ALL
ORDER BY 1, victims DESC, name
