// A dialect's options as plain data, and the check of their form.

import {
  type Check,
  type Checks,
  checkBoolean,
  checkInteger,
  checkShape,
  checkString,
  integerIn,
  isObject,
  listOf,
  oneOf,
  refuseArgument,
} from "../arguments.js";
import { codePageName } from "../encoding/code-page.js";
import type { AlphabetCharacter, AlphabetEntry, NamedSequence } from "../encoding/collation.js";
import type { SignStyle } from "../encoding/integers.js";
import { checkCodePageTable } from "../encoding/own-page.js";

/** A compiler whose rules are followed. `gnucobol-ibm` is what `cobc -std=ibm` stores. */
export type DialectName = "ibm" | "microfocus" | "hp" | "gnucobol" | "gnucobol-ibm" | "rpg";

/** A Micro Focus language level. */
export type LanguageLevel = "ANS85" | "OSVS" | "VSC2" | "COB370" | "ISO2002" | "XOPEN" | "ENTMF" | "MF";

/** A 1-based ordinal in the code page, or in the alphabet given with `in`. */
export type SymbolicCharacter =
  number | { readonly ordinal: number; readonly in: NamedSequence | readonly AlphabetEntry[] };

/** Compiler options and SPECIAL-NAMES clauses. docs/reference/dialects.md gives each dialect's defaults. */
export interface DialectSettings {
  /** Such as `"037"`, `"1047"` or `"latin1"`. Most others need an import such as "figurative/codepages/870" first. */
  readonly codePage?: string;
  /** The character of each of the 256 bytes, in place of a named page. */
  readonly codePageTable?: string;
  /** The program collating sequence, or RPG's ALTSEQ. */
  readonly collate?: NamedSequence;
  /** A custom sequence, in place of `collate`. */
  readonly alphabet?: readonly AlphabetEntry[];
  /** What QUOTE stands for. */
  readonly quote?: "quote" | "apost";
  readonly signStyle?: SignStyle;
  /** What an item without VALUE holds when a program is loaded; `"type"` is its type's default. */
  readonly defaultByte?: number | "type";
  /** Turns into warnings the faults that real compilers let pass. */
  readonly lenient?: boolean;
  readonly symbolicCharacters?: Readonly<Record<string, SymbolicCharacter>>;
  readonly decimalPoint?: "period" | "comma";
  /** The currency text for each PICTURE symbol, in place of `{ $: "$" }`. */
  readonly currencySigns?: Readonly<Record<string, string>>;
  /** Whether a binary item is limited by its PICTURE (`"std"`) or by its bytes (`"bin"`). */
  readonly trunc?: "std" | "bin";
  /** Whether what follows an OCCURS DEPENDING ON table moves up to the table's last used element. */
  readonly odoSlide?: boolean;
  /** IBM's LP(32) and LP(64), or the machine's pointer size. */
  readonly pointerSize?: 4 | 8;
  /** IBM's ARITH: 18 or 31 digits. */
  readonly arith?: "compat" | "extend";
  /** IBM's ZWB: a zoned item loses its sign when it is compared as text. */
  readonly zwb?: boolean;
  /** The kind of code page in the locale of an IBM workstation compiler. */
  readonly workstationEncoding?: "single-byte" | "dbcs" | "euc";
  /** The Micro Focus language levels in force. */
  readonly levels?: readonly LanguageLevel[];
  /** Micro Focus's FLAGSTD: warn of obsolete elements. */
  readonly flagStd?: boolean;
  /** Micro Focus's IBMCOMP: word-sized binary items, and SYNC takes effect. */
  readonly ibmComp?: boolean;
  /** Micro Focus's UNICODE(PORTABLE) is `"big"`. */
  readonly nationalByteOrder?: "big" | "little";
  /** HP's PORT: no automatic alignment. */
  readonly port?: boolean;
  /** NSYMBOL: what PICTURE N without a USAGE, and N'..', stand for. */
  readonly nsymbol?: "national" | "dbcs";
  /** IBM's NUMCLS: C, D and F are NUMERIC in a signed item (`"prim"`), or A to F are (`"alt"`). */
  readonly numcls?: "prim" | "alt";
  /** IBM's NUMPROC: any sign from A to F has a value (`"nopfd"`), or only the preferred ones have (`"pfd"`). */
  readonly numproc?: "nopfd" | "pfd";
  /** Micro Focus's COMP-5 directive: under 1, an unsigned COMP-5 item drops a negative number's sign. */
  readonly comp5?: 1 | 2;
  /** How COMP-1 and COMP-2 are stored, for data that another tool wrote. */
  readonly floatFormat?: "hexadecimal" | "ieee";
  readonly floatByteOrder?: "big" | "little";
  /** The order of COMP-5 items, of binary ones without a PICTURE, and of indexes. */
  readonly nativeByteOrder?: "big" | "little";
  /** A packed item without S has no sign nibble, as with COMP-6. */
  readonly signlessPacked?: boolean;
}

/** A vendor and its options, as plain data. Make one with `dialect`. */
export interface Dialect extends DialectSettings {
  readonly name: DialectName;
}

export const DIALECT_NAMES: readonly DialectName[] = ["ibm", "microfocus", "hp", "gnucobol", "gnucobol-ibm", "rpg"];

function checkSequenceName(value: unknown, name: string): NamedSequence {
  return oneOf("native", "ebcdic", "ascii", "standard-1", "standard-2")(value, name);
}

function checkCharacter(value: unknown, name: string): AlphabetCharacter {
  return typeof value === "string" ? value : checkInteger(value, name);
}

function checkEntry(value: unknown, name: string): AlphabetEntry {
  if (!isObject(value)) return checkCharacter(value, name);
  if ("also" in value)
    return checkShape<{ also: AlphabetCharacter[] }>(value, name, { also: listOf(checkCharacter) }, ["also"]);
  return checkShape<{ from: AlphabetCharacter; thru: AlphabetCharacter }>(
    value,
    name,
    { from: checkCharacter, thru: checkCharacter },
    ["from", "thru"],
  );
}

function checkSymbolic(value: unknown, name: string): SymbolicCharacter {
  if (!isObject(value)) return checkInteger(value, name, 1, 256);
  const checkAlphabet: Check<NamedSequence | AlphabetEntry[]> = (given, where) =>
    Array.isArray(given) ? listOf(checkEntry)(given, where) : checkSequenceName(given, where);
  return checkShape(value, name, { ordinal: integerIn(1, 256), in: checkAlphabet }, ["ordinal", "in"]);
}

function byUpperCaseName<Value>(check: Check<Value>): Check<Record<string, Value>> {
  return (value, name) =>
    isObject(value)
      ? Object.fromEntries(
          Object.entries(value).map(([key, entry]) => [key.toUpperCase(), check(entry, `${name}.${key}`)]),
        )
      : refuseArgument(name, "an object", value);
}

export function checkCodePage(value: unknown, name: string): string {
  return codePageName(typeof value === "number" ? value : checkString(value, name));
}

/** Checks the form of each option and returns a copy. `rulesOf` checks what they mean together. */
export function checkDialect(value: unknown, name: string): Dialect {
  if (!isObject(value)) refuseArgument(name, 'a dialect, such as dialect("ibm")', value);
  const checks: Checks<Dialect> = {
    name: oneOf(...DIALECT_NAMES),
    codePage: checkCodePage,
    codePageTable: checkCodePageTable,
    collate: checkSequenceName,
    alphabet: listOf(checkEntry),
    quote: oneOf("quote", "apost"),
    signStyle: oneOf("ebcdic", "ascii", "high-bit", "fujitsu"),
    defaultByte: (given, where) => (given === "type" ? given : checkInteger(given, where, 0, 255)),
    lenient: checkBoolean,
    symbolicCharacters: byUpperCaseName(checkSymbolic),
    decimalPoint: oneOf("period", "comma"),
    currencySigns: byUpperCaseName(
      (given, where) => checkString(given, where) || refuseArgument(where, "some text", given),
    ),
    trunc: oneOf("std", "bin"),
    odoSlide: checkBoolean,
    pointerSize: oneOf(4, 8),
    arith: oneOf("compat", "extend"),
    zwb: checkBoolean,
    workstationEncoding: oneOf("single-byte", "dbcs", "euc"),
    levels: listOf(oneOf("ANS85", "OSVS", "VSC2", "COB370", "ISO2002", "XOPEN", "ENTMF", "MF")),
    flagStd: checkBoolean,
    ibmComp: checkBoolean,
    nationalByteOrder: oneOf("big", "little"),
    port: checkBoolean,
    nsymbol: oneOf("national", "dbcs"),
    numcls: oneOf("prim", "alt"),
    numproc: oneOf("nopfd", "pfd"),
    comp5: oneOf(1, 2),
    floatFormat: oneOf("hexadecimal", "ieee"),
    floatByteOrder: oneOf("big", "little"),
    nativeByteOrder: oneOf("big", "little"),
    signlessPacked: checkBoolean,
  };
  return checkShape(value, name, checks, ["name"]);
}
