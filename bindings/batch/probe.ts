// What `classify` looks for in an item of each type: the sentinels, zero, and bytes that hold no value.

import { declaredOf } from "../items/held.js";
import type { Storage } from "../items/storage.js";
import { BINARY, type Probe, ZERO_FLAG } from "../kernel/kernel.js";
import { BYTE_ORDER, digitCapacity, isUniform } from "../kernel/operands.js";
import { valueProjection, varyingOf } from "../rules/compare/projection.js";
import { heldRules } from "../rules/held-rules.js";
import { plainByte, SENTINELS, sentinelPatterns } from "../rules/sentinels.js";
import { storeNumber, wholeNumber } from "../rules/store/numbers.js";
import { repeatText } from "../rules/store/text.js";

function zeroPatterns(storage: Storage): Uint8Array[] {
  const { descriptor, integer, float, textClass, datePlan } = storage;
  const { type, blankWhenZero } = descriptor;
  if (float) {
    const negativeZero = new Uint8Array(float.length);
    negativeZero[float.littleEndian ? float.length - 1 : 0] = 0x80;
    return [new Uint8Array(1), negativeZero];
  }
  if (datePlan?.number) return [storeNumber(wholeNumber(0n), declaredOf(storage))];
  if (type === "zoned" || type === "packed" || textClass === "dbcs") return [];
  if (integer || type === "pointer") return [new Uint8Array(1)];
  const isEdited = (type === "numeric-edited" && !blankWhenZero) || type === "external-float";
  const shown = isEdited ? [storeNumber(wholeNumber(0n), storage)] : (datePlan?.nulls.slice(0, 1) ?? []);
  return [repeatText({ kind: "figurative", name: "zero" }, storage), ...shown.filter((pattern) => !isUniform(pattern))];
}

function varyingProbe(storage: Storage): Probe["varying"] {
  const varying = varyingOf(storage);
  const flagsOf = (byte: number): number =>
    SENTINELS.reduce((flags, one) => (plainByte(one, storage.rules) === byte ? flags | one.flag : flags), 0);
  return varying && { ...varying, whole: BYTE_ORDER.map(flagsOf) };
}

export function probeOf(storage: Storage): Omit<Probe, "offset"> {
  const { descriptor, integer, digits, float, numval } = storage;
  const format = integer?.format.kind === BINARY || numval ? undefined : integer?.format;
  const zeros = zeroPatterns(storage).map((bytes) => ({
    flag: ZERO_FLAG,
    bytes: isUniform(bytes) ? bytes.subarray(0, 1) : bytes,
  }));
  return {
    length: descriptor.length,
    patterns: [...sentinelPatterns(storage), ...zeros],
    format,
    hasSpareNibble: format !== undefined && digits < digitCapacity(format),
    // Any bytes are a hexadecimal float.
    projection: float?.hexadecimal ? undefined : (heldRules?.numberProjection(storage) ?? valueProjection(storage)),
    varying: varyingProbe(storage),
  };
}
