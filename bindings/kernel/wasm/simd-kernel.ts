import type { Kernel } from "../kernel.js";
import { combineBits, countBits, packResults } from "./bitmap.js";
import { classify } from "./classify.js";
import { compare, compareFields, compareNumbers, comparePattern } from "./compare.js";
import { sortKeys, writeKeys } from "./sort.js";
import { fillField, fillMasked, moveField, replaceByte, replicate } from "./write.js";

/** Usable once `stagingArena` has succeeded. */
export const simdKernel: Kernel = {
  backend: "simd",
  replicate,
  fillField,
  fillMasked,
  moveField,
  replaceByte,
  compare,
  comparePattern,
  compareFields,
  compareNumbers,
  packResults,
  combineBits,
  countBits,
  classify,
  writeKeys,
  sortKeys,
};
