// The JS back end.

import type { Kernel } from "../kernel.js";
import { replicate } from "../single/repeat.js";
import { classify } from "./classify.js";
import { combineBits, countBits, packResults } from "./compare/bitmap.js";
import { compareNumbers } from "./compare/numbers.js";
import { compare, compareFields, comparePattern } from "./compare/text.js";
import { copyField, fillField, fillMasked, fillVarying, prepareReplicate } from "./fill.js";
import { project } from "./project.js";

export const jsKernel: Kernel = {
  backend: "js",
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
  borrowRows: (_, size) => new Uint8Array(size),
  project,
};
