"""A Spark of two threads that listens on 127.0.0.1 alone."""

from contextlib import contextmanager

from pyspark.sql import SparkSession

SETTINGS = {
    "spark.driver.host": "127.0.0.1",
    "spark.driver.bindAddress": "127.0.0.1",
    "spark.ui.enabled": "false",
    "spark.ui.showConsoleProgress": "false",
    "spark.sql.session.timeZone": "UTC",
    # The queries are short, so the JVM's second compiler would only cost time.
    "spark.driver.extraJavaOptions": "-XX:TieredStopAtLevel=1",
}


@contextmanager
def local_spark():
    spark = SparkSession.builder.master("local[2]").config(map=SETTINGS).getOrCreate()
    spark.sparkContext.setLogLevel("OFF")
    jvm = spark.sparkContext._gateway.proc
    try:
        yield spark
    finally:
        spark.stop()
        jvm.kill()
