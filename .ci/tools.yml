# The tools that our output is tested with, and the newer Node.
channels:
  - conda-forge
dependencies:
  - python=3.12
  - pyspark=4.1
  - openjdk=17
  - pyarrow
  - polars
  - pandas
  - nodejs=24
