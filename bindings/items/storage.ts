// Binds a descriptor to a dialect, and checks that its keys agree.

import type { Rules } from "../dialects/rules.js";
import { type Charset, UTF8, utf16 } from "../encoding/charset.js";
import { type CodePage, codePage, doubleByteCharset } from "../encoding/code-page.js";
import { type DateTimeFormat, namedFormat, planTextDate, timestampFormat } from "../encoding/dates.js";
import { powerOfTen } from "../encoding/decimal.js";
import type { FloatStorage } from "../encoding/floats.js";
import { graphicPage } from "../encoding/graphic-page.js";
import { type IntegerCodec, integerCodec, type SignPosition } from "../encoding/integers.js";
import { type SignTables, USUAL_SIGNS } from "../encoding/signs.js";
import { fail } from "../errors.js";
import type { DatePlan } from "../kernel/date-plan.js";
import { BYTE_ORDER, digitCapacity } from "../kernel/operands.js";
import { type Descriptor, decimalLength, type ItemType, MAX_DIGITS, type TextClass } from "./descriptor.js";
import type { HeldKind, Numval } from "./held.js";
import { type Picture, parsePicture } from "./picture.js";

/** A descriptor bound to a dialect: all that is needed to turn values into its bytes and back. */
export interface Storage {
  readonly descriptor: Descriptor;
  readonly rules: Rules;
  readonly page: CodePage;
  readonly textClass: TextClass;
  readonly charset: Charset;
  /** The bytes of a varying field's length prefix, or 0. */
  readonly prefix: number;
  /** The bytes after the prefix. */
  readonly size: number;
  readonly weights: Uint8Array;
  readonly digits: number;
  readonly scale: number;
  readonly integer?: IntegerCodec;
  readonly float?: FloatStorage;
  readonly dateTime?: DateTimeFormat;
  /** Where the digits of `dateTime` are. */
  readonly datePlan?: DatePlan;
  /** Of an edited or external floating-point item. */
  readonly picture?: Picture;
  /** The kind that the option `as` gave it. The keys above then describe what it holds, and `declared` the source's item. */
  readonly as?: HeldKind;
  readonly declared?: Storage;
  readonly numval?: Numval;
  /** The length of a varchar is COMP-5 on a little-endian machine. */
  readonly littleEndianPrefix?: boolean;
}

const TEXT_TYPES: readonly ItemType[] = ["alphabetic", "alphanumeric", "national", "dbcs", "utf8"];

/** The types that each optional key goes with. */
const KEY_TYPES: Readonly<Partial<Record<keyof Descriptor, readonly ItemType[]>>> = {
  digits: ["zoned", "packed", "binary"],
  scale: ["zoned", "packed", "binary"],
  signed: ["zoned", "packed", "binary"],
  sign: ["zoned", "packed"],
  national: ["zoned", "numeric-edited", "external-float", "group"],
  utf8: ["group"],
  byteOrder: ["binary", "float", "index"],
  fullRange: ["binary"],
  floatFormat: ["float"],
  justified: TEXT_TYPES,
  blankWhenZero: ["numeric-edited"],
  characters: ["utf8"],
  varying: TEXT_TYPES,
  pointer: ["pointer"],
  format: ["date", "time"],
};

function refuse(reason: string): never {
  return fail("INVALID_DECLARATION", reason);
}

export function charsetOf(textClass: TextClass, page: CodePage, littleEndian: boolean): Charset {
  if (textClass === "national") return utf16(littleEndian);
  if (textClass === "utf8") return UTF8;
  return textClass === "dbcs" ? doubleByteCharset(page) : page;
}

function pageOf({ type, codePage: name }: Descriptor, { page }: Rules): CodePage {
  if (!name) return page;
  return type === "dbcs" && /^\d+$/.test(name) ? graphicPage(name, page) : codePage(name);
}

function classOf({ type, national, utf8 }: Descriptor): TextClass {
  if (utf8) return "utf8";
  if (national || type.startsWith("national")) return "national";
  return type === "dbcs" || type === "utf8" ? type : "alphanumeric";
}

/** Only a packed item can do without a sign, and only a signed zoned one can move it. */
function signFits(type: ItemType, sign: SignPosition, signed: boolean): boolean {
  if (sign === "trailing") return true;
  if (sign === "none") return type === "packed" && !signed;
  return type !== "packed" && signed;
}

/** NUMPROC and NUMCLS have no effect on national digits. */
function signTablesOf({ type, national }: Descriptor, rules: Rules): SignTables {
  if (national) return USUAL_SIGNS;
  return type === "packed" ? rules.packedSigns : rules.zonedSigns;
}

function integerOf(descriptor: Descriptor, rules: Rules, page: CodePage): IntegerCodec | undefined {
  const { type, length, sign = "trailing", signed = type === "index", national = false } = descriptor;
  if (type !== "zoned" && type !== "packed" && type !== "binary" && type !== "index") return undefined;
  if (!signFits(type, sign, signed)) {
    refuse(`the sign "${sign}" does not go with ${signed ? "a signed" : "an unsigned"} ${type} item`);
  }
  const { signStyle, plusNibble } = rules;
  const littleEndian = national ? rules.littleEndianNational : descriptor.byteOrder === "little";
  const kind = type === "index" ? "binary" : type;
  const signTables = signTablesOf(descriptor, rules);
  const maxLength = kind === "binary" ? 16 : decimalLength(descriptor, MAX_DIGITS);
  if (length > maxLength) refuse(`a ${type} item cannot have ${length} bytes`);
  return integerCodec({
    type: kind,
    length,
    signed,
    sign,
    littleEndian,
    national,
    page,
    signStyle,
    plusNibble,
    signTables,
  });
}

function floatOf({ type, length, floatFormat, byteOrder }: Descriptor): FloatStorage | undefined {
  if (type !== "float") return undefined;
  return { length, hexadecimal: floatFormat === "hexadecimal", littleEndian: byteOrder === "little" };
}

function dateTimeOf({ type, length, format = "*ISO" }: Descriptor): DateTimeFormat | undefined {
  if (type === "timestamp") return timestampFormat(Math.min(12, Math.max(0, length - 20)));
  if (type !== "date" && type !== "time") return undefined;
  return namedFormat(type, format) ?? refuse(`${format} is not a ${type} format`);
}

function pictureOf({ type, picture }: Descriptor, rules: Rules): Picture | undefined {
  const isEdited = type.endsWith("edited") || (type === "dbcs" && /B/i.test(picture ?? ""));
  if (!isEdited && type !== "external-float") return undefined;
  const parsed = parsePicture(picture ?? refuse(`an item of type ${type} needs a picture`), rules);
  const isPlainNumber = parsed.category === "numeric" && !parsed.signed;
  const fits = parsed.category === type || (isPlainNumber && type === "numeric-edited");
  return fits ? parsed : refuse(`PICTURE ${picture} is not ${type}`);
}

/** The length that the rest of the descriptor implies, where it implies one. */
function impliedLength({ descriptor, charset, picture, dateTime, digits, prefix, size }: Storage): number {
  const { type, length, characters } = descriptor;
  if (picture) return picture.positions * charset.unit;
  if (dateTime) return dateTime.template.length;
  if (characters) return prefix + 4 * characters;
  if (type === "zoned" || type === "packed") return decimalLength(descriptor, Math.max(1, digits));
  if (type === "float") return length <= 4 ? 4 : 8;
  if (type === "indicator") return 1;
  return prefix + Math.max(1, Math.ceil(size / charset.unit)) * charset.unit;
}

/** An edited item has one position for each character, which a page of several bytes a character may not allow. */
function checkCurrency({ picture, charset, page }: Storage): void {
  if (!picture?.currency || page.kind === "single-byte") return;
  if (charset.encode(picture.currency).length === picture.currency.length * charset.unit) return;
  refuse(`the currency sign ${picture.currency} takes more than one byte a character in code page ${page.name}`);
}

/** Refuses a descriptor whose keys disagree. */
export function storageOf(descriptor: Descriptor, rules: Rules): Storage {
  const { type, length, varying = 0 } = descriptor;
  for (const key in descriptor) {
    const types = KEY_TYPES[key as keyof Descriptor];
    if (types && descriptor[key as keyof Descriptor] && !types.includes(type))
      refuse(`${key} does not apply to an item of type ${type}`);
  }
  const page = pageOf(descriptor, rules);
  const textClass = classOf(descriptor);
  const integer = integerOf(descriptor, rules, page);
  const picture = pictureOf(descriptor, rules);
  // An indicator has no alternate sequence.
  const isCollated =
    textClass === "alphanumeric" && page === rules.page && descriptor.collated !== false && type !== "indicator";
  const charset = charsetOf(textClass, page, rules.littleEndianNational);
  const dateTime = dateTimeOf(descriptor);
  const storage: Storage = {
    descriptor,
    rules,
    page,
    textClass,
    charset,
    prefix: varying,
    size: length - varying,
    weights: isCollated ? rules.weights : BYTE_ORDER,
    digits: picture?.digits ?? descriptor.digits ?? (integer ? digitCapacity(integer.format) : 0),
    scale: picture?.scale ?? descriptor.scale ?? 0,
    integer,
    float: floatOf(descriptor),
    dateTime,
    datePlan: dateTime && planTextDate(dateTime, charset),
    picture,
  };
  checkCurrency(storage);
  const implied = impliedLength(storage);
  if (implied !== length) refuse(`this ${type} item takes ${implied} bytes, not ${length}`);
  if (varying === 2 && storage.size / storage.charset.unit > 0xffff)
    refuse("a 2-byte prefix counts at most 65535 characters");
  return storage;
}

/** The item's bytes as plain single-byte text, for a raw fill or compare. */
export function rawStorage({ descriptor, rules }: Storage): Storage {
  return storageOf({ type: "alphanumeric", length: descriptor.length, collated: false }, rules);
}

/** COBOL has no dates or times, so those follow RPG's rules in every dialect. */
export function followsRpgRules({ rules, dateTime }: Storage): boolean {
  return rules.language === "rpg" || dateTime !== undefined;
}

export function isNumeric(storage: Storage): boolean {
  return storage.integer !== undefined || storage.float !== undefined;
}

export function isSigned({ descriptor, float, picture }: Storage): boolean {
  return float !== undefined || (descriptor.signed ?? picture?.signed ?? false);
}

/** Whether a MOVE to the item is a numeric one. */
export function takesNumbers(storage: Storage): boolean {
  const { type } = storage.descriptor;
  return isNumeric(storage) || type === "numeric-edited" || type === "external-float";
}

/** The least and greatest unscaled values that a zoned, packed or binary item may be given. */
export function valueLimits({ descriptor, digits }: Storage, { min, max }: IntegerCodec): [bigint, bigint] {
  const limit = powerOfTen(digits) - 1n;
  if (descriptor.fullRange || limit > max) return [min, max];
  return [min < 0n ? -limit : 0n, limit];
}

/** The bytes in use in a varying field at `offset`, or nothing if its prefix is out of range. */
export function currentSize(storage: Storage, bytes: Uint8Array, offset: number): number | undefined {
  const { prefix, size, charset, littleEndianPrefix } = storage;
  let count = 0;
  for (let at = 0; at < prefix; at++) count = count * 256 + bytes[offset + (littleEndianPrefix ? prefix - 1 - at : at)];
  return count * charset.unit <= size ? count * charset.unit : undefined;
}
