"""Reads with the data source as each case says, and prints the rows or the error of each."""

import json
import sys
from pathlib import Path

from local_spark import local_spark

# On the driver's path alone: executors must get the code with their tasks.
sys.path.append(str(Path(__file__).parents[2] / "drivers"))
from figurative_spark import FigurativeDataSource  # noqa: E402


def read(spark, path, options):
    try:
        frame = spark.read.format("figurative").options(**options).load(path)
        rows = [row.asDict(True) for row in frame.selectExpr("*", "spark_partition_id() AS part").collect()]
        parts = {row.pop("part") for row in rows}
        return {"schema": frame.schema.simpleString(), "partitions": len(parts), "rows": rows}
    except Exception as error:
        return {"error": str(error)}


with local_spark() as spark:
    spark.dataSource.register(FigurativeDataSource)
    print(json.dumps({name: read(spark, *case) for name, case in json.load(sys.stdin).items()}, default=str))
