// The sign of a zoned or packed number: the bytes that are written for it, and what each byte means when it is read.

import { BAD_SIGN, NEGATIVE, NOT_NUMERIC, NOT_NUMERIC_IF_ZERO } from "../kernel/kernel.js";
import type { CodePage } from "./code-page.js";

/** How a zoned digit carries a sign: as C and D zones (`{`, `}` and letters), as `p` to `y`, in its top bit, or as Fujitsu's `@` to `I` and `P` to `Y`. */
export type SignStyle = "ebcdic" | "ascii" | "high-bit" | "fujitsu";

/** Where a number's sign is. `"none"` is for packed data with no sign nibble (COMP-6). */
export type SignPosition = "trailing" | "leading" | "trailing-separate" | "leading-separate" | "none";

/** Sign nibbles or zones, as hexadecimal digits. Having a value and passing the NUMERIC test are two things. */
export interface SignTable {
  /** Those that give a value. */
  readonly plus: string;
  readonly minus: string;
  /** Those among them that pass the NUMERIC test. */
  readonly numeric: string;
}

export interface SignTables {
  /** Unique among the tables. */
  readonly name: string;
  readonly signed: SignTable;
  readonly unsigned: SignTable;
  /** A zero with a minus sign has a value, but is not NUMERIC. */
  readonly barsNegativeZero?: boolean;
}

/** Every sign that the decimal instructions know in a signed item, and F alone in an unsigned one. */
export const USUAL_SIGNS: SignTables = {
  name: "usual",
  signed: { plus: "ACEF", minus: "BD", numeric: "ABCDEF" },
  unsigned: { plus: "F", minus: "", numeric: "F" },
};

export interface SignStorage {
  readonly type: "zoned" | "packed" | "binary";
  readonly signed: boolean;
  readonly sign: SignPosition;
  /** Zoned digits are UTF-16. */
  readonly national: boolean;
  readonly page: CodePage;
  readonly signStyle: SignStyle;
  /** The zone or nibble written for plus: C or F. */
  readonly plusNibble: number;
  /** USUAL_SIGNS by default. */
  readonly signTables?: SignTables;
}

/** The byte for each digit that can share it, from 0 up. A separate sign shares none, and has one. */
type Run = readonly number[];

/** One way of showing a sign. */
interface Form {
  readonly bytes: Run;
  readonly isNegative: boolean;
  readonly isNumeric: boolean;
}

const DIGITS = "0123456789";

/** What the zones become when EBCDIC is translated as text. A, B and E are left out: they clash with `p` to `y`. */
const TRANSLATED_ZONES: Readonly<Record<string, string>> = { C: "{ABCDEFGHI", D: "}JKLMNOPQR", F: DIGITS };

function textRun(characters: string, { national, page }: SignStorage): Run {
  return national ? Array.from(characters, (character) => character.charCodeAt(0)) : [...page.encode(characters)];
}

function nibbleRun(name: string, storage: SignStorage): Run {
  const nibble = Number.parseInt(name, 16);
  if (storage.type === "packed") return Array.from(DIGITS, (_, digit) => (digit << 4) | nibble);
  if (storage.page.isEbcdic && !storage.national) return Array.from(DIGITS, (_, digit) => (nibble << 4) | digit);
  return textRun(TRANSLATED_ZONES[name] ?? "", storage);
}

function nibbleForms(storage: SignStorage): Form[] {
  const { signed, plusNibble, signTables = USUAL_SIGNS } = storage;
  const { plus, minus, numeric } = signed ? signTables.signed : signTables.unsigned;
  const preferred = signed ? `${plusNibble.toString(16).toUpperCase()}D` : "F";
  return [...new Set(preferred + plus + minus)].map((name) => ({
    bytes: nibbleRun(name, storage),
    isNegative: minus.includes(name),
    isNumeric: numeric.includes(name),
  }));
}

/** Where the sign is no nibble: the runs for plus and minus, and any other that is read as plus. */
function characterRuns(storage: SignStorage): Run[] | undefined {
  const { type, signed, sign, signStyle } = storage;
  if (type === "packed") return undefined;
  if (sign.endsWith("separate")) return [textRun("+", storage), textRun("-", storage)];
  if (signStyle === "ebcdic") return undefined;
  const digits = textRun(DIGITS, storage);
  if (!signed) return [digits, []];
  if (signStyle === "fujitsu") return [textRun("@ABCDEFGHI", storage), textRun("PQRSTUVWXY", storage), digits];
  return [digits, signStyle === "ascii" ? textRun("pqrstuvwxy", storage) : digits.map((byte) => byte | 0x80)];
}

/** The first form of each sign is the one that is written. */
function formsOf(storage: SignStorage): Form[] {
  const runs = characterRuns(storage);
  return runs?.map((bytes, index) => ({ bytes, isNegative: index === 1, isNumeric: true })) ?? nibbleForms(storage);
}

export interface Signs {
  /** What is written. An unsigned item has the same for both. */
  readonly plus: Run;
  readonly minus: Run;
  /** What is read: `NumberFormat.signs`. */
  readonly entries: Uint8Array;
}

export function signsOf(storage: SignStorage): Signs {
  const entries = new Uint8Array(256);
  if (storage.sign === "none") return { plus: [], minus: [], entries };
  entries.fill(BAD_SIGN);
  const forms = formsOf(storage);
  const negative = storage.signTables?.barsNegativeZero ? NEGATIVE | NOT_NUMERIC_IF_ZERO : NEGATIVE;
  for (const { bytes, isNegative, isNumeric } of forms) {
    const bits = (isNegative ? negative : 0) | (isNumeric ? 0 : NOT_NUMERIC);
    for (const [digit, byte] of bytes.entries()) entries[byte] = digit | bits;
  }
  return { plus: forms[0].bytes, minus: forms[storage.signed ? 1 : 0].bytes, entries };
}
