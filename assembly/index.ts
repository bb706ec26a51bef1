// Preconditions of every kernel: the bridge has checked all ranges, and at least 32 readable bytes follow each of
// them. A kernel may read those bytes but never writes them. Nothing is allocated and there is no static data,
// because the caller's records start at address 0.

export { combineBits, countBits, packResults } from "./bitmap";
export { classify, markAbsent, packValidity, tally } from "./classify";
export { compareCyclic, compareFields, compareRanges } from "./compare";
export { compareNumbers, compareSmallNumber } from "./compare-numbers";
export { binaryKeys, decimalKeys, textKeys } from "./keys";
export { blendFields, copyFields, replaceByte } from "./move";
export { replicate } from "./replicate";
export { sortKeys } from "./sort";
