-- All that is weighed of those who are in a block, as the JSON of a Candidate.
CREATE TABLE pieces AS
FROM (
  SELECT customer, profile FROM described
  UNION ALL BY NAME
  SELECT customer, created_at, identifier,
    if(list_contains(getvariable('timed_types'), type_of(identifier)), day_of(seen_at) || ' ' || identifier, NULL) AS seen
  FROM records
  UNION ALL BY NAME
  SELECT DISTINCT customer, concat(day_of(paid_at), ' paid') AS seen FROM paid
)
SEMI JOIN block_members USING (customer);

SELECT customer, concat(
  '{', any_value(profile), ',"createdAt":' || min(created_at),
  ',"identifiers":[', string_agg(to_json(identifier), ','), '],"seen":[', string_agg(to_json(seen), ','), ']}'
) AS candidate
FROM pieces GROUP BY customer HAVING count(profile) > 0
