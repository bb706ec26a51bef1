// The twins of assembly/columns/write/bytes.ts.

import type { BytesField, IndicatorField } from "../../../columns/write/fields.js";
import type { ByteValues, StoredValues, TextValues } from "../../../columns/write/store.js";
import { hasBit, viewOf } from "../../../operands.js";
import { DIGIT_ZERO } from "../../../single/put-number.js";
import { frameText } from "../../../single/put-text.js";
import { integersOf, type Put } from "./numbers.js";

const LOWER_CASE = 0x20;

/** Negative for a character that is no hexadecimal digit. */
function nibbleOf(character: number): number {
  if ((character ^ DIGIT_ZERO) <= 9) return character ^ DIGIT_ZERO;
  const letter = (character | LOWER_CASE) - 0x61;
  return letter >= 0 && letter <= 5 ? 10 + letter : -1;
}

export function bytesPut(values: TextValues | ByteValues, field: BytesField, bytes: Uint8Array): Put {
  const { kind, bytes: given, starts, ends } = values;
  const width = kind === "text" ? 2 : 1;
  return (index, at) => {
    const count = (ends[index] - starts[index]) / width;
    if (count % 1 !== 0 || (field.prefix ? count > field.size : count !== field.size)) return false;
    let to = frameText(field, count, 0, bytes, at);
    for (let from = starts[index]; from < ends[index]; from += width) {
      const byte = width === 1 ? given[from] : (nibbleOf(given[from]) << 4) | nibbleOf(given[from + 1]);
      if (byte < 0) return false;
      bytes[to++] = byte;
    }
    return true;
  };
}

/** 1 or 0, or anything else for a value that is neither. */
function truthsOf(values: StoredValues): (index: number) => number {
  const { bytes } = values;
  if (values.kind === "integer") {
    const integerAt = integersOf(values);
    return (index) => (values.scale === 0 ? Number(integerAt(index)) : -1);
  }
  const view = viewOf(bytes);
  if (values.kind === "double") return (index) => view.getFloat64(8 * index, true);
  if (values.kind !== "text") return (index) => Number(hasBit(bytes, index));
  const { starts, ends } = values;
  return (index) => {
    const start = starts[index];
    const length = ends[index] - start;
    if (length === 1) return bytes[start] - DIGIT_ZERO;
    const word = length === 4 ? "true" : "false";
    for (let at = 0; at < word.length; at++) if ((bytes[start + at] | LOWER_CASE) !== word.charCodeAt(at)) return -1;
    return length === word.length ? Number(length === 4) : -1;
  };
}

export function indicatorPut(values: StoredValues, { zero }: IndicatorField, bytes: Uint8Array): Put {
  const truthAt = truthsOf(values);
  return (index, at) => {
    const truth = truthAt(index);
    bytes[at] = zero + truth;
    return truth === 0 || truth === 1;
  };
}
