// A folder of parts as one input.

import { mkdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import * as types from "@uwdata/flechette";
import { expect, test } from "vitest";
import { encodeFile } from "../../../dist/node.js";
import { ipcOf, parquetOf } from "../../formats/files.js";
import { record, scratchFolder } from "../../support/helpers.js";

const folder = scratchFolder();
const SOURCE = folder.write("r.cpy", record("A PIC X(4)", "B PIC 9"));
const OUT = folder.file("out.dat");
const SPARK = "-0a1b2c3d-0000-4000-8000-123456789abc-c000.csv";

function partsIn(name, parts) {
  mkdirSync(folder.file(name));
  for (const [part, content] of Object.entries(parts)) folder.write(join(name, part), content);
  return folder.file(name);
}

async function encodedFolder(path, options) {
  const summary = await encodeFile(SOURCE, path, { out: OUT, codePage: "latin1", jobs: 1, ...options });
  return { text: readFileSync(OUT, "latin1"), summary };
}

test("parts are read in the order of their names, each by its own head, on any number of threads", async () => {
  const path = partsIn("mixed", {
    _SUCCESS: "",
    ".part.1.csv.crc": "x",
    "part.1.csv": `A,B\n${"a,1\n".repeat(500)}long one,2\n`,
    "part.2.csv": "",
    "part.3.csv": "B;A\n3;c\n",
    "part.9.jsonl": '{"A":"d","B":4}\n',
    "part.10.parquet": parquetOf(ipcOf({ b: [types.int32(), [5, 66]] })),
  });
  const rejects = folder.file("rejects.jsonl");
  for (const jobs of [1, 2]) {
    const { text, summary } = await encodedFolder(path, { jobs, onInvalid: "reject", rejects });
    expect(text).toBe(`${"a   1".repeat(500)}c   3d   4    5`);
    expect(summary).toMatchObject({ read: 505, written: 503, rejected: 2, warnings: [] });
    expect(readFileSync(rejects, "utf8").trimEnd().split("\n").map(JSON.parse)).toMatchObject([
      { file: join(path, "part.1.csv"), line: 502 },
      { file: join(path, "part.10.parquet"), row: 2 },
    ]);
  }
  await expect(encodedFolder(path)).rejects.toMatchObject({ file: join(path, "part.1.csv"), line: 502, item: "A" });
});

test("in a part with Spark's name, two backslashes within quotes are one", async () => {
  const rows = 'A,B\n"a,\\\\",1\n';
  expect((await encodedFolder(partsIn("spark", { [`part-00000${SPARK}`]: rows }))).text).toBe("a,\\ 1");
  expect((await encodedFolder(partsIn("other", { "part-00000.csv": rows }))).text).toBe("a,\\\\1");
});
