-- Movies sit in numbered slots. Every eleventh slot is rated but has no row in movies.csv.
SET VARIABLE slots = gently_scaled(49500, 550);
CREATE MACRO movie_id(slot) AS (2 + slot * 4)::INTEGER;
CREATE VIEW known_slots AS SELECT range AS slot FROM range(getvariable('slots')) WHERE range % 11 <> 10;

-- Scatters the most rated movies over the ids. Place 0, the most rated of all, is slot 0.
CREATE MACRO slot_at(place) AS place * 1000003 % getvariable('slots');

-- Two Animation movies of 1995 that tie on revenue.
CREATE MACRO is_tied_animation(slot) AS slot IN (1, 2);

SET VARIABLE title_words = [
    'Night', 'River', 'Last', 'Summer', 'Shadow', 'Garden', 'Iron', 'Silent', 'Crossing', 'Winter', 'Promise',
    'Stranger', 'Harbour', 'Paper', 'Golden', 'Storm', 'Echo', 'Island', 'Letters', 'Wolf', 'Orchard', 'Signal',
    'Café', 'Mañana', 'Straße', 'Θάλασσα', 'Зима', '東京', 'Widow''s', 'Love, Again', '"Lucky"', 'Either/Or'
];
SET VARIABLE summary_words = [
    'the', 'a', 'and', 'of', 'to', 'with', 'their', 'young', 'family', 'after', 'discovers', 'between', 'against',
    'town,', 'secret', 'returns', 'detective', 'journey', 'daughter', 'however,', 'friendship', 'war.', 'escape',
    'mysterious', 'brother''s', 'village', 'finally', 'stranger', 'home.', 'threatens', 'forgotten', 'musician',
    'café', 'naïve', 'São', 'Zürich', '"impossible"', 'καλοκαίρι', 'and/or', '—'
];

CREATE VIEW movie_facts AS
SELECT
    slot,
    movie_id(slot) AS id,
    CASE
        WHEN slot IN (slot_at(0), slot_at(50)) THEN 'Cesare deve morire'
        ELSE array_to_string(
            [pick(slot * 4 + w, 1, getvariable('title_words')) FOR w IN range(1 + below(slot, 2, 4))], ' ')
    END AS title,
    CASE
        WHEN chance(slot, 3, 0.02) THEN NULL
        WHEN chance(slot, 4, 0.002) THEN ' '
        ELSE array_to_string(
            [pick_skewed(slot * 128 + w, 5, getvariable('summary_words')) FOR w IN range(8 + below(slot, 6, 88))],
            ' ') || CASE WHEN chance(slot, 7, 0.01) THEN '  More to come. ' ELSE '' END
    END AS summary,
    CASE
        WHEN is_tied_animation(slot) THEN 1995
        WHEN NOT chance(slot, 8, 0.004) THEN 2017 - floor(fraction(slot, 9) * fraction(slot, 10) * 110)
    END::INTEGER AS year,
    CASE WHEN NOT chance(slot, 11, 0.01) THEN 60 + below(slot, 12, 50) + below(slot, 13, 50) END::DOUBLE AS duration,
    -- Most movies that report a cost report a revenue too.
    CASE WHEN below(slot, 14, 100) < 19 THEN (1 + below(slot, 15, 40) * below(slot, 16, 50)) * 100000 ELSE 0 END AS cost,
    CASE
        WHEN is_tied_animation(slot) THEN 373554000
        WHEN slot % 1500 = 5 THEN 2200000000 + below(slot, 17, 600000000)
        WHEN below(slot, 14, 100) BETWEEN 7 AND 22 THEN 1000 + below(slot, 17, 20000) * below(slot, 18, 18000)
        ELSE 0
    END AS revenue,
    CASE
        WHEN chance(slot, 19, 0.005) THEN NULL
        WHEN chance(slot, 20, 0.01) THEN 0
        WHEN chance(slot, 21, 0.02) THEN 50
        ELSE floor(fraction(slot, 22) * fraction(slot, 23) * 40000000) / 1000000
    END::DOUBLE AS popularity
FROM known_slots;
