-- All that is weighed of those who are in a block, as the JSON of a Candidate.
CREATE TABLE people AS
SELECT customer, concat(
  '{', profile, ',"createdAt":' || created_at,
  ',"identifiers":', to_json(coalesce(identifiers, [])), ',"seen":', to_json(list_concat(days, paid)), '}'
) AS candidate
FROM (
  SELECT customer, min(created_at) AS created_at,
    list(identifier) FILTER (identifier IS NOT NULL) AS identifiers,
    list(concat(day_of(seen_at), ' ', identifier))
      FILTER (seen_at IS NOT NULL AND list_contains(getvariable('timed_types'), type_of(identifier))) AS days
  FROM records SEMI JOIN block_members USING (customer) SEMI JOIN described USING (customer) GROUP BY customer
)
JOIN described USING (customer)
LEFT JOIN (SELECT customer, list(DISTINCT concat(day_of(paid_at), ' paid')) AS paid FROM paid GROUP BY customer) USING (customer)
