// The operations by the names that a worker is told. Each is loaded only when it is run.

import type { Operation, Piece } from "../operations/operation.js";

export type OperationName = "init" | "scan" | "select" | "fill" | "sort" | "decode" | "table" | "encode" | "recode";

const OPERATIONS: Readonly<Record<OperationName, () => Promise<object>>> = {
  init: async () => (await import("../operations/init.js")).initializing,
  scan: async () => (await import("../operations/scan.js")).scanning,
  select: async () => (await import("../operations/select.js")).selecting,
  fill: async () => (await import("../operations/fill/fill.js")).filling,
  sort: async () => (await import("../operations/sort/sort.js")).sorting,
  decode: async () => (await import("../operations/decode/operation.js")).decoding,
  table: async () => (await import("../operations/decode/table.js")).tabulating,
  encode: async () => (await import("../operations/encode/operation.js")).encoding,
  recode: async () => (await import("../operations/recode/operation.js")).recoding,
};

/** As a driver sees it, which passes options, pieces and results on without looking at them. */
export function loadOperation(name: OperationName): Promise<Operation<object, Piece, unknown, object>> {
  return OPERATIONS[name]() as Promise<Operation<object, Piece, unknown, object>>;
}
