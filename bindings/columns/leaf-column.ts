// What the kernels are told of a leaf, so that they can fill its column.

import { byteOf } from "../encoding/code-page.js";
import { asciiPlan, isoFormat } from "../encoding/dates.js";
import { decodeFloat, type FloatStorage } from "../encoding/floats.js";
import { hasDoubleBytes } from "../encoding/mixed-page.js";
import type { Storage } from "../items/storage.js";
import {
  AS_TEXT,
  type DateField,
  type DoubleBytes,
  type FloatField,
  MOST_EXPONENT,
  type NumberField,
  type ReadField,
  type TextField,
  type ValueField,
} from "../kernel/columns/read.js";
import { PACKED } from "../kernel/kernel.js";
import { digitCapacity, keptViewOf } from "../kernel/operands.js";
import { deEditingPlan, numvalPlanOf } from "../rules/store/de-editing.js";
import { padOf } from "../rules/store/text.js";
import { VALUE_BYTES } from "./arrow-column.js";
import { holdsCharacters, type LeafShape } from "./leaf-type.js";
import type { Mask } from "./masks.js";
import { overlongPatternsOf, readFieldOf, textPatternsOf } from "./nulls.js";
import type { LeafPlan } from "./plan.js";

/** How values are read. */
export interface ValueSettings {
  readonly trims: boolean;
  /** Every value as its text, whatever its type. */
  readonly asText?: boolean;
  /** For a file of typed columns: a decimal with more digits than its precision has no value, and hour 24 is marked. */
  readonly isForTypedFile?: boolean;
  /** Text that is full of control characters is marked. */
  readonly marksControls?: boolean;
}

export interface ReadSettings extends ValueSettings {
  /** The flags of `classify` that make a null of what has a value. */
  readonly nullFlagsOf: (leaf: LeafPlan) => number;
  readonly masks?: readonly Mask[];
}

/** A leaf, as far as its values go. */
type Leaf = LeafShape & Pick<LeafPlan, "storage" | "offset" | "sizedBy">;

/** The longest text of a date, a truth value or a binary float: a hexadecimal one with no exponent. */
const MAX_OTHER_TEXT = 128;

/** A truth value takes a byte until its column is built. */
export function valueBytesOf({ type }: LeafShape, { asText }: Pick<ValueSettings, "asText">): number {
  if (asText || type === "utf8" || type === "binary") return AS_TEXT;
  return type === "bool" ? 1 : VALUE_BYTES[type];
}

export function mostBytesOf(leaf: Leaf, settings: Pick<ValueSettings, "asText">): number {
  const { valueKind, storage, precision } = leaf;
  const fixed = valueBytesOf(leaf, settings);
  if (fixed !== AS_TEXT) return fixed;
  // A number may have a sign, a zero before its point, the point, and a spare digit.
  if (precision > 0) return Math.max(precision, storage.digits) + 4;
  if (valueKind === "text") return 3 * storage.size;
  return Math.max(MAX_OTHER_TEXT, storage.digits + MOST_EXPONENT + 4);
}

function encodingOf({ as, descriptor, textClass, page, rules }: Storage, asText = false): TextField["encoding"] {
  if (as === "bytes") return asText ? "hex" : "bytes";
  if (descriptor.type === "pointer") return "hex";
  if (textClass === "national") return rules.littleEndianNational ? "utf-16le" : "utf-16be";
  if (textClass === "dbcs") return "double-byte";
  return textClass === "utf8" ? "utf-8" : page.kind;
}

const loneSpaces = /* @__PURE__ */ new Map<number, DoubleBytes>();

/** Any page but a mixed one has only the double-byte space. */
function doublesOf({ charset, page }: Storage): DoubleBytes {
  const doubleByte = charset.unit === 2 ? charset : page.doubleByte;
  if (hasDoubleBytes(doubleByte)) return doubleByte.characters;
  const code = 0x101 * byteOf(page, " ");
  const characters: string[] = [];
  characters[code] = "\u3000";
  if (!loneSpaces.has(code)) loneSpaces.set(code, () => characters);
  return loneSpaces.get(code) as DoubleBytes;
}

function textField(leaf: Leaf, field: ReadField, { trims, asText, marksControls = false }: ValueSettings): TextField {
  const { storage } = leaf;
  const encoding = encodingOf(storage, asText);
  const isText = holdsCharacters(leaf);
  return {
    ...field,
    kind: "text",
    patterns: textPatternsOf(storage, field.nullFlags),
    encoding,
    characters: isText && storage.textClass === "alphanumeric" ? storage.page.characters : undefined,
    doubles: encoding === "double-byte" || encoding === "mixed" ? doublesOf(storage) : undefined,
    pad: padOf(storage),
    trims: trims && isText,
    prefix: storage.prefix,
    littleEndianPrefix: storage.littleEndianPrefix === true,
    overlongPatterns: overlongPatternsOf(storage),
    runsToEnd: leaf.sizedBy !== undefined,
    mostCharacters: storage.descriptor.characters ?? 0,
    marksControls: marksControls && isText && storage.charset.unit === 1 && storage.as !== "text",
  };
}

function spareOf({ storage, type }: Leaf, { isForTypedFile }: ValueSettings): NumberField["spare"] {
  const format = storage.integer?.format;
  if (format?.kind !== PACKED || storage.digits >= digitCapacity(format)) return "none";
  return isForTypedFile && type.startsWith("decimal") ? "refused" : "kept";
}

function numberField(leaf: Leaf, field: ReadField, settings: ValueSettings): NumberField {
  const { storage, precision, scale } = leaf;
  return {
    ...field,
    kind: "number",
    format: storage.integer?.format,
    edited: storage.picture && deEditingPlan(storage),
    numval: numvalPlanOf(storage),
    valueBytes: valueBytesOf(leaf, settings),
    precision,
    scale,
    shift: scale - storage.scale,
    spare: spareOf(leaf, settings),
    wholeDigits: leaf.valueKind === "text" ? Math.max(1, storage.digits - storage.scale) : 1,
    dropsZeros: storage.numval?.isFreeScale === true,
  };
}

/** The shortest text that is stored as the same float. A long hexadecimal one has more bits than a double. */
function shortestText(float: FloatStorage): FloatField["textAt"] {
  if (float.hexadecimal || float.length === 4) return (bytes, at) => decodeFloat(bytes, at, float);
  return (bytes, at) => String(keptViewOf(bytes).getFloat64(at, float.littleEndian));
}

export function valueFieldOf(leaf: Leaf, nullFlags: number, settings: ValueSettings): ValueField {
  const { storage, offset, valueKind } = leaf;
  const { float, dateTime, datePlan, digits, scale } = storage;
  const field = readFieldOf(storage, offset, nullFlags);
  const valueBytes = valueBytesOf(leaf, settings);
  if (valueKind === "number" || storage.integer) return numberField(leaf, field, settings);
  if (valueKind === "boolean") return { ...field, kind: "indicator", zero: byteOf(storage.page, "0"), valueBytes };
  if (float) return { ...field, ...float, kind: "float", textAt: settings.asText ? shortestText(float) : undefined };
  if (valueKind === "float")
    return { ...field, kind: "external-float", plan: deEditingPlan(storage), digits, scale, valueBytes };
  if (!dateTime || !datePlan) return textField(leaf, field, settings);
  const form: DateField["form"] = valueBytes === AS_TEXT ? "text" : dateTime.type;
  const marksEndOfDay = settings.isForTypedFile === true && form !== "text";
  return { ...field, kind: "date", plan: datePlan, iso: asciiPlan(isoFormat(dateTime)), form, marksEndOfDay };
}
