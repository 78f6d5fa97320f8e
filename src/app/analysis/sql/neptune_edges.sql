-- Follows seen_again.sql, whose `step_1` holds the edges. That column is left out when no edge has it.
SET VARIABLE unused = (SELECT if(count(*) = 0, 'seen_again', '') FROM seen_again);

-- The id is that of edgeId() in store/format.ts.
SELECT COLUMNS(lambda name: name <> getvariable('unused'))
FROM (
  SELECT
    label || '-' || translate(left(base64(unhex(sha256(concat_ws(chr(0), label, customer, identifier)))), 22), '+/', '-_') AS "~id",
    customer AS "~from", identifier AS "~to", label AS "~label", first_seen, seen_again
  FROM (
    SELECT *, type_of(identifier) AS label FROM step_1 LEFT JOIN seen_again USING (customer, identifier)
    ORDER BY customer, identifier
  )
)
