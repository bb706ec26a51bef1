// Suites that need more than Node say so when they skip. With FIGURATIVE_TEST_ALL set, as in .ci/run, they fail instead.

import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { describe } from "vitest";
import { ROOT } from "./helpers.js";

export const CORPUS = join(ROOT, "../shared/corpus");
export const RUNTIMES = join(ROOT, ".ci/runtimes/node_modules");
/** Debian's packages are for this one, whichever comes first on the path. */
export const PYTHON = "/usr/bin/python3";
/** The conda environment of .ci/tools.yml, which .ci/run makes. */
export const TOOLS = process.env.FIGURATIVE_TOOLS ?? join(ROOT, "build/tools");
const RUNS_ALL = Boolean(process.env.FIGURATIVE_TEST_ALL);

export const onPath = (name) =>
  process.env.PATH.split(delimiter)
    .map((folder) => join(folder, name))
    .find(existsSync);

const CHECKS = {
  cobc: () => /GnuCOBOL\) 3\.1\./.test(spawnSync("cobc", ["--version"]).stdout ?? ""),
  uconv: () => onPath("uconv") !== undefined,
  Chromium: () => onPath("chromium") !== undefined,
  "Bun, Deno and workerd (npm ci in .ci/runtimes)": () => existsSync(join(RUNTIMES, "miniflare")),
  "the corpus": () => existsSync(CORPUS),
  Dask: () => spawnSync(PYTHON, ["-c", "import distributed"]).status === 0,
  "Spark, pyarrow, Polars and pandas (.ci/tools.yml)": () => existsSync(join(TOOLS, "bin/pyspark")),
  Linux: () => process.platform === "linux",
  "FIGURATIVE_TEST_ALL=1": () => RUNS_ALL,
};

export function describeWith(need, title, body) {
  if (CHECKS[need]()) return describe(title, body);
  if (RUNS_ALL) throw new Error(`"${title}" needs ${need}, and may not skip`);
  process.stderr.write(`skipped: "${title}" needs ${need}\n`);
  return describe.skip(title, body);
}
