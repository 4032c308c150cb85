SET VARIABLE crimes = scaled(3000000, 1000);
SET VARIABLE early_crimes = getvariable('crimes') * 71 // 100;
SET VARIABLE places = least(37781, gently_scaled(37781, 400));

SET VARIABLE divisions = [
    'Central', 'Rampart', 'Southwest', 'Hollenbeck', 'Harbor', 'Hollywood', 'Wilshire', 'West LA', 'Van Nuys',
    'West Valley', 'Northeast', '77th Street', 'Newton', 'Pacific', 'N Hollywood', 'Foothill', 'Devonshire',
    'Southeast', 'Mission', 'Olympic', 'Topanga'
];
SET VARIABLE streets = [
    'MAIN', 'HILL', 'CEDAR', 'MARKET', 'CANYON', 'OCEAN', 'MESA', 'PALM', 'FOUNDRY', 'ORCHARD', '1ST', '7TH', '39TH'
];
SET VARIABLE offences = [
    'VEHICLE - STOLEN', 'BATTERY - SIMPLE ASSAULT', 'BURGLARY FROM VEHICLE', 'THEFT PLAIN - PETTY ($950 & UNDER)',
    'ASSAULT WITH DEADLY WEAPON, AGGRAVATED ASSAULT', 'THEFT OF IDENTITY', 'BURGLARY', 'ROBBERY', 'TRESPASSING',
    'VANDALISM - FELONY ($400 & OVER, ALL CHURCH VANDALISMS)'
];
SET VARIABLE premises = [
    'STREET', 'SINGLE FAMILY DWELLING', 'MULTI-UNIT DWELLING (APARTMENT, DUPLEX, ETC)', 'PARKING LOT', 'SIDEWALK',
    'OTHER BUSINESS', 'VEHICLE, PASSENGER/TRUCK', 'DRIVEWAY', 'RESTAURANT/FAST FOOD', 'STREET VENDOR'
];
SET VARIABLE weapon_codes = [400, 500, 102, 511, 109, 200, 100, 199];
SET VARIABLE weapons = [
    'STRONG-ARM (HANDS, FIST, FEET OR BODILY FORCE)', 'UNKNOWN WEAPON/OTHER WEAPON', 'HAND GUN', 'VERBAL THREAT',
    'SEMI-AUTOMATIC PISTOL', 'KNIFE WITH BLADE 6INCHES OR LESS', 'UNKNOWN FIREARM', 'OTHER FIREARM'
];

-- Each numbered place is a different point of a 6,000 by 4,800 grid, in steps of 0.0001 degrees.
CREATE MACRO grid_point(place) AS (place + 1) * 17799413 % 28800000;
CREATE MACRO latitude(place) AS (337200 + grid_point(place) // 4800)::DOUBLE / 10000;
CREATE MACRO longitude(place) AS (grid_point(place) % 4800 - 1186500)::DOUBLE / 10000;

-- The areas divide that grid into 7 rows of 3.
CREATE MACRO area_of(place) AS 1 + grid_point(place) * 7 // 28800000 * 3 + grid_point(place) % 4800 // 1600;

-- Places lie in the first 130 ZIP codes. Place 0 is in the richest of them, and place 1 in the poorest.
CREATE MACRO zip_code(n) AS 90001 + n * 3;

CREATE MACRO padded(number, width) AS lpad(number::VARCHAR, width, '0');
CREATE MACRO written_date(day) AS strftime(day, '%m/%d/%Y 12:00:00 AM');

CREATE MACRO crimes_between(first_row, end_row, first_day, days, time_width) AS TABLE
WITH draws AS (
    SELECT
        range AS n,
        -- A few fixed rows keep the richest and poorest ZIP codes in the answer for 2015 at any scale.
        range < 4 AS fixed,
        CASE WHEN fixed THEN DATE '2015-06-15' ELSE first_day + below(range, 1, days)::INTEGER END AS occurred,
        fraction(range, 2) AS r,
        -- The last few places are missing from the geocoding table.
        CASE WHEN fixed THEN range % 2 ELSE floor(r * r * (getvariable('places') * 103 // 100))::BIGINT END AS place,
        CASE WHEN fixed THEN 999 ELSE below(range, 3, 1000) END AS located,
        below(range, 4, 24) * 100 + below(range, 5, 12) * 5 AS clock,
        1 + floor(fraction(range, 6) * fraction(range, 7) * 10)::INTEGER AS offence,
        CASE WHEN NOT chance(range, 8, 0.002) THEN 1 + floor(fraction(range, 9) * fraction(range, 10) * 10)::INTEGER END
            AS premise,
        CASE WHEN chance(range, 11, 0.34) THEN 1 + floor(fraction(range, 12) * fraction(range, 13) * 8)::INTEGER END
            AS weapon,
        fixed OR chance(range, 14, 0.89) AS has_victim,
        CASE WHEN chance(range, 15, 0.78) THEN 1 ELSE 2 + below(range, 16, 2) END AS status,
        bits(range, 17) AS detail
    FROM range(first_row, end_row)
), placed AS (
    SELECT *, area_of(place) AS area_code FROM draws
)
SELECT
    -- Report numbers repeat now and then.
    100100000 + n - (n % 50 = 49)::INTEGER AS "DR_NO",
    written_date(least(DATE '2023-12-31', occurred + [0, 0, 0, 0, 1, 2, 9, 75][1 + (detail >> 29)])) AS "Date Rptd",
    written_date(occurred) AS "DATE OCC",
    padded(clock, greatest(time_width, length(clock::VARCHAR))::INTEGER) AS "TIME OCC",
    padded(area_code, 2) AS "AREA",
    getvariable('divisions')[area_code] AS "AREA NAME",
    padded(area_code * 100 + place % 100, 4) AS "Rpt Dist No",
    (1 + offence % 2)::INTEGER AS "Part 1-2",
    (110 + offence * 70)::INTEGER AS "Crm Cd",
    getvariable('offences')[offence] AS "Crm Cd Desc",
    CASE WHEN has_victim THEN padded(100 + detail % 1900, 4) || ' ' || padded(300 + detail % 151, 4) END AS "Mocodes",
    CASE WHEN has_victim THEN 12 + detail % 67 ELSE 0 END::INTEGER AS "Vict Age",
    CASE WHEN has_victim THEN ['M', 'F', 'M', 'F', 'X'][1 + detail % 5] END AS "Vict Sex",
    CASE WHEN fixed THEN 'W' WHEN has_victim THEN pick_skewed(n, 18, [
        'H', 'H', 'W', 'W', 'B', 'H', 'B', 'O', 'X', 'W', 'A', 'K', 'F', 'C', 'J', 'V', 'I', 'Z', 'P', 'U', 'D', 'G',
        'L', 'S', '-'
    ]) END AS "Vict Descent",
    100 + premise AS "Premis Cd",
    getvariable('premises')[premise] AS "Premis Desc",
    getvariable('weapon_codes')[weapon] AS "Weapon Used Cd",
    getvariable('weapons')[weapon] AS "Weapon Desc",
    ['IC', 'AO', 'AA'][status] AS "Status",
    ['Invest Cont', 'Adult Other', 'Adult Arrest'][status] AS "Status Desc",
    (110 + offence * 70)::INTEGER AS "Crm Cd 1",
    CASE WHEN detail % 14 = 0 THEN 998 END AS "Crm Cd 2",
    CASE WHEN detail % 518 = 0 THEN 998 END AS "Crm Cd 3",
    CASE WHEN detail % 15022 = 0 THEN 998 END AS "Crm Cd 4",
    (1 + place % 97) * 100 || ' ' || rpad(getvariable('streets')[1 + place % 13], 29, ' ') || 'ST' AS "LOCATION",
    CASE WHEN detail % 6 = 0 THEN getvariable('streets')[1 + place % 11] END AS "Cross Street",
    CASE WHEN located < 1 THEN NULL WHEN located < 5 THEN 0 ELSE latitude(place) END AS "LAT",
    CASE WHEN located < 1 THEN NULL WHEN located < 5 THEN 0 ELSE longitude(place) END AS "LON"
FROM placed;
