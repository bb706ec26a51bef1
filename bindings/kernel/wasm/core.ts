// The names of the kernels that every arena has.

import type { Export } from "./module.js";

/** The exports of assembly/index.ts. */
export type Kernels = Record<
  | "prefetch"
  | "replicate"
  | "fillBytes"
  | "copyFields"
  | "blendFields"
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
  | "fillVarying",
  Export
>;
