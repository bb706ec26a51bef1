// Input at and past the limits, in one process with a heap of 256 MB.

import { expect, test } from "vitest";
import { ROOT, run } from "../../support/helpers.js";

const PROGRAM = `
import { dialect, parseLayout } from "figurative";
import { encode } from "figurative/convert";

const rules = dialect("ibm", { codePage: "latin1" });
const MIB = 2 ** 20;
const pair = parseLayout("01 R. 05 A PIC X. 05 B PIC X.", rules);
const table = parseLayout("01 R. 05 T PIC X OCCURS 999999.", rules);
const list = (count, make) => Array.from({ length: count }, (_, index) => make(index + 1)).join();
const cases = {
  commas: [pair, () => "A,B\\n" + ",".repeat(4 * MIB) + "\\na,b\\n"],
  cells: [pair, () => "A,B\\n" + "x,".repeat(2 * MIB) + "\\n"],
  commasFirst: [pair, () => ",".repeat(4 * MIB) + "\\nA,B\\na,b\\n"],
  header: [pair, () => "A,B" + ",".repeat(4 * MIB) + "\\n"],
  longCell: [pair, () => "A,B\\n" + "é".repeat(7 * MIB) + ",b\\n"],
  keys: [pair, () => '{"A":"a","skip":[' + "{},".repeat(MIB) + "{}" + "]}", { ignoreColumns: ["skip"] }],
  someElements: [table, () => "T(1),T(999999)\\na,b\\n"],
  allElements: [table, () => list(999999, (at) => "T(" + at + ")") + "\\n" + list(999999, () => "x") + "\\n"],
  array: [table, () => '{"T":[' + list(999999, () => '"x"') + "]}"],
};
const outcomes = {};
for (const [name, [layout, make, options]] of Object.entries(cases)) {
  try {
    let size = 0;
    for await (const chunk of encode(layout, Buffer.from(make()), options)) size += chunk.length;
    outcomes[name] = size;
  } catch (error) {
    outcomes[name] = error.code;
  }
}
console.log(JSON.stringify(outcomes));
`;

test("each ends in records, or in an error that names a cause", () => {
  const { stdout, stderr } = run(process.execPath, ["--max-old-space-size=256", "--input-type=module"], {
    input: PROGRAM,
    cwd: ROOT,
  });
  expect(stderr).toBe("");
  expect(JSON.parse(stdout)).toEqual({
    commas: 2,
    cells: "SYNTAX",
    commasFirst: 2,
    header: "LIMIT_EXCEEDED",
    longCell: "TRUNCATED",
    keys: 2,
    someElements: 999_999,
    allElements: 999_999,
    array: 999_999,
  });
});
