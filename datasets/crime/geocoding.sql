SELECT
    latitude(range) AS "LAT",
    longitude(range) AS "LON",
    CASE
        WHEN range % 97 = 96 THEN NULL
        WHEN range % 23 = 22 THEN zip_code(range % 130) || '-' || padded(below(range, 40, 10000), 4)
        WHEN range % 89 = 88 THEN zip_code(range % 130) || ';' || zip_code(range % 130 + 1)
        WHEN range % 211 = 210 THEN 'CA ' || zip_code(range % 130)
        ELSE zip_code(range % 130)::VARCHAR
    END AS "ZIPcode"
FROM range(getvariable('places'))
