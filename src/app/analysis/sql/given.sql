-- Each customer's sightings, as JSON objects with commas between.
CREATE TABLE pieces AS SELECT customer, sighting FROM sightings;

SELECT customer, string_agg(concat(
  '{', '"at":' || nullif(split_part(sighting, ' ', 1), '') || ',', '"details":', substr(sighting, strpos(sighting, ' ')), '}'
), ',') AS sightings
FROM pieces GROUP BY customer
