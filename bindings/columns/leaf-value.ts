// One elementary item as the exact text of its column's value, planned once for its storage.

import { NO_CHARACTER } from "../encoding/code-page.js";
import type { Storage } from "../items/storage.js";
import { kernelsFor } from "../kernel/backend.js";
import { NULL } from "../kernel/columns/read.js";
import { READ_KERNELS } from "../kernel/columns/read-family.js";
import type { NumberFormat } from "../kernel/kernel.js";
import { approximate, decimalText, exactDigits } from "../kernel/single/read-number.js";
import { mostBytesOf, valueFieldOf } from "./leaf-column.js";
import { leafShapeOf } from "./leaf-type.js";
import { textAt } from "./text-values.js";

/** Gives nothing for bytes that are no value. */
export type LeafReader = (bytes: Uint8Array, offset: number) => string | undefined;

/** More arguments than this may overflow the stack. */
const MAX_SPREAD = 4096;

export function integerReader(format: NumberFormat, scale: number): LeafReader {
  return (bytes, offset) => {
    const value = approximate(bytes, offset, format);
    if (Number.isNaN(value)) return undefined;
    return decimalText(exactDigits(bytes, offset, format, value), value < 0, scale);
  };
}

/** A field of a single-byte page, with its padding. Nothing if the storage is of another kind. */
export function singleByteReader({ charset, page, size, prefix }: Storage): LeafReader | undefined {
  if (charset !== page || page.kind !== "single-byte" || prefix > 0 || size > MAX_SPREAD) return undefined;
  const { characters } = page;
  const codes = new Array<number>(size).fill(0);
  const isComplete = !characters.includes(NO_CHARACTER);
  return (bytes, offset) => {
    for (let at = 0; at < size; at++) codes[at] = characters.charCodeAt(bytes[offset + at]);
    const text = String.fromCharCode.apply(null, codes);
    return isComplete || !text.includes(NO_CHARACTER) ? text : undefined;
  };
}

/** The JS twins, in a workspace for one value. */
function newLeafReader(storage: Storage, trims: boolean): LeafReader {
  const { length } = storage.descriptor;
  const leaf = { ...leafShapeOf(storage), storage, offset: 0 };
  const settings = { trims, asText: true };
  const field = valueFieldOf(leaf, 0, settings);
  const workspace = kernelsFor(READ_KERNELS, "js").workspace(length, [field], 0);
  const values = new Uint8Array(mostBytesOf(leaf, settings));
  const buffers = { flags: new Uint8Array(1), values, offsets: new Int32Array(2) };
  const read = workspace.reader(field, buffers);
  const item = { count: 1, starts: Int32Array.of(0), ends: Int32Array.of(length) };
  return (bytes, offset) => {
    workspace.records.set(bytes.subarray(offset, offset + length));
    return read(item) & NULL ? undefined : textAt(buffers, 0);
  };
}

/** Those that trim, which are asked for again and again. */
const leafReaders = /* @__PURE__ */ new WeakMap<Storage, LeafReader>();

/** Numbers are decimal, edited ones too; dates are ISO 8601; an indicator is "true" or "false"; a pointer is hex. */
export function leafReader(storage: Storage, trims = true): LeafReader {
  if (!trims) return newLeafReader(storage, trims);
  const read = leafReaders.get(storage) ?? newLeafReader(storage, trims);
  leafReaders.set(storage, read);
  return read;
}
