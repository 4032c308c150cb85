-- Rows come in order of user, and the first users rate the most.
WITH draws AS (
    SELECT range::DOUBLE / scaled(26000000, 1000) AS progress, bits(range, 40) AS a, bits(range, 41) AS b
    FROM range(scaled(26000000, 1000))
), shaped AS (
    SELECT 1 + floor(progress * progress * scaled(270000, 20))::INTEGER AS user_id, a::DOUBLE / 4294967296 AS r, b
    FROM draws
)
SELECT
    user_id,
    movie_id(slot_at(floor((0.006::DOUBLE * r + 0.994::DOUBLE * (r * r * r) * (r * r * r)) * getvariable('slots'))::BIGINT))
        AS movie_id,
    -- Half stars, from two dice and how generous the user is.
    least(10, 1 + (b >> 29) + ((b >> 27) & 1) + ((user_id::BIGINT * 40503 >> 7) & 3))::DOUBLE / 2 AS rating,
    830000000 + (b & 134217727) * 5 AS timestamp
FROM shaped
