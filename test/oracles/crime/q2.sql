SELECT coalesce(part, 'night') AS name, count(*) AS total
FROM crimes
LEFT JOIN (VALUES ('morning', 5, 12), ('afternoon', 12, 17), ('evening', 17, 21)) AS parts (part, opens, closes)
  ON hour >= opens AND hour < closes
WHERE premises = 'STREET'
GROUP BY name
ORDER BY total DESC, name
