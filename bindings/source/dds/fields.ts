// One DDS field: its type, from its own entries, the field that it refers to and its file, and its default.

import type { Rules } from "../../dialects/rules.js";
import { codePageName } from "../../encoding/code-page.js";
import { isMixedCcsid } from "../../encoding/graphic-page.js";
import { fail, type Place } from "../../errors.js";
import type { Descriptor } from "../../items/descriptor.js";
import { type Constant, LOW_VALUES } from "../../rules/constants/constant.js";
import { readConstant } from "../../syntax/constants.js";
import { type Keywords, parametersOf, textOf } from "../rpg/keywords.js";
import { descriptorOfRpgType, isUtf16, type RpgType, type TypeName } from "../rpg/types.js";
import type { DdsEntry } from "./entries.js";

/** What a field passes on to one that refers to it. */
export interface Attributes {
  readonly alias?: string;
  readonly letter: string;
  /** As DDS counts it, which for a float is digits. */
  readonly length?: number;
  /** Of a keyword on the field, as against one on its file. */
  readonly ownCcsid?: string;
  readonly type: RpgType;
}

export interface DdsField extends Attributes {
  readonly name: string;
  readonly place: Place;
  readonly descriptor: Descriptor;
  readonly value?: Constant;
}

/** What a field takes from its file. */
export interface FileFacts {
  readonly kind: "physical" | "logical" | "device";
  readonly ccsid?: string;
  readonly rules: Rules;
}

const LETTERS: Readonly<Record<string, TypeName>> = {
  A: "CHAR",
  H: "CHAR",
  5: "CHAR",
  J: "CHAR",
  E: "CHAR",
  O: "CHAR",
  G: "GRAPH",
  P: "PACKED",
  S: "ZONED",
  B: "BINDEC",
  F: "FLOAT",
  L: "DATE",
  T: "TIME",
  Z: "TIMESTAMP",
};
const NUMERIC_LETTERS = ["P", "S", "B", "F"];
const BYTE_LETTERS = ["H", "5"];

/** In a display or printer file these say which keys are allowed, and the decimal positions tell text from a number. */
const KEYBOARD_SHIFTS = ["", "X", "N", "Y", "W", "I", "D", "M"];

/** The date and time formats whose separator can be chosen. */
const FREE_SEPARATOR = /^\*(MDY|DMY|YMD|JUL|HMS)/;

/** A number, or with a sign a change to the number of the field referred to. */
function adjusted(entry: string, inherited: number | undefined): number | undefined {
  if (entry === "") return inherited;
  const number = entry.replace(/^([+-]) +/, "$1");
  if (!/^[+-]?\d+$/.test(number)) fail("SYNTAX", `"${entry}" is not a number; check the columns`);
  if (/^\d/.test(number)) return Number(number);
  return Number(number) + (inherited ?? fail("SYNTAX", `${entry} needs a referenced field`));
}

function letterOf(entry: DdsEntry, model: Attributes | undefined, file: FileFacts): string {
  const hasDecimals = entry.decimals !== "";
  if (file.kind !== "device") return entry.type || model?.letter || (hasDecimals ? "P" : "A");
  if (!KEYBOARD_SHIFTS.includes(entry.type)) return entry.type;
  const letter = model?.letter ?? (hasDecimals ? "S" : "A");
  return letter === "P" || letter === "B" ? "S" : letter;
}

/** A program sees a date in the job's format as *ISO. The separator is inherited apart from the format. */
function formatOf(keywords: Keywords, inherited = "*ISO"): string {
  const [, inheritedFormat, inheritedSeparator] = /^(\*[A-Z]*)?(.*)$/.exec(inherited) ?? [];
  const format = textOf(keywords.get("DATFMT") ?? keywords.get("TIMFMT")) ?? inheritedFormat;
  if (format === "*JOB") return "*ISO";
  const stated = textOf(keywords.get("DATSEP") ?? keywords.get("TIMSEP"))?.replace(" ", "&");
  if (stated === "*JOB") return format;
  return format + (stated ?? (FREE_SEPARATOR.test(format) ? inheritedSeparator : ""));
}

function sizeOf(name: TypeName, length: number | undefined, keywords: Keywords, model?: RpgType): number | undefined {
  if (name === "TIMESTAMP") return 6;
  if (name !== "FLOAT") return length;
  const precision = textOf(keywords.get("FLTPCN"));
  if (precision) return precision === "*DOUBLE" ? 8 : 4;
  return model?.size ?? 4;
}

function isVarying(entry: DdsEntry, keywords: Keywords, model: Attributes | undefined, file: FileFacts): boolean {
  if (keywords.has("VARLEN")) return true;
  const dropsVarlen = file.kind === "device" || (file.kind === "logical" && entry.length !== "");
  const isText = entry.type === "" || ["CHAR", "GRAPH"].includes(LETTERS[entry.type]);
  return model?.type.varying !== undefined && isText && !dropsVarlen;
}

/** A file's CCSID is for its character fields, or for its graphic ones if it is UTF-16. A mixed one is for both. */
function fileCcsidFor(letter: string, { ccsid }: FileFacts): string | undefined {
  if (ccsid === undefined || BYTE_LETTERS.includes(letter)) return undefined;
  if (letter === "G" && isMixedCcsid(codePageName(ccsid))) return ccsid;
  return LETTERS[letter] === (isUtf16(ccsid) ? "GRAPH" : "CHAR") ? ccsid : undefined;
}

function defaultOf(keywords: Keywords, letter: string, descriptor: Descriptor): Constant | undefined {
  const keyword = keywords.get("DFT");
  if (!keyword || textOf(keyword) === "*NULL") return letter === "5" && !descriptor.varying ? LOW_VALUES : undefined;
  const constant = readConstant(parametersOf(keyword)[0], { isRpg: true, decimalComma: true });
  const { type, length, varying, digits } = descriptor;
  if (constant.kind === "hex" && !varying && constant.hex.length !== 2 * length) {
    fail("INVALID_VALUE", `a hexadecimal DFT must have exactly the field's ${length} bytes`, keyword.place);
  }
  if (constant.kind !== "text") return constant;
  if (type === "date" || type === "time" || type === "timestamp") return { kind: type, text: constant.text };
  return digits && /^\d+$/.test(constant.text) ? { kind: "number", text: constant.text } : constant;
}

export function ddsField(
  entry: DdsEntry,
  keywords: Keywords,
  model: Attributes | undefined,
  file: FileFacts,
): DdsField {
  const length = adjusted(entry.length, model?.length);
  const letter = letterOf(entry, model, file);
  const name = LETTERS[letter] ?? fail("SYNTAX", `"${letter}" is not a data type of a ${file.kind} file`);
  // A format, a precision or a CCSID means nothing to a field of another type.
  const kin = model?.type.name === name ? model : undefined;
  const ownCcsid = keywords.get("CCSID")?.tokens[0]?.key ?? kin?.ownCcsid;
  const type: RpgType = {
    name,
    size: sizeOf(name, length, keywords, kin?.type),
    decimals: adjusted(entry.decimals, NUMERIC_LETTERS.includes(letter) ? model?.type.decimals : undefined),
    varying: isVarying(entry, keywords, model, file) ? 2 : undefined,
    format: formatOf(keywords, kin?.type.format),
    ccsid: ownCcsid ?? fileCcsidFor(letter, file) ?? (BYTE_LETTERS.includes(letter) ? undefined : kin?.type.ccsid),
    ignoresAltseq: BYTE_LETTERS.includes(letter),
  };
  const descriptor = descriptorOfRpgType(type, file.rules);
  return {
    name: entry.name,
    alias: textOf(keywords.get("ALIAS")) ?? model?.alias,
    place: entry.place,
    letter,
    length,
    ownCcsid,
    type,
    descriptor,
    value: defaultOf(keywords, letter, descriptor),
  };
}
