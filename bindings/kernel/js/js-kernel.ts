// The JS back end.

import type { Kernel } from "../kernel.js";
import { replicate } from "../single/repeat.js";
import { classify } from "./classify.js";
import { combineBits, countBits, packResults } from "./compare/bitmap.js";
import { compareNumbers } from "./compare/numbers.js";
import { compare, compareFields, comparePattern } from "./compare/text.js";
import { fillField, fillMasked, moveField, prepareReplicate, replaceByte } from "./fill.js";
import { writeKeys } from "./sort/keys.js";
import { sortKeys } from "./sort/radix.js";

export const jsKernel: Kernel = {
  backend: "js",
  replicate,
  prepareReplicate,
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
