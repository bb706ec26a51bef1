// The SIMD back end.

import type { Kernel } from "../kernel.js";
import { borrowRows } from "./arena.js";
import { classify } from "./classify.js";
import { combineBits, countBits, packResults } from "./compare/bitmap.js";
import { compareNumbers } from "./compare/numbers.js";
import { compare, compareFields, comparePattern } from "./compare/text.js";
import { copyField, fillField, fillMasked, fillVarying, prepareReplicate, replicate } from "./fill.js";
import { project } from "./project.js";

/** Usable once `stagingArena` has succeeded. */
export const simdKernel: Kernel = {
  backend: "simd",
  replicate,
  prepareReplicate,
  fillField,
  fillMasked,
  fillVarying,
  copyField,
  compare,
  comparePattern,
  compareFields,
  compareNumbers,
  packResults,
  combineBits,
  countBits,
  classify,
  borrowRows,
  project,
};
