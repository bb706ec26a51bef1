import type { Kernel } from "../kernel.js";
import { combineBits, countBits, packResults } from "./bitmap.js";
import { classify } from "./classify.js";
import { compare, compareFields, comparePattern } from "./compare.js";
import { writeKeys } from "./keys.js";
import { compareNumbers } from "./numbers.js";
import { sortKeys } from "./sort.js";
import { fillField, fillMasked, moveField, replaceByte, replicate } from "./write.js";

export const jsKernel: Kernel = {
  backend: "js",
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
