// Joins the columns of one block after another into buffers of Arrow's layout.

import { fail } from "../errors.js";
import { AS_TEXT, NULL } from "../kernel/columns/read.js";
import { bitmapLength, clearBit } from "../kernel/operands.js";
import type { ArrowColumn, ArrowColumnBase, ArrowColumns, LeafType } from "./arrow-column.js";
import type { BlockColumn, BlockStruct, ValueSource } from "./block-reader.js";
import { valueBytesOf } from "./leaf-column.js";
import type { LeafPlan } from "./plan.js";

const NULL_IN_EACH_BYTE = NULL * 0x01010101;
const MAX_OFFSET = 2 ** 31 - 1;
/** Text is seldom this much longer in the blocks to come than in those so far. */
const TEXT_MARGIN = 1.125;

type Values = Int32Array | BigInt64Array | Float32Array | Float64Array | Uint32Array | Uint8Array;
type ValuesClass = { new (buffer: ArrayBuffer, offset: number, length: number): Values; BYTES_PER_ELEMENT: number };

const VALUE_CLASSES: Readonly<Record<LeafType, ValuesClass>> = {
  int32: Int32Array,
  date: Int32Array,
  time: Int32Array,
  int64: BigInt64Array,
  timestamp: BigInt64Array,
  float32: Float32Array,
  float64: Float64Array,
  decimal128: Uint32Array,
  decimal256: Uint32Array,
  bool: Uint8Array,
  utf8: Uint8Array,
  binary: Uint8Array,
};

const NO_BYTES = /* @__PURE__ */ new Uint8Array(0);

/** Bytes that grow. */
class Store {
  bytes = NO_BYTES;

  constructor(private readonly filler = 0) {}

  /** `expected` is how many times `size` it is likely to grow to. */
  reserve(size: number, expected: number): Uint8Array<ArrayBuffer> {
    const old = this.bytes;
    if (size <= old.length) return old;
    if (size > MAX_OFFSET) fail("LIMIT_EXCEEDED", "a column would take more than 2 GiB; read a slice at a time");
    const wanted = Math.min(MAX_OFFSET, Math.max(size * expected, 1.5 * old.length));
    this.bytes = new Uint8Array(8 * Math.ceil(wanted / 8));
    if (this.filler) this.bytes.fill(this.filler);
    this.bytes.set(old);
    return this.bytes;
  }
}

interface Builder {
  /** `expected` is how many times the records so far, this block's included, are to be added in all. */
  add(expected: number): void;
  /** Views of the buffers. Later blocks start a new column in the same buffers. */
  finish(): ArrowColumn;
}

/** What leaves, lists and groups that may be null share: validity, and for some, offsets. */
class SourceBuilder {
  protected length = 0;
  /** The last offset. */
  protected end = 0;
  private nullCount = 0;
  private isValidityStale = false;
  private readonly validity = new Store(0xff);
  private readonly offsets = new Store();

  /** Nulls are few, so the flags are searched four at a time. */
  private readonly flagWords: Int32Array;

  constructor(protected readonly source: ValueSource) {
    const { buffer, byteOffset, length } = source.buffers.flags;
    this.flagWords = new Int32Array(buffer, byteOffset, length / 4);
  }

  addValidity(expected: number): void {
    const { level, buffers, seen } = this.source;
    const first = this.length;
    this.length += level.count;
    if (!(seen & NULL)) return;
    if (this.isValidityStale) this.validity.bytes.fill(0xff);
    this.isValidityStale = false;
    const bitmap = this.validity.reserve(bitmapLength(this.length), expected);
    const { flags } = buffers;
    const { count } = level;
    const { flagWords } = this;
    for (let word = 0; 4 * word < count; word++) {
      if (!(flagWords[word] & NULL_IN_EACH_BYTE)) continue;
      for (let index = 4 * word; index < 4 * word + 4 && index < count; index++) {
        if (!(flags[index] & NULL)) continue;
        clearBit(bitmap, first + index);
        this.nullCount++;
      }
    }
  }

  /** The block's own offsets are moved back, since the lists of one table share them. */
  protected addOffsets(expected: number): void {
    const { level, workspace, buffers } = this.source;
    const own = buffers.offsets.subarray(1, level.count + 1);
    const { buffer } = this.offsets.reserve(4 * (this.length + level.count + 1), expected);
    const base = this.end;
    this.end += buffers.offsets[level.count];
    workspace.moveOffsets(own, base);
    new Int32Array(buffer).set(own, this.length + 1);
    workspace.moveOffsets(own, -base);
  }

  protected finishOffsets(): Int32Array {
    return new Int32Array(this.offsets.reserve(4, 1).buffer, 0, this.length + 1);
  }

  finishBase(): ArrowColumnBase {
    const { length, nullCount } = this;
    this.length = 0;
    this.end = 0;
    this.nullCount = 0;
    if (nullCount === 0) return { length, nullCount };
    this.isValidityStale = true;
    const validity = this.validity.reserve(bitmapLength(length), 1).subarray(0, bitmapLength(length));
    if (length % 8) validity[validity.length - 1] &= (1 << (length % 8)) - 1;
    return { length, nullCount, validity };
  }
}

function packBits(bytes: Uint8Array): Uint8Array {
  const bitmap = new Uint8Array(bitmapLength(bytes.length));
  for (let index = 0; index < bytes.length; index++) bitmap[index >>> 3] |= bytes[index] << (index & 7);
  return bitmap;
}

class LeafBuilder extends SourceBuilder implements Builder {
  private readonly values = new Store();
  private readonly valueBytes: number;
  private size = 0;

  constructor(
    source: ValueSource,
    private readonly plan: LeafPlan,
  ) {
    super(source);
    this.valueBytes = valueBytesOf(plan, {});
  }

  add(expected: number): void {
    const { level, buffers } = this.source;
    const isText = this.valueBytes === AS_TEXT;
    const size = isText ? buffers.offsets[level.count] : level.count * this.valueBytes;
    const values = this.values.reserve(this.size + size, isText ? TEXT_MARGIN * expected : expected);
    values.set(buffers.values.subarray(0, size), this.size);
    this.size += size;
    if (isText) this.addOffsets(expected);
    this.addValidity(expected);
  }

  finish(): ArrowColumn {
    const { type, precision, scale } = this.plan;
    const Values = VALUE_CLASSES[type];
    const values = new Values(this.values.bytes.buffer, 0, this.size / Values.BYTES_PER_ELEMENT);
    this.size = 0;
    const buffers = {
      ...(type.startsWith("decimal") && { precision, scale }),
      ...(this.valueBytes === AS_TEXT && { offsets: this.finishOffsets() }),
      values: type === "bool" ? packBits(values as Uint8Array) : values,
    };
    return { type, ...this.finishBase(), ...buffers } as ArrowColumn;
  }
}

class ListBuilder extends SourceBuilder implements Builder {
  constructor(
    source: ValueSource,
    private readonly elements: Builder,
  ) {
    super(source);
  }

  add(expected: number): void {
    this.addOffsets(expected);
    this.addValidity(expected);
    this.elements.add(expected);
  }

  finish(): ArrowColumn {
    const offsets = this.finishOffsets();
    return { type: "list", ...this.finishBase(), offsets, elements: this.elements.finish() };
  }
}

export class StructBuilder implements Builder {
  length = 0;
  private readonly members: readonly (readonly [string, Builder])[];
  private readonly presence?: SourceBuilder;

  constructor(private readonly block: BlockStruct) {
    this.presence = block.presence && new SourceBuilder(block.presence);
    this.members = block.members.map(({ name, column }) => [name, builderOf(column)]);
  }

  add(expected: number): void {
    this.length += this.block.level.count;
    this.presence?.addValidity(expected);
    for (const [, builder] of this.members) builder.add(expected);
  }

  finish(): ArrowColumn {
    const base = this.presence?.finishBase() ?? { length: this.length, nullCount: 0 };
    return { type: "struct", ...base, fields: this.finishMembers() };
  }

  finishMembers(): ArrowColumns {
    this.length = 0;
    return Object.fromEntries(this.members.map(([name, builder]) => [name, builder.finish()]));
  }
}

function builderOf(column: BlockColumn): Builder {
  if (column.kind === "struct") return new StructBuilder(column);
  if (column.kind === "leaf") return new LeafBuilder(column.source, column.plan);
  return new ListBuilder(column.source, builderOf(column.element));
}
