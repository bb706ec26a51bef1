// Preconditions of every kernel: the bridge has checked all ranges, and at least 32 readable bytes follow each of
// them. A kernel may read those bytes but never writes them. Nothing is allocated and there is no static data,
// because the caller's records start at address 0.
//
// Hot loops are do-while loops, and so need count > 0. V8 moves an invariant out of a loop only if the body is sure to
// run; with a for loop it rebuilds every mask for every record.

export { combineBits, countBits, packResults } from "./bitmap";
export { classify, markAbsent, packValidity, tally } from "./classify";
export { compareCyclic, compareRanges } from "./compare";
export { compareFields } from "./compare-fields";
export { compareNumbers, compareSmallNumber } from "./compare-numbers";
export { comparePacked } from "./compare-packed";
export { binaryKeys, decimalKeys, textKeys } from "./keys";
export { blendFields, copyFields, replaceByte } from "./move";
export { prefetch } from "./prefetch";
export { replicate } from "./replicate";
export { sortKeys } from "./sort";
