"""Reads an analysis's Delta tables with delta-rs, and compares each cell with the same analysis in Parquet.

    pip install deltalake pyarrow
    kindred analyze SOURCE --out delta/ --format delta
    kindred analyze SOURCE --out parquet/ --format parquet
    python scripts/check-delta.py delta/ parquet/
"""

import sys
from pathlib import Path

import pyarrow.parquet
from deltalake import DeltaTable

delta, parquet = sys.argv[1].rstrip("/"), Path(sys.argv[2])
files = sorted(parquet.rglob("*.parquet"))
if not files:
    sys.exit(f"{parquet} holds no tables.")
for file in files:
    name = file.parent.relative_to(parquet)
    table = DeltaTable(f"{delta}/{name}")
    found = table.to_pyarrow_table(engine="datafusion")
    if not found.equals(pyarrow.parquet.read_table(file).cast(found.schema)):
        sys.exit(f"{name} differs.")
    times = [f"{field.name}: {field.type}" for field in found.schema if pyarrow.types.is_temporal(field.type)]
    print(f"{name}: version {table.version()}, {found.num_rows} rows", *times, sep=", ")
