-- Up to four genres for each movie, with the odd one repeated.
WITH drawn AS (
    SELECT
        slot, n,
        CASE WHEN is_tied_animation(slot) AND n = 0 THEN 'Animation' ELSE pick_skewed(slot * 4 + n, 50, [
            'Drama', 'Comedy', 'Thriller', 'Romance', 'Action', 'Horror', 'Crime', 'Documentary', 'Adventure',
            'Science Fiction', 'Family', 'Mystery', 'Fantasy', 'Animation', 'Foreign', 'Music', 'History', 'War',
            'Western', 'TV Movie'
        ]) END AS genre
    FROM known_slots, range(4) AS numbers(n)
    WHERE n < CASE WHEN slot < 3 THEN 2 ELSE pick(slot, 51, [0, 1, 1, 1, 1, 1, 2, 2, 2, 2, 3, 3, 3, 3, 4, 4]) END
)
SELECT movie_id(slot) AS movie_id, genre
FROM drawn
QUALIFY n = min(n) OVER (PARTITION BY slot, genre) OR chance(slot, 52, 0.1)
ORDER BY slot, n
