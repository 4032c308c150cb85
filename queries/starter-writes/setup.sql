-- Runs before each execution, and is not timed. The table is made in a scratch database.
CREATE TABLE target USING delta AS SELECT * FROM orders
