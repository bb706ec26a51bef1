"""Opens each file in a dataframe tool, and saves it again as that tool does by default. Prints each one's error."""

import json
import sys

import pandas as pd
import polars as pl
import pyarrow.csv
import pyarrow.feather
import pyarrow.parquet
from local_spark import local_spark


def with_index(frame):
    """Once rows have been chosen or sorted, pandas saves their old numbers too."""
    return frame.set_axis([3 * index + index % 2 for index in range(len(frame))])


def with_categories(frame):
    return frame.with_columns(pl.col(pl.String).cast(pl.Categorical))


def ways(spark):
    return {
        "pyarrow parquet": lambda a, b: pyarrow.parquet.write_table(pyarrow.parquet.read_table(a), b),
        "pyarrow arrow": lambda a, b: pyarrow.feather.write_feather(pyarrow.feather.read_table(a), b),
        "pyarrow csv": lambda a, b: pyarrow.csv.write_csv(pyarrow.csv.read_csv(a), b),
        "pyarrow-zstd arrow": lambda a, b: pyarrow.feather.write_feather(pyarrow.feather.read_table(a), b, "zstd"),
        "polars parquet": lambda a, b: pl.read_parquet(a).write_parquet(b),
        "polars arrow": lambda a, b: pl.read_ipc(a).write_ipc(b),
        "polars csv": lambda a, b: pl.read_csv(a).write_csv(b),
        "polars jsonl": lambda a, b: pl.read_ndjson(a).write_ndjson(b),
        "polars-categorical arrow": lambda a, b: with_categories(pl.read_ipc(a)).write_ipc(b),
        "polars-categorical parquet": lambda a, b: with_categories(pl.read_parquet(a)).write_parquet(b),
        "pandas parquet": lambda a, b: with_index(pd.read_parquet(a)).to_parquet(b),
        "pandas arrow": lambda a, b: pd.read_feather(a).to_feather(b),
        "pandas csv": lambda a, b: pd.read_csv(a).to_csv(b),
        "pandas jsonl": lambda a, b: pd.read_json(a, lines=True).to_json(b, orient="records", lines=True),
        "spark parquet": lambda a, b: spark.read.parquet(a).write.parquet(b),
        "spark csv": lambda a, b: spark.read.csv(a, header=True, escape='"').write.csv(b, header=True),
        "spark jsonl": lambda a, b: spark.read.json(a).write.json(b),
    }


def error_of(save, before, after):
    try:
        save(before, after)
    except Exception as error:
        return str(error)[:300]
    return None


with local_spark() as spark:
    print(json.dumps([error_of(ways(spark)[way], *files) for way, *files in json.load(sys.stdin)]))
