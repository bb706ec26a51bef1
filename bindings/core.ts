// The entry "figurative/core": fills and compares the records of a saved layout, in a small bundle.

export { FLAGS } from "./batch/classify.js";
export { compareBytes } from "./batch/compare-bytes.js";
export { dialect } from "./dialect.js";
export type { Dialect } from "./dialects/options.js";
export { FigurativeError } from "./errors.js";
export type { Layout } from "./layout/layout.js";
export { loadLayout } from "./layout/schema.js";
export { type CoreBatch, UNORDERED } from "./records/core-batch.js";
export { allocate, wrap } from "./records/core-create.js";
export { all, HIGH_VALUES, LOW_VALUES, literal, NULL, QUOTES, SPACES, ZERO } from "./rules/constants/constant.js";
