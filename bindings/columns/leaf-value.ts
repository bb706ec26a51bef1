// One elementary item as the exact text of its column's value, planned once for its storage.

import { toHex } from "../encoding/charset.js";
import { NO_CHARACTER } from "../encoding/code-page.js";
import type { DateTimeFormat } from "../encoding/dates.js";
import { formatDecimal } from "../encoding/decimal.js";
import { decodeFloat, type FloatStorage } from "../encoding/floats.js";
import { faultsOf } from "../errors.js";
import { currentSize, type Storage } from "../items/storage.js";
import type { NumberFormat } from "../kernel/kernel.js";
import { approximate, decimalText, exactDigits } from "../kernel/single/read-number.js";
import { editedValue } from "../rules/store/de-editing.js";
import { padOf } from "../rules/store/text.js";
import { isoReader } from "./date-values.js";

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

function trimmedSize(bytes: Uint8Array, start: number, size: number, pad: Uint8Array): number {
  const last = pad.length - 1;
  let end = start + size;
  for (; end > start; end -= pad.length) {
    const [first, second] = [bytes[end - pad.length], bytes[end - 1]];
    const isPadding = (first === pad[0] && second === pad[last]) || (first | second) === 0;
    if (!isPadding) break;
  }
  return end - start;
}

function textReader(storage: Storage, trims: boolean): LeafReader {
  const { charset, prefix, descriptor } = storage;
  const pad = padOf(storage);
  return (bytes, offset) => {
    const start = offset + prefix;
    const size = prefix ? currentSize(storage, bytes, offset) : storage.size;
    if (size === undefined) return undefined;
    try {
      const text = charset.decode(bytes.subarray(start, start + (trims ? trimmedSize(bytes, start, size, pad) : size)));
      if (!descriptor.characters || text.length <= descriptor.characters) return text;
      const kept = [...text].slice(0, descriptor.characters);
      while (trims && (kept.at(-1) === " " || kept.at(-1) === "\0")) kept.pop();
      return kept.join("");
    } catch (error) {
      faultsOf(error);
      return undefined;
    }
  };
}

/** The shortest text that is stored as the same float. A long hexadecimal one has more bits than a double. */
function floatReader(float: FloatStorage): LeafReader {
  if (float.hexadecimal || float.length === 4) return (bytes, offset) => decodeFloat(bytes, offset, float);
  const copy = new Uint8Array(8);
  const view = new DataView(copy.buffer);
  return (bytes, offset) => {
    for (let at = 0; at < copy.length; at++) copy[at] = bytes[offset + at];
    const value = view.getFloat64(0, float.littleEndian);
    return Number.isFinite(value) ? String(value) : undefined;
  };
}

function dateTimeReader(storage: Storage, format: DateTimeFormat): LeafReader {
  const readText = singleByteReader(storage) ?? textReader(storage, false);
  const isoOf = isoReader(format);
  return (bytes, offset) => isoOf(readText(bytes, offset) ?? "");
}

function indicatorReader({ page }: Storage): LeafReader {
  const truths: Readonly<Record<string, string>> = { 0: "false", 1: "true" };
  return (bytes, offset) => truths[page.characters[bytes[offset]]];
}

/** Numbers are decimal, edited ones too; dates are ISO 8601; an indicator is "true" or "false"; a pointer is hex. */
export function leafReader(storage: Storage, trims = true): LeafReader {
  const { descriptor, integer, float, dateTime } = storage;
  const { type, length } = descriptor;
  if (integer) return integerReader(integer.format, storage.scale);
  if (float) return floatReader(float);
  if (dateTime) return dateTimeReader(storage, dateTime);
  if (type === "indicator") return indicatorReader(storage);
  if (type === "pointer") return (bytes, offset) => toHex(bytes.subarray(offset, offset + length));
  if (type !== "numeric-edited" && type !== "external-float") return textReader(storage, trims);
  return (bytes, offset) => {
    const value = editedValue(storage, bytes, offset);
    return value && formatDecimal(value);
  };
}
