// What one field's bytes cost in bits under its declaration, and whether a program would have put them there.

import { codePage } from "../../encoding/code-page.js";
import type { FloatStorage } from "../../encoding/floats.js";
import { currentSize, type Storage } from "../../items/storage.js";
import { BAD_SIGN, BINARY, NOT_NUMERIC, type NumberFormat, ZONED } from "../../kernel/kernel.js";
import { approximate, floatAt } from "../../kernel/single/read-number.js";
import type { Node } from "../../layout/schema.js";
import { type ByteModel, byteModelOf } from "./byte-model.js";

/**
 * `blank` says nothing either way. `odd` has a value, but an unlikely one, such as a binary number beyond its PICTURE.
 * `loose` is a number that is not written as declared, as with spaces around it.
 */
export type Verdict = "blank" | "good" | "odd" | "loose" | "bad";

export interface Finding {
  bits: number;
  verdict: Verdict;
}

/** Weighs the field from `at` to `end`. Only a text may be cut short by `end`. */
export type FieldModel = (bytes: Uint8Array, at: number, end: number, finding: Finding) => void;

const BAD_BITS = 10;
const ODD_BITS = 8;
const SENTINEL_BITS = 5;
export const LOOSE_NUMBER: RegExp = /^[ \0]*[+-]? *(\d+[.,]?\d*|[.,]\d+) *([+-]|CR|DB)?[ \0]*$/;

function put(finding: Finding, verdict: Verdict, bits: number): void {
  finding.verdict = verdict;
  finding.bits = bits;
}

function isSentinel(bytes: Uint8Array, at: number, end: number, space: number): boolean {
  const first = bytes[at];
  if (first !== space && first !== 0 && first !== 0xff) return false;
  for (let next = at + 1; next < end; next++) if (bytes[next] !== first) return false;
  return true;
}

/** For bytes that are no value of their field. */
function noValue(model: ByteModel, bytes: Uint8Array, at: number, end: number, finding: Finding): void {
  if (isSentinel(bytes, at, end, model.space)) put(finding, "blank", SENTINEL_BITS);
  else put(finding, "bad", BAD_BITS + model.anyBits(bytes, at, end));
}

/** Each number of digits is as likely as any other. */
function numberBits(value: number, digits: number): number {
  return Math.log2((digits + 1) * (1 + Math.abs(value))) + (value < 0 ? 3 : 1);
}

function integerModel({ digits, descriptor }: Storage, format: NumberFormat, model: ByteModel): FieldModel {
  // A binary item that fills its bytes, as COMP-5 may, is beyond its PICTURE in all its uses.
  const beyondBits = descriptor.fullRange ? ODD_BITS - 3 : ODD_BITS;
  const limit = 10 ** digits;
  const isText = format.kind === ZONED && format.step === 1;
  // So that a wrong style of signs does not hide that the digits are in their places.
  const anySign = { ...format, signs: format.signs.map((entry) => entry & ~BAD_SIGN) };
  return (bytes, at, end, finding) => {
    const value = approximate(bytes, at, format);
    if (!Number.isNaN(value)) {
      const bits = numberBits(value, digits);
      const isOddSign = format.kind !== BINARY && format.signs[bytes[at + format.signAt]] & NOT_NUMERIC;
      if (value === 0 && format.kind === BINARY) put(finding, "blank", Math.min(bits, 3));
      else if (Math.abs(value) < limit && !(isOddSign && isText)) put(finding, "good", bits + (isOddSign ? 2 : 0));
      else if (isSentinel(bytes, at, end, model.space)) put(finding, "blank", SENTINEL_BITS + ODD_BITS);
      else put(finding, "odd", bits + beyondBits);
      return;
    }
    noValue(model, bytes, at, end, finding);
    if (!isText || finding.verdict === "blank") return;
    const number = LOOSE_NUMBER.exec(model.charactersOf(bytes, at, end))?.[1];
    if (number) put(finding, "loose", 7 + Math.log2(digits + 1) + 3.32 * number.length);
    else if (format.signed) {
      const bits = BAD_BITS + 3 + numberBits(approximate(bytes, at, anySign), digits);
      if (bits < finding.bits) finding.bits = bits;
    }
  };
}

/** People's numbers are of moderate size, and many have few decimal digits. */
function floatModel(float: FloatStorage, model: ByteModel): FieldModel {
  const [mostDigits, tolerance] = float.length === 4 ? [6, float.hexadecimal ? 1e-6 : 1e-7] : [13, 1e-15];
  const copy = new Uint8Array(float.length);
  const view = new DataView(copy.buffer);
  return (bytes, at, end, finding) => {
    for (let index = 0; index < copy.length; index++) copy[index] = bytes[at + index];
    const size = Math.abs(floatAt(view, 0, float));
    const power = Math.floor(Math.log10(size));
    const isNormal = !float.hexadecimal || copy[float.littleEndian ? float.length - 2 : 1] > 0x0f;
    if (isSentinel(bytes, at, end, model.space)) return put(finding, "blank", 3);
    if (!(Math.abs(power) < 20 && isNormal)) return put(finding, "odd", 8 * float.length + ODD_BITS);
    let digits = 1;
    for (let scaled = size / 10 ** power; digits <= mostDigits; digits++, scaled *= 10)
      if (Math.abs(scaled - Math.round(scaled)) <= tolerance * scaled) break;
    const fractionBits = digits > mostDigits ? 8 * float.length - 6 : 2 + 3.32 * digits;
    put(finding, "good", 3 + 0.5 * Math.abs(power - 2) + fractionBits);
  };
}

function textModel(model: ByteModel, isJustified = false): FieldModel {
  return (bytes, at, end, finding) => {
    let start = at;
    if (isJustified) while (start < end - 1 && bytes[start] === model.space) start++;
    const bits = model.textBits(bytes, start, end) + (isJustified ? Math.log2(end - at) : 0);
    if (bytes[at] === 0xff && isSentinel(bytes, at, end, 0xff)) put(finding, "blank", SENTINEL_BITS);
    else if (!model.hasControl) put(finding, model.textEnd > start ? "good" : "blank", bits);
    else put(finding, "bad", BAD_BITS - 3 + Math.min(bits, model.rawBits(bytes, at, end)));
  };
}

/** Of UTF-16. A text keeps to one script, whose characters have much the same high byte. */
function nationalModel({ rules }: Storage, model: ByteModel): FieldModel {
  const low = Number(!rules.littleEndianNational);
  return (bytes, at, end, finding) => {
    if (isSentinel(bytes, at, end, model.space)) return put(finding, "blank", SENTINEL_BITS);
    const unitAt = (place: number): number => (bytes[place + 1 - low] << 8) | bytes[place + low];
    let last = end - ((end - at) % 2);
    while (last > at && (unitAt(last - 2) | 0x20) === 0x20) last -= 2;
    put(finding, last > at ? "good" : "blank", 1 + Math.log2(end - at));
    for (let place = at, high = 0; place < last; place += 2) {
      const unit = unitAt(place);
      if (unit < 0x20) finding.verdict = "bad";
      finding.bits += unit < 0x20 ? 20 : unit >> 8 === high ? 5.5 : 15;
      high = unit >> 8;
    }
  };
}

function varyingModel(storage: Storage, text: FieldModel, model: ByteModel): FieldModel {
  return (bytes, at, end, finding) => {
    const start = at + storage.prefix;
    const size = start <= end ? currentSize(storage, bytes, at) : undefined;
    if (size === undefined) return noValue(model, bytes, at, end, finding);
    if (size > 0) text(bytes, start, Math.min(end, start + size), finding);
    else put(finding, "blank", 0);
    finding.bits += Math.log2(storage.size + 1) + model.spareBits(bytes, start + size, end, 0);
  };
}

/** Text of a fixed form, such as a date or an edited number. */
function formModel(form: RegExp, model: ByteModel): FieldModel {
  return (bytes, at, end, finding) => {
    const text = model.charactersOf(bytes, at, end);
    if (isSentinel(bytes, at, end, model.space) || !form.test(text)) noValue(model, bytes, at, end, finding);
    else put(finding, "good", 3 + 3.32 * text.replace(/\D/g, "").length);
  };
}

function formOf({ descriptor: { type, national }, dateTime, picture }: Storage): RegExp | undefined {
  if (dateTime) return new RegExp(`^${dateTime.template.replace(/./g, (symbol) => (symbol < "a" ? "\\D" : "\\d"))}$`);
  if (type === "indicator") return /^[01]$/;
  if (national || (type !== "numeric-edited" && type !== "external-float")) return undefined;
  const currency = picture?.currency?.replace(/[\\\]^-]/g, "\\$&") ?? "";
  return new RegExp(`^[\\d ,./*+${currency}E-]*(CR|DB)?[ \\0]*$`);
}

function plainModel({ storage, field }: Node): FieldModel {
  const { integer, float, textClass, descriptor, prefix } = storage;
  const model = byteModelOf(textClass === "utf8" ? codePage("utf-8") : storage.page);
  if (storage.as) return (bytes, at, end, finding) => put(finding, "blank", model.anyBits(bytes, at, end));
  if (integer) return integerModel(storage, integer.format, model);
  if (float) return floatModel(float, model);
  if (field.filler || textClass === "dbcs" || descriptor.type === "pointer")
    return (bytes, at, end, finding) => put(finding, "blank", model.spareBits(bytes, at, end, 0.5));
  const form = formOf(storage);
  if (form) return formModel(form, model);
  const text = textClass === "national" ? nationalModel(storage, model) : textModel(model, descriptor.justified);
  return prefix > 0 ? varyingModel(storage, text, model) : text;
}

type Range = readonly [from: string | number, thru: string | number];

/** A field's level-88 values and its VALUE, as far as they are plain literals. */
function declaredRanges({ field: { conditions = [], value, type }, storage }: Node): Range[] {
  const values = conditions.flatMap((each) => each.values).concat(value ? { from: value } : []);
  return values.flatMap(({ from, thru = from }): Range[] => {
    if (storage.integer && from.kind === "number" && thru.kind === "number")
      return [[Number(from.text), Number(thru.text)]];
    return type.startsWith("alpha") && from.kind === "text" && thru.kind === "text"
      ? [[from.text.trimEnd(), thru.text.trimEnd()]]
      : [];
  });
}

/** A value that the source names is likelier than any other. */
export function fieldModelOf(node: Node): FieldModel {
  const plain = plainModel(node);
  const ranges = declaredRanges(node);
  if (ranges.length === 0) return plain;
  const { integer, scale, page } = node.storage;
  const model = byteModelOf(page);
  return (bytes, at, end, finding) => {
    plain(bytes, at, end, finding);
    const value = integer
      ? approximate(bytes, at, integer.format) / 10 ** scale
      : model.charactersOf(bytes, at, end).replace(/[ \0]+$/, "");
    const range = ranges.find(([from, thru]) => value >= from && value <= thru);
    if (!range) finding.bits += node.field.value ? 5 : 3;
    else if (range[0] === range[1]) finding.bits = Math.min(finding.bits, 1 + Math.log2(ranges.length));
  };
}
