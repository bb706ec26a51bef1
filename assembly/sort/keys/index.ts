// The kernels that write sort keys and order them.

export { binaryKeys, digitKeys, textKeys } from "./parts";
export { sortKeys } from "./radix";
