"""Read every stored table with DuckDB, pandas and Polars, and compare it with the JSON export beside it."""

import json
from pathlib import Path

import duckdb
import pandas
import polars


def exported(rows):
    """The rows in order, with each stored list as the text that `export` gives for it."""

    def cell(value):
        is_list = hasattr(value, "__len__") and not isinstance(value, str)
        return " ".join(map(str, value)) if is_list else value

    return sorted(tuple(map(cell, row)) for row in rows)


for export in sorted(Path().glob("*.json")):
    folder = f"data/derived/{export.stem}"
    expected = sorted(tuple(row.values()) for row in json.loads(export.read_text()))
    assert exported(duckdb.sql(f"SELECT * FROM '{folder}/*.parquet'").fetchall()) == expected, folder
    assert exported(pandas.read_parquet(folder).itertuples(index=False, name=None)) == expected, folder
    assert exported(polars.read_parquet(f"{folder}/*.parquet").rows()) == expected, folder
    print(export.stem, len(expected))
