// Chooses how a leaf's column is filled: by a kernel, or value by value in JS.

import { rawStorage } from "../items/storage.js";
import { eachValue, noValueFlags, patternFlags, type ValueSink } from "../kernel/columns/each-value.js";
import {
  AS_TEXT,
  type FieldReader,
  NO_VALUE,
  NULL,
  type NumberField,
  type ReadField,
  type ValueBuffers,
  type Workspace,
} from "../kernel/columns/read.js";
import { numberReader } from "../kernel/js/columns/read.js";
import { type NumberFormat, PACKED, ZERO_FLAG } from "../kernel/kernel.js";
import { digitCapacity } from "../kernel/operands.js";
import { type LeafType, VALUE_BYTES } from "./arrow-column.js";
import { daysOf, microsecondsOf, millisecondsOf } from "./date-values.js";
import { leafReader } from "./leaf-value.js";
import { readFieldOf } from "./nulls.js";
import type { LeafPlan } from "./plan.js";

export interface ReadSettings {
  /** The flags of `classify` that make a null of what has a value. */
  readonly nullFlagsOf: (leaf: LeafPlan) => number;
  readonly trims: boolean;
  /** Every value as its text, whatever its type. */
  readonly asText?: boolean;
  /** A decimal with more digits than its precision has no value, as a file of typed columns cannot hold it. */
  readonly keepsPrecision?: boolean;
}

/** The longest text of a float, date or truth value: a hexadecimal float with no exponent. */
const MAX_OTHER_TEXT = 128;

/** A truth value takes a byte until its column is built. */
export function valueBytesOf({ type }: LeafPlan, { asText }: Pick<ReadSettings, "asText">): number {
  if (asText || type === "utf8") return AS_TEXT;
  return type === "bool" ? 1 : VALUE_BYTES[type];
}

export function mostBytesOf(leaf: LeafPlan, settings: Pick<ReadSettings, "asText">): number {
  const { valueKind, storage, precision } = leaf;
  const fixed = valueBytesOf(leaf, settings);
  if (fixed !== AS_TEXT) return fixed;
  // A number may have a sign, a zero before its point, the point, and a spare digit.
  if (valueKind === "number") return precision + 4;
  return valueKind === "text" ? 3 * storage.size : MAX_OTHER_TEXT;
}

function addTyped(type: LeafType, valueBytes: number, text: string, sink: ValueSink): void {
  const { view, size } = sink;
  if (type === "bool") view.setUint8(size, Number(text === "true"));
  else if (type === "float64") view.setFloat64(size, Number(text), true);
  else if (type === "date") view.setInt32(size, daysOf(text), true);
  else if (type === "time") view.setInt32(size, millisecondsOf(text), true);
  else if (type === "timestamp") view.setBigInt64(size, microsecondsOf(text), true);
  else sink.addInteger(BigInt(text.replace(".", "")), valueBytes);
}

/** The flags of the value at an offset, which it gives to `use` unless it is null. */
function leafJudge<Context>(
  { storage, valueKind }: LeafPlan,
  field: ReadField,
  trims: boolean,
  use: (text: string, context: Context) => boolean,
): (bytes: Uint8Array, at: number, context: Context) => number {
  const read = leafReader(storage, trims);
  const { nullFlags } = field;
  const isNumber = valueKind === "number" || valueKind === "float";
  // A group's sentinel leaves single bytes in an item of any class.
  const raw = readFieldOf(rawStorage(storage), 0, 0);
  return (bytes, at, context) => {
    const isEmpty = storage.prefix > 0 && read(bytes, at) === "";
    const sentinel = isEmpty ? 0 : patternFlags(field, bytes, at + storage.prefix, storage.size, nullFlags);
    if (sentinel) return sentinel;
    const text = read(bytes, at);
    if (isNumber && nullFlags & ZERO_FLAG && Number(text) === 0) return NULL;
    if (text !== undefined && use(text, context)) return 0;
    const flags = noValueFlags(field, bytes, at);
    return flags & NO_VALUE ? noValueFlags(raw, bytes, at) : flags;
  };
}

class LeafColumn {
  private readonly field: ReadField;
  private readonly valueBytes: number;

  constructor(
    private readonly workspace: Workspace,
    private readonly leaf: LeafPlan,
    private readonly settings: ReadSettings,
    private readonly buffers: ValueBuffers,
  ) {
    this.field = readFieldOf(leaf.storage, leaf.offset, settings.nullFlagsOf(leaf), leaf.valueKind === "text");
    this.valueBytes = valueBytesOf(leaf, settings);
  }

  reader(): FieldReader {
    const { workspace, leaf, field, buffers } = this;
    const { integer, float, descriptor, textClass } = leaf.storage;
    if (integer) return this.numberReader(integer.format);
    if (float && this.valueBytes !== AS_TEXT) return workspace.floatReader({ ...field, ...float }, buffers);
    const hasKernel = textClass === "alphanumeric" || textClass === "national";
    const isText = leaf.valueKind === "text" && descriptor.type !== "pointer";
    return isText && hasKernel ? this.textReader() : this.valueByValue();
  }

  private textReader(): FieldReader {
    const { page, prefix, textClass, rules } = this.leaf.storage;
    const isNational = textClass === "national";
    const characters = isNational ? undefined : page.characters;
    const { trims } = this.settings;
    const field = { ...this.field, prefix, trims, characters, littleEndian: rules.littleEndianNational };
    const byKernel = this.workspace.textReader(field, this.buffers);
    if (isNational || page.kind === "single-byte") return byKernel;
    // Most fields in a page of several bytes a character hold single bytes only.
    const inJs = this.valueByValue();
    return (items) => {
      const seen = byKernel(items);
      return seen & NO_VALUE ? inJs(items) : seen;
    };
  }

  private numberReader(format: NumberFormat): FieldReader {
    const { workspace, leaf, valueBytes, buffers } = this;
    const shift = leaf.scale - leaf.storage.scale;
    const hasSpare = format.kind === PACKED && leaf.storage.digits < digitCapacity(format);
    const isRefused = this.settings.keepsPrecision && leaf.type.startsWith("decimal");
    let spare: NumberField["spare"] = "none";
    if (hasSpare) spare = isRefused ? "refused" : "kept";
    const field = { ...this.field, format, valueBytes, scale: leaf.scale, shift, spare };
    const fitsKernel = valueBytes === AS_TEXT || leaf.precision + Number(hasSpare) <= 38;
    return fitsKernel ? workspace.numberReader(field, buffers) : numberReader(workspace.records, field, buffers);
  }

  private valueByValue(): FieldReader {
    const { leaf, field, valueBytes } = this;
    const { records } = this.workspace;
    const judge = leafJudge(leaf, field, this.settings.trims, (text, sink: ValueSink) => {
      if (valueBytes === AS_TEXT) return sink.addText(text);
      addTyped(leaf.type, valueBytes, text, sink);
      return true;
    });
    return eachValue(field, this.buffers, valueBytes, (at, sink) => judge(records, at, sink));
  }
}

export function leafColumnReader(
  workspace: Workspace,
  leaf: LeafPlan,
  settings: ReadSettings,
  buffers: ValueBuffers,
): FieldReader {
  return new LeafColumn(workspace, leaf, settings, buffers).reader();
}
