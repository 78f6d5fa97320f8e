-- Those who can be given a `similar` link. `profile` is their details and sightings, as the members of a JSON object.
CREATE TABLE described AS
SELECT customer, concat(
  '"id":', to_json(customer),
  ',"details":', json_merge_patch('{}', to_json(struct_pack(
    first_name, last_name, address, address_2, city, postcode, account_email, shopper_email
  ))),
  ',"sightings":[', sightings, ']'
) AS profile, sightings IS NOT NULL AS has_address
FROM details LEFT JOIN given USING (customer)
WHERE coalesce(sightings, account_email, shopper_email) IS NOT NULL;
DROP TABLE given;

CREATE VIEW holdings AS SELECT identifier, customer FROM records WHERE identifier IS NOT NULL;

-- The keys of someone who gave one name and address came with their row. The others' are still to be made.
CREATE TABLE filed AS
SELECT customer, keys FROM sightings
SEMI JOIN (SELECT customer FROM sightings GROUP BY customer HAVING count(*) = 1) USING (customer) WHERE keys IS NOT NULL;

SELECT '{' || profile || '}' FROM described ANTI JOIN filed USING (customer) WHERE has_address
