-- Each station stands somewhere in its own area, so the responsible one is often not the nearest.
SELECT
    (-118650000000 + range % 3 * 160000000 + 20000000 + below(range, 50, 120000000))::DOUBLE / 1000000000 AS "X",
    (33720000000 + range // 3 * 85700000 + 10000000 + below(range, 51, 65000000))::DOUBLE / 1000000000 AS "Y",
    (range + 1)::INTEGER AS "FID",
    upper(getvariable('divisions')[range + 1]) AS "DIVISION",
    (range + 1) * 100 || ' ' || pick(range, 52, getvariable('streets')) || ' ST.' AS "LOCATION",
    (range + 1)::INTEGER AS "PREC"
FROM range(21)
