-- Times have no leading zeros here.
SELECT *
FROM crimes_between(getvariable('early_crimes'), getvariable('crimes'), DATE '2020-01-01', 1461, 1)
