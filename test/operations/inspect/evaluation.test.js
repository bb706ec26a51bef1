// `inspect` on generated files. FIGURATIVE_CASES is how many, and FIGURATIVE_SEED where their seeds start.

import { expect, test } from "vitest";
import { caseCount } from "../../support/generator.js";
import { outcomeOf } from "./evaluation.js";
import { generatedFile } from "./files.js";

// Other properties count their cases in records, and are run with far more than would ever end here.
const COUNT = Math.min(2000, caseCount(40));
const FIRST_SEED = Number(process.env.FIGURATIVE_SEED ?? 0);

test("its flags give the true values for 95% of the files, and it is wrong without a doubt for under 1%", {
  timeout: 5000 * COUNT,
}, async () => {
  const labels = { right: [], unsure: [], wrong: [] };
  for (let seed = FIRST_SEED; seed < FIRST_SEED + COUNT; seed++) {
    const file = generatedFile(seed);
    labels[(await outcomeOf(file)).outcome].push(file.label);
  }
  const { right, unsure, wrong } = labels;
  if (process.env.FIGURATIVE_CASES)
    process.stderr.write(`of ${COUNT}: ${right.length} right, ${unsure.length} unsure, ${wrong.length} wrong\n`);
  expect(right.length / COUNT, unsure.join("\n")).toBeGreaterThanOrEqual(0.95);
  expect(wrong.length / COUNT, wrong.join("\n")).toBeLessThan(0.01);
});

test.each([
  ["a first record that looks like a header", 80391],
  ["a last record that looks like a trailer", 80818],
  ["margins that outweigh the records", 80528],
])("no record is passed over without a doubt: %s", async (_, seed) => {
  expect((await outcomeOf(generatedFile(seed))).outcome).not.toBe("wrong");
});
