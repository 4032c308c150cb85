-- The arc over the chord between two points of a sphere: another route to what the haversine gives.
CREATE MACRO point(lat, lon) AS
  [cos(radians(lat)) * cos(radians(lon)), cos(radians(lat)) * sin(radians(lon)), sin(radians(lat))];
CREATE MACRO arc_km(a, b) AS 2 * 6371 * asin(list_distance(a, b) / 2);

CREATE TABLE armed AS
SELECT row_number() OVER () AS crime, * FROM crimes WHERE weapon IS NOT NULL AND abs(lat) + abs(lon) > 0;

CREATE VIEW pairs AS
SELECT crime, year, weapon, area, prec, division, arc_km(point(lat, lon), point(y, x)) AS km
FROM armed, stations
WHERE x + y IS NOT NULL;

CREATE VIEW responsible AS SELECT * FROM pairs WHERE area = prec;
CREATE VIEW nearest AS SELECT DISTINCT ON (crime) * FROM pairs ORDER BY crime, km, prec;
