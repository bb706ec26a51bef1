// The main entry: everything that needs nothing from Node.

export type { BackendOption } from "./batch/backend-option.js";
export {
  type Classification,
  type ClassifyOptions,
  type FieldClassification,
  FLAGS,
  type Flag,
} from "./batch/classify.js";
export { compareBytes } from "./batch/compare-bytes.js";
export type { FillOptions } from "./batch/fill.js";
export type { InitializeMode, InitializeOptions } from "./batch/initialize.js";
export type { ThreadPool } from "./batch/pool.js";
export type { RepairOptions, RepairReport } from "./batch/repair.js";
export type { NormalizedKeys, SortKey } from "./batch/sort.js";
export type { Selection, WhereOption } from "./batch/where.js";
export type { ArrowBuffers, ArrowColumn, ArrowColumnBase, ArrowColumns } from "./columns/arrow-column.js";
export type { ReadColumnsOptions } from "./columns/read.js";
export type { RecordValue } from "./columns/read-record.js";
export type { WriteColumnsOptions } from "./columns/write/options.js";
export type { ColumnInput } from "./columns/write/write-columns.js";
export type { FieldInput, RecordInput, RecordOf } from "./columns/write/write-record.js";
export { type DialectOptions, dialect } from "./dialect.js";
export type { Context } from "./dialects/facts.js";
export type { Dialect, DialectName } from "./dialects/options.js";
export type { AlphabetEntry } from "./encoding/collation.js";
export type { Decimal } from "./encoding/decimal.js";
export { type Advice, type Diagnostic, type ErrorCode, FigurativeError } from "./errors.js";
export { type ByteSource, type ReadOptions, readBatches } from "./framing/read-batches.js";
export { type WriteOptions, writeBatches } from "./framing/write-batches.js";
export { type ConstantContext, item, resolveConstant } from "./item.js";
export type { Descriptor, ItemType } from "./items/descriptor.js";
export type { Backend, Order } from "./kernel/kernel.js";
export type { Category } from "./layout/images.js";
export type { Field, Layout } from "./layout/layout.js";
export { loadLayout } from "./layout/schema.js";
export type { Batch, MoveOptions, TypedRecords, TypeOptions } from "./records/batch.js";
export { type CoreBatch, type IntoOption, UNORDERED } from "./records/core-batch.js";
export { allocate, wrap } from "./records/create.js";
export type { AllocateOptions, WrapOptions } from "./records/memory.js";
export {
  all,
  type Constant,
  type ConstantInput,
  HIGH_VALUES,
  LOW_VALUES,
  literal,
  NULL,
  QUOTES,
  SPACES,
  type Value,
  ZERO,
} from "./rules/constants/constant.js";
export type { ResolvedConstant } from "./rules/contexts.js";
export type { Item, RawOption } from "./rules/prepared-item.js";
export type { MemberRequest, Resolver } from "./source/members.js";
export { type ParseOptions, parseLayout, parseLayouts, type SourceOptions } from "./source/parse.js";
