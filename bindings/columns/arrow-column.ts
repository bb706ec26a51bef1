// A column of values in Apache Arrow's memory layout, as plain data.

/** What every `ArrowColumn` has. */
export interface ArrowColumnBase {
  /** How many values it has. */
  readonly length: number;
  readonly nullCount: number;
  /** A bit for each value, least significant first, which is 0 for a null. Without it, no value is null. */
  readonly validity?: Uint8Array;
}

/** The buffers of an `ArrowColumn`, by its type. */
export type ArrowBuffers =
  /** A date is days since 1970, and a time is milliseconds since midnight. */
  | { readonly type: "int32" | "date" | "time"; readonly values: Int32Array }
  /** A timestamp is microseconds since 1970, in no time zone. */
  | { readonly type: "int64" | "timestamp"; readonly values: BigInt64Array }
  | { readonly type: "float32"; readonly values: Float32Array }
  | { readonly type: "float64"; readonly values: Float64Array }
  /** Each unscaled value is 4 or 8 words of two's complement, least significant first. */
  | {
      readonly type: "decimal128" | "decimal256";
      readonly precision: number;
      readonly scale: number;
      readonly values: Uint32Array;
    }
  /** A bit for each value. */
  | { readonly type: "bool"; readonly values: Uint8Array }
  /** Value i is the bytes from `offsets[i]` up to `offsets[i + 1]`. */
  | { readonly type: "utf8"; readonly offsets: Int32Array; readonly values: Uint8Array }
  | { readonly type: "binary"; readonly offsets: Int32Array; readonly values: Uint8Array }
  /** Value i is the elements from `offsets[i]` up to `offsets[i + 1]`. */
  | { readonly type: "list"; readonly offsets: Int32Array; readonly elements: ArrowColumn }
  | { readonly type: "struct"; readonly fields: ArrowColumns };

/** One field of many records, in buffers that any Arrow library takes with no copy. */
export type ArrowColumn = ArrowColumnBase & ArrowBuffers;

/** Columns by name, in the order declared. */
export type ArrowColumns = Readonly<Record<string, ArrowColumn>>;

export type LeafType = Exclude<ArrowColumn["type"], "list" | "struct">;

export type Utf8Column = ArrowColumn & { readonly type: "utf8" };

/** The bytes of one value, for the types that have a whole and fixed number of them. */
export const VALUE_BYTES: Readonly<Record<Exclude<LeafType, "bool" | "utf8" | "binary">, number>> = {
  int32: 4,
  date: 4,
  time: 4,
  float32: 4,
  int64: 8,
  timestamp: 8,
  float64: 8,
  decimal128: 16,
  decimal256: 32,
};
