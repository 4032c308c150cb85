-- Random draws from integer arithmetic and correctly rounded floating point alone,
-- so that a seed gives the same values on every machine, thread count and DuckDB version.

CREATE MACRO stir(x) AS (xor(x, x >> 15) * 73244475) & 4294967295;

-- 32 random bits for row n. Each use has its own stream number.
CREATE MACRO bits(n, stream) AS
    stir(stir((n::BIGINT * 40503 + (getvariable('seed') * 1000003 + stream * 2654435761)) & 4294967295));

-- A whole number from 0 to size - 1.
CREATE MACRO below(n, stream, size) AS (bits(n, stream) * size) >> 32;

-- From 0 up to 1.
CREATE MACRO fraction(n, stream) AS bits(n, stream)::DOUBLE / 4294967296;

CREATE MACRO chance(n, stream, share) AS below(n, stream, 1000) < share * 1000;
CREATE MACRO pick(n, stream, items) AS items[1 + below(n, stream, len(items))];

-- Favours the first items.
CREATE MACRO pick_skewed(n, stream, items) AS
    items[1 + floor(fraction(n, stream) * fraction(n, stream + 500) * len(items))::BIGINT];

-- The size of a big table, and of a small one, which shrinks less.
CREATE MACRO scaled(size, fewest) AS greatest(fewest, round(size * getvariable('scale')))::BIGINT;
CREATE MACRO gently_scaled(size, fewest) AS greatest(fewest, round(size * sqrt(getvariable('scale'))))::BIGINT;
