// The kernels that turn a field of many records into a column. Rarer kinds of field have modules in the folders below.

export { readBinaryNumbers } from "./binary";
export { markControls } from "./controls";
export { readFloats } from "./floats";
export { readIndicators } from "./indicators";
export { readNumbers } from "./numbers";
export { moveOffsets } from "./offsets";
export { listElements, sumCounts } from "./tables";
export { readText } from "./text";
