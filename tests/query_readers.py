"""Read a query's workbook and typed Parquet with other programs, and compare each with the CSV of that query."""

import csv
import subprocess
from pathlib import Path

import duckdb
import pandas
import polars


def rows_of(path):
    with Path(path).open(newline="") as file:
        return list(csv.reader(file))[1:]


def as_text(rows):
    return [[str(value) for value in row] for row in rows]


profile = Path("office").resolve().as_uri()
office = ["soffice", f"-env:UserInstallation={profile}", "--headless"]
subprocess.run([*office, "--convert-to", "csv", "--outdir", "converted", "table.xlsx"], check=True, capture_output=True)
readers = {
    "DuckDB": duckdb.sql("SELECT * FROM 'table.parquet'").fetchall(),
    "Polars": polars.read_parquet("table.parquet").rows(),
    "pandas": pandas.read_parquet("table.parquet").itertuples(index=False),
    "pandas on the workbook": pandas.read_excel("table.xlsx", dtype=object).itertuples(index=False),
    "LibreOffice": rows_of("converted/table.csv"),
}
for name, rows in readers.items():
    assert as_text(rows) == rows_of("table.csv"), name
    print(name)
