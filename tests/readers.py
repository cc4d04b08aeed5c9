"""Read every stored table with DuckDB, pandas and Polars, and compare it with the JSON export beside it."""

import json
from pathlib import Path

import duckdb
import pandas
import polars

for export in sorted(Path().glob("*.json")):
    folder = f"data/derived/{export.stem}"
    expected = sorted(tuple(row.values()) for row in json.loads(export.read_text()))
    assert sorted(duckdb.sql(f"SELECT * FROM '{folder}/*.parquet'").fetchall()) == expected, folder
    assert sorted(pandas.read_parquet(folder).itertuples(index=False, name=None)) == expected, folder
    assert sorted(polars.read_parquet(f"{folder}/*.parquet").rows()) == expected, folder
    print(export.stem, len(expected))
