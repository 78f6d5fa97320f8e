-- What files or the graph are read into. Times are epoch milliseconds, and money is decimal text.

-- A row for each time that a customer was seen, alone or with one identifier.
CREATE TABLE records (
  customer VARCHAR, created_at BIGINT, checkout_success BOOLEAN, identifier VARCHAR, first_seen BIGINT,
  seen_at BIGINT
);
-- Each name and address as a customer gave it, and the times at which they completed payments.
-- `keys` are the sighting's blocks, if its row was read with them.
CREATE TABLE sightings (customer VARCHAR, sighting VARCHAR, keys VARCHAR);
CREATE TABLE paid (customer VARCHAR, paid_at BIGINT);

-- What rules, the policy's `blocked` and `similar` say.
CREATE TABLE cuts (customer VARCHAR, identifier VARCHAR);
CREATE TABLE identifier_flags (identifier VARCHAR, is_ignored BOOLEAN, is_linked BOOLEAN, comparison VARCHAR);

-- Each payment once.
CREATE TABLE payments (
  payment BIGINT, sender VARCHAR, receiver VARCHAR, amount VARCHAR, currency VARCHAR,
  event_time BIGINT, store_id VARCHAR, is_completed BOOLEAN
);
CREATE TABLE items (payment BIGINT, product_id VARCHAR, category VARCHAR, quantity VARCHAR, revenue VARCHAR);

CREATE MACRO business_unit_of(id) AS split_part(id, '_', 1);
CREATE MACRO local_id_of(id) AS substr(id, strpos(id, '_') + 1);
CREATE MACRO type_of(identifier) AS split_part(identifier, ':', 1);
CREATE MACRO day_of(moment) AS floor(moment / 86400000)::BIGINT;
CREATE MACRO iso_time(moment) AS strftime(moment, '%Y-%m-%dT%H:%M:%S.%gZ');
CREATE MACRO hours_since(moment) AS date_diff('hour', if(moment > getvariable('now'), getvariable('now'), moment), getvariable('now'));
