-- Midnight on 1 January at +02:00 is still the year before in UTC, which catches a query that converts it.
SELECT
    id, title, summary,
    strftime(
        make_date(year, 1, 1) + CASE WHEN chance(slot, 30, 0.05) THEN 0 ELSE below(slot, 31, 365) END::INTEGER,
        '%Y-%m-%dT00:00:00.000+02:00'
    ) AS release,
    duration, cost, revenue, popularity
FROM movie_facts
ORDER BY id
