"""Writes graph_customers from checkout details with Splink: python splink_rival.py SOURCE OUT_FILE HUB_LIMIT"""

import sys

import duckdb
import splink.comparison_library as compare
from splink import DuckDBAPI, Linker, SettingsCreator, block_on
from splink.clustering import cluster_pairwise_predictions_at_threshold

source, out_file, hub_limit = sys.argv[1:]
db = duckdb.connect()
api = DuckDBAPI(db)
db.execute(
    r"""CREATE TABLE customers AS
    SELECT business_unit || '_' || customer_id AS id, business_unit, created_at::timestamptz AS created_at,
        lower(trim(first_name)) AS first_name, lower(trim(last_name)) AS last_name,
        regexp_extract(address, '^\d+') AS house_number, lower(regexp_replace(address, '^\d+\s*', '')) AS street, postcode,
        ['email:' || lower(trim(account_email)), 'phone:' || phone, 'card:' || card_fingerprint, 'device:' || device_id]
            AS identifiers
    FROM read_csv(?, all_varchar = true)""",
    [f"{source}/*.csv"],
)


def weighed(comparison, *chances):
    """Each level's chance among strangers is given, as Kindred's weights are, so that no time goes on training."""
    among_matches = [0.6, 0.39, 0.01] if len(chances) == 2 else [0.99, 0.01]
    return comparison.configure(m_probabilities=among_matches, u_probabilities=[*chances, 1 - sum(chances)])


settings = SettingsCreator(
    link_type="dedupe_only",
    unique_id_column_name="id",
    probability_two_random_records_match=1e-7,
    retain_matching_columns=False,
    blocking_rules_to_generate_predictions=[
        block_on("postcode", "house_number"),
        block_on("postcode", "substr(last_name, 1, 3)"),
        block_on("postcode", "substr(first_name, 1, 3)"),
        block_on("street", "house_number"),
        block_on("first_name", "last_name"),
    ],
    comparisons=[
        weighed(compare.JaroWinklerAtThresholds("first_name", 0.92), 1e-3, 1e-2),
        weighed(compare.JaroWinklerAtThresholds("last_name", 0.92), 1e-4, 1e-2),
        weighed(compare.LevenshteinAtThresholds("street", 2), 1e-4, 1e-2),
        weighed(compare.ExactMatch("house_number"), 1e-2),
        weighed(compare.LevenshteinAtThresholds("postcode", 1), 1e-4, 1e-2),
    ],
)
linker = Linker(api.register("customers"), settings, log_level="WARNING")
alike = linker.inference.predict(threshold_match_probability=0.99)
# Each holder of an identifier is paired with one other, which joins them all with the fewest edges.
db.execute(
    f"""CREATE TABLE pairs AS
    SELECT min_holder AS id_l, unnest(holders) AS id_r FROM (
        SELECT min(id) AS min_holder, list(id) AS holders
        FROM (SELECT id, unnest(identifiers) AS identifier FROM customers)
        GROUP BY identifier HAVING count(*) BETWEEN 2 AND ?)
    UNION ALL SELECT id_l, id_r FROM {alike.physical_name}""",
    [int(hub_limit)],
)
db.execute("CREATE VIEW nodes AS SELECT id FROM customers")
clusters = cluster_pairwise_predictions_at_threshold("nodes", "pairs", api, "id", "id_l", "id_r")
db.sql(
    f"""SELECT id, business_unit, created_at,
        first(id) OVER cluster AS root_in_cluster,
        row_number() OVER cluster AS nth_in_cluster,
        count(*) OVER (PARTITION BY cluster_id) AS cluster_size,
        row_number() OVER (PARTITION BY cluster_id, business_unit ORDER BY created_at, id) > 1
            AS is_duplicate_in_business_unit
    FROM customers JOIN {clusters.physical_name} USING (id)
    WINDOW cluster AS (PARTITION BY cluster_id ORDER BY created_at, id)"""
).write_csv(out_file)
