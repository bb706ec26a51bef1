// Which programs get the SIMD kernels for variable tables.

import { afterAll, expect, test } from "vitest";
import * as core from "../../bindings/core.ts";
import { allocate, parseLayout, wrap } from "../../bindings/index.ts";
import { allocateBytes } from "../../bindings/kernel/backend.ts";
import { bringInVariableKernels, VARIABLE_KERNELS } from "../../bindings/kernel/variable-family.ts";
import { ibm, record } from "../support/helpers.js";

const layout = parseLayout(record("N PIC 9", "T PIC X OCCURS 0 TO 3 DEPENDING ON N", "Z PIC X"), ibm);
const records = () => Buffer.from("F1C1E94040F0C1404040".repeat(20), "hex");

afterAll(bringInVariableKernels);

test.each([
  ["a core batch", false, () => core.wrap(layout, records())],
  ["the main entry's wrap", true, () => wrap(layout, records())],
  ["the main entry's allocate", true, () => allocate(layout, 1)],
  ["the memory of an operation", true, () => allocateBytes(100, "auto")],
])("%s brings them in: %s", (_, isSimd, make) => {
  VARIABLE_KERNELS.simd = VARIABLE_KERNELS.js;
  make();
  expect(core.wrap(layout, records()).countWhere("Z = 'Z'")).toBe(20);
  expect(VARIABLE_KERNELS.simd !== VARIABLE_KERNELS.js).toBe(isSimd);
});
