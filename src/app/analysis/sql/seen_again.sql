-- The further days on which each edge was seen, so that a graph loaded from these files renews the same links.
CREATE OR REPLACE TABLE step_1 AS FROM holdings;

CREATE TABLE pieces AS
SELECT customer, identifier, day FROM days_seen('step_1') JOIN step_1 USING (customer, identifier)
WHERE day IS DISTINCT FROM day_of(epoch_ms(first_seen));

SELECT customer, identifier, string_agg(strftime(epoch_ms(day * 86400000), '%Y-%m-%d'), ' ' ORDER BY day) AS seen_again
FROM pieces GROUP BY customer, identifier
