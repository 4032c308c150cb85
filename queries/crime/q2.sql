SELECT
  CASE
    WHEN time_occ BETWEEN 500 AND 1159 THEN 'morning'
    WHEN time_occ BETWEEN 1200 AND 1659 THEN 'afternoon'
    WHEN time_occ BETWEEN 1700 AND 2059 THEN 'evening'
    ELSE 'night'
  END AS part,
  count(*) AS crimes
FROM crimes
WHERE premis_desc = 'STREET'
GROUP BY part
ORDER BY crimes DESC, part
