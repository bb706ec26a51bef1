// The names of the kernels that every arena has.

import type { Export } from "./module.js";

/** The exports of assembly/index.ts. */
export type Kernels = Record<
  | "prefetch"
  | "replicate"
  | "fillBytes"
  | "copyFields"
  | "blendFields"
  | "replaceByte"
  | "compareRanges"
  | "compareCyclic"
  | "compareFields"
  | "compareSmallNumber"
  | "comparePacked"
  | "packResults"
  | "combineBits"
  | "countBits"
  | "classify"
  | "markAbsent"
  | "tally"
  | "packValidity"
  | "stampFlagged"
  | "fillVarying",
  Export
>;
