// Preconditions of every kernel: the bridge has checked all ranges, and at least 32 readable bytes follow each of
// them. A kernel may read those bytes but never writes them. Nothing is allocated and there is no static data,
// because the caller's records start at address 0.
//
// Hot loops are do-while loops, and so need count > 0. V8 moves an invariant out of a loop only if the body is sure to
// run; with a for loop it rebuilds every mask for every record.

export { classify, markAbsent, packValidity, tally } from "./classify/classify";
export { prefetch } from "./classify/prefetch";
export { combineBits, countBits, packResults } from "./compare/bitmap";
export { compareFields } from "./compare/fields";
export { compareSmallNumber } from "./compare/numbers";
export { comparePacked } from "./compare/packed";
export { compareCyclic, compareRanges } from "./compare/ranges";
export { blendFields, copyFields } from "./fill/move";
export { fillBytes, replicate } from "./fill/replicate";
export { fillVarying } from "./fill/varying";
