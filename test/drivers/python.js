// Runs a script beside this file with the Python that has Spark and the dataframe tools.

import { join } from "node:path";
import { ROOT, run } from "../support/helpers.js";
import { TOOLS } from "../support/needs.js";

export const NEEDS_TOOLS = "Spark, pyarrow, Polars and pandas (.ci/tools.yml)";

/** The script gets `input` as JSON, and its last line is its answer. */
export function runPython(script, cwd, input) {
  const python = join(TOOLS, "bin/python");
  const env = {
    ...process.env,
    JAVA_HOME: join(TOOLS, "lib/jvm"),
    PYSPARK_PYTHON: python,
    PYTHONDONTWRITEBYTECODE: "1",
    SPARK_LOCAL_IP: "127.0.0.1",
  };
  const words = [join(ROOT, "test/drivers", script)];
  const { status, stdout, stderr } = run(python, words, { cwd, env, input: JSON.stringify(input) });
  if (status !== 0) throw new Error(stderr.slice(-4000));
  return JSON.parse(stdout.trimEnd().split("\n").at(-1));
}
