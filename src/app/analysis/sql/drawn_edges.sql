-- Each cluster's edges to what links it and to hubs, by member. Every member has one at least.
SELECT root, root_id, size, id AS customer, identifier, is_link,
  if(type_of(identifier) IN ('address', 'name_address'), typed, NULL) AS typed,
  min(ordinal) OVER (PARTITION BY root, identifier) AS first
FROM (
  SELECT DISTINCT ordinal, identifier, true AS is_link FROM links
  UNION ALL
  SELECT ordinal, identifier, false FROM link_states ANTI JOIN links USING (ordinal, identifier)
  WHERE is_hub AND type_links AND NOT is_ignored
)
JOIN linked_members USING (ordinal)
JOIN customers USING (ordinal)
LEFT JOIN typed_addresses USING (id)
WHERE nth <= getvariable('max_drawn_members')
ORDER BY root, ordinal, identifier
