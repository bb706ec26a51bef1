// The type of column that an elementary item becomes.

import type { DateTimeFormat } from "../encoding/dates.js";
import { magnitude, powerOfTen } from "../encoding/decimal.js";
import type { Storage } from "../items/storage.js";
import type { LeafType } from "./arrow-column.js";

/** What a value is, whatever type of column holds it. */
export type ValueKind = "text" | "number" | "float" | "dateTime" | "boolean";

export interface LeafShape {
  readonly valueKind: ValueKind;
  readonly type: LeafType;
  /** Of a number, also one that is read as text; 0 for others. The scale is never negative: Ps on the right count as digits. */
  readonly precision: number;
  readonly scale: number;
}

const MICROSECOND_DIGITS = 6;

/** A binary item may hold more than its picture says, and its column has room for that. */
function greatestMagnitude({ descriptor, integer, digits }: Storage): bigint {
  const isBinary = descriptor.type === "binary" || descriptor.type === "index";
  if (!integer || !isBinary) return powerOfTen(digits) - 1n;
  return integer.max;
}

function numberType(greatest: bigint, precision: number, scale: number): LeafType {
  if (scale === 0 && greatest < 2n ** 31n) return "int32";
  if (scale === 0 && greatest < 2n ** 63n) return "int64";
  if (precision <= 38) return "decimal128";
  return precision <= 76 ? "decimal256" : "utf8";
}

function numberShape(storage: Storage): LeafShape {
  if (storage.numval) {
    const { precision, scale } = storage.numval;
    return { valueKind: "number", type: numberType(powerOfTen(precision) - 1n, precision, scale), precision, scale };
  }
  const scale = Math.max(0, storage.scale);
  const greatest = greatestMagnitude(storage) * powerOfTen(scale - storage.scale);
  const precision = Math.max(String(magnitude(greatest)).length, scale);
  return { valueKind: "number", type: numberType(greatest, precision, scale), precision, scale };
}

/** No Arrow timestamp has both the years 1 to 9999 and more than microseconds, so a finer one stays text. */
function dateTimeType({ type, template }: DateTimeFormat): LeafType {
  return template.includes("f".repeat(MICROSECOND_DIGITS + 1)) ? "utf8" : type;
}

export function leafShapeOf(storage: Storage): LeafShape {
  const { descriptor, integer, float, dateTime } = storage;
  const shape = (valueKind: ValueKind, type: LeafType): LeafShape => ({ valueKind, type, precision: 0, scale: 0 });
  if (storage.as === "bytes") return shape("text", "binary");
  if (storage.as === "text" && integer) return { ...numberShape(storage), valueKind: "text", type: "utf8" };
  if (integer || storage.numval || descriptor.type === "numeric-edited") return numberShape(storage);
  // A short hexadecimal float has a wider range than a short IEEE one.
  if (float) return shape("float", float.length === 4 && !float.hexadecimal ? "float32" : "float64");
  if (descriptor.type === "external-float") return shape("float", "float64");
  if (dateTime) return shape("dateTime", dateTimeType(dateTime));
  if (descriptor.type === "indicator") return shape("boolean", "bool");
  return shape("text", "utf8");
}

/** Other text spells a number, or bytes in hex. */
export function holdsCharacters({ valueKind, storage }: LeafShape & { readonly storage: Storage }): boolean {
  return valueKind === "text" && !storage.integer && storage.as !== "bytes" && storage.descriptor.type !== "pointer";
}
