-- The extremes of all belong to ZIP codes that are outside the city, or have no place in the geocoding table.
WITH incomes AS (
    SELECT
        range AS n,
        CASE range
            WHEN 0 THEN 181250 WHEN 1 THEN 9875 WHEN 4 THEN 215000 WHEN 200 THEN 230000 WHEN 201 THEN 8200
            ELSE 21000 + below(range, 30, 120) * 1000 + 887
        END AS dollars
    FROM range(280)
)
SELECT
    zip_code(n)::INTEGER AS "Zip Code",
    CASE n % 5
        WHEN 4 THEN 'Outer Township ' || n
        WHEN 3 THEN 'East Los Angeles, District ' || n
        ELSE 'Los Angeles (District ' || n || ', ' || pick(n, 31, getvariable('divisions')) || ')'
    END AS "Community",
    '$' || dollars // 1000 || ',' || padded(dollars % 1000, 3) AS "Estimated Median Income"
FROM incomes
