-- As in the real file, the name AREA ends with a space, and a time has four digits.
SELECT * RENAME ("AREA" AS "AREA ")
FROM crimes_between(0, getvariable('early_crimes'), DATE '2010-01-01', 3652, 4)
