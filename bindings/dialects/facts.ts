// The table of facts that each vendor fills in, and what holds for standard COBOL.

import { type SignStyle, type SignTables, USUAL_SIGNS } from "../encoding/signs.js";
import type { Diagnostic } from "../errors.js";
import type { DialectSettings } from "./options.js";

/** Where a constant stands in a COBOL program. `"screen-display"` is Micro Focus's Format 3 DISPLAY. */
export type Context =
  | "value"
  | "move"
  | "comparison"
  | "concatenation"
  | "display"
  | "screen-display"
  | "string"
  | "unstring"
  | "stop"
  | "call"
  | "invoke"
  | "inspect"
  | "function-argument"
  | "numeric-literal"
  | "special-names";

/** What a pointer item points to. */
export type PointerKind = "data" | "data-32" | "procedure" | "function" | "object" | "address-of";

/** Something that a vendor or a language level may lack. */
export type Feature =
  | "national-literal"
  | "utf8"
  | "concatenation"
  | "apost"
  | "screen-display"
  | "symbolic-characters"
  | "alphabet"
  | "float"
  | "comp-x"
  | "comp-6"
  | "native-n"
  | "typedef"
  | "same-as"
  | "like"
  | "c-usage"
  | "comp-n"
  | "boolean-literal"
  | "constant-operators"
  | "implied-picture"
  | "l-literal"
  | `${PointerKind}-pointer`;

/** How a binary item was declared: COMP, COMP-5, COMP-X, or with a size of its own such as NATIVE-4. */
export type BinaryUsage = "binary" | "comp-5" | "comp-x" | "sized";

export interface Alignable {
  readonly usage: BinaryUsage | "float" | "pointer" | "index";
  readonly length: number;
  readonly sync: boolean;
}

/** All that the rest of the library may know about a vendor. */
export interface Facts {
  readonly language: "cobol" | "rpg";
  /** Why each missing feature is missing. */
  readonly lacks: Readonly<Partial<Record<Feature, string>>>;
  readonly lenient: boolean;

  // Storage
  readonly maxDigits: number;
  readonly maxBinaryDigits: number;
  binaryLength(usage: BinaryUsage, digits: number, signed: boolean): number;
  /** Whether the PICTURE, rather than the bytes, limits a COMP item. */
  readonly truncatesBinary: boolean;
  /** The unsigned items that take a negative number in two's complement, where others drop its sign. */
  readonly wrapsNegativeIn: readonly ("comp-5" | "comp-x")[];
  /** The order of COMP-5 items and of floats, unless an option gives theirs. */
  readonly littleEndianMachine: boolean;
  readonly littleEndianNational: boolean;
  readonly hexadecimalFloat: boolean;
  /** The sign style on an ASCII code page. */
  readonly asciiSignStyle: SignStyle;
  readonly plusNibble: number;
  readonly packedSigns: SignTables;
  /** For the sign style `"ebcdic"`. The others have one form of each sign. */
  readonly zonedSigns: SignTables;
  pointerLength(kind: PointerKind): number;
  readonly nullByte: number;
  readonly indexLength: number;
  readonly initialIndex: number;
  alignment(item: Alignable): number;
  /** Where the slack bytes go that keep a table's elements aligned. With the last, a group also holds its leading slack. */
  readonly slack: "at-element-end" | "between-elements" | "before-last-item";
  /** Whether the slack bytes before an aligned item count in the groups that end with the item before them. */
  readonly slackEndsGroup: boolean;
  readonly odoSlide: boolean;
  readonly defaultByte: number | "type";
  /** The rank of each Latin-1 character in EBCDIC order, as hex, where it is not that of page 037. */
  readonly ebcdicOrder?: string;

  // Constants
  readonly bansAllLiteralIn: readonly Context[];
  readonly allowsFigurativeArgument: boolean;
  /** What is reported for an ALL literal longer than one character with a numeric or numeric-edited item. */
  readonly longAllLiteralWarnings: readonly Diagnostic[];
  /** What VALUE ALL ... may be on a numeric item: nothing, only ALL ZERO, or digits too. */
  readonly allAsNumericValue: "nothing" | "zero" | "digits";
  readonly numberAsEditedValue: boolean;
  /** Whether a group with a VALUE may hold items that are not DISPLAY. */
  readonly groupValueOverAnyUsage: boolean;
  /** What the vendor's compiler refuses, but is taken here with a warning, since its meaning is plain. */
  readonly warnsOf: readonly ("concatenation" | "value-not-alphabetic")[];
  /** How a numeric item is compared with a nonnumeric constant. */
  readonly nonnumericComparison: "zoned-integer-as-text" | "digits-as-number" | "any-as-text";
  /** Whether a zoned item loses its sign in a comparison as text. */
  readonly dropsSignAsText: boolean;
  /** Whether each P on the right of a PICTURE is a zero when the item is moved to text. Otherwise it is left out. */
  readonly movesScalingAsZeros: boolean;

  // Source
  /** The compilation variables that the compiler defines itself. */
  readonly predefinedVariables?: Readonly<Record<string, number>>;
  /** The file that a COPY without a library reads. */
  readonly defaultCopyLibrary?: string;

  /** Where a compiler departs from the manuals. */
  readonly quirks?: Quirks;
}

export interface Quirks {
  /** How many digits an ALL literal has when it is moved to a numeric item, whatever the item's size. */
  readonly allLiteralDigits: number;
  /** A number is cut to 64 bits before it is cut to a binary item's PICTURE. */
  readonly wrapsAt64Bits: true;
  /** COMP-5 with PICTURE X(n) takes the word size of the digits that n bytes hold. */
  readonly roundsComp5Bytes: true;
  /** HIGH-VALUE, LOW-VALUE and QUOTE fill a numeric item's bytes, and count as zero for a numeric-edited one. */
  readonly movesAnyFigurativeToNumber: true;
  /** An ALL literal other than spaces fills an alphanumeric-edited item's insertion positions too. */
  readonly allLiteralIgnoresInsertion: true;
  readonly valueZeroIsBlankWhenZero: true;
  /** A negative number whose digits are all cut off keeps its sign. */
  readonly keepsNegativeZero: true;
  /** A decimal is cut, not rounded, to a double, and that double is rounded to a single. */
  readonly truncatesToDouble: true;
  readonly initializesIndexes: true;
  /** TO VALUE stores every VALUE that it meets: a group's, one of any category, and one under the REDEFINES that it names. */
  readonly initializesToAnyValue: true;
  /** The insertion characters 0 and / are kept among suppressed zeros. */
  readonly keepsInsertionAmongZeros: true;
  /** A numeric item with decimal places and BLANK WHEN ZERO has one more byte, which holds 0. */
  readonly widensBlankWhenZero: true;
  readonly ignoresGroupSync: true;
  /** AND and OR in a constant give 1 or 0, and do not work bit by bit. */
  readonly logicGivesOneOrZero: true;
  /** A directive's condition does not see level-78 constants. */
  readonly directivesIgnoreLevel78: true;
  /** At load, the one byte that an item without a VALUE is filled with also covers a longer item that redefines it. */
  readonly fillsLongerRedefinition: true;
}

export interface Vendor {
  readonly codePage: string;
  /** The options that apply besides those of every dialect. */
  readonly options: readonly (keyof DialectSettings)[];
  facts(settings: DialectSettings, isEbcdic: boolean): Facts;
}

export const COBOL_OPTIONS: readonly (keyof DialectSettings)[] = [
  "quote",
  "symbolicCharacters",
  "decimalPoint",
  "currencySigns",
  "odoSlide",
  "signlessPacked",
  "nativeByteOrder",
];

/** What Micro Focus and GnuCOBOL have added to the 1985 standard, and the mainframes have not. */
export const LATER_SYNTAX: readonly Feature[] = [
  "typedef",
  "same-as",
  "like",
  "c-usage",
  "comp-n",
  "boolean-literal",
  "constant-operators",
  "implied-picture",
  "l-literal",
];

/** Entries for `Facts.lacks` that share one reason. */
export function lacking(features: readonly Feature[], reason: string): Facts["lacks"] {
  return Object.fromEntries(features.map((feature) => [feature, reason]));
}

/** 2, 4 or 8 bytes for up to 4, 9 or 18 digits. */
export function wordLength(digits: number): number {
  if (digits <= 4) return 2;
  return digits <= 9 ? 4 : 8;
}

/** The fewest bytes that hold every number of that many digits. */
export function fewestBytes(digits: number, signed: boolean): number {
  return Math.ceil((digits * Math.log2(10) + Number(signed)) / 8);
}

/** What holds for standard COBOL, and so for each vendor that says nothing else. */
export const STANDARD: Facts = {
  language: "cobol",
  lacks: {},
  lenient: false,
  maxDigits: 18,
  maxBinaryDigits: 18,
  binaryLength: (usage, digits, signed) => (usage === "comp-x" ? fewestBytes(digits, signed) : wordLength(digits)),
  truncatesBinary: true,
  wrapsNegativeIn: [],
  littleEndianMachine: false,
  littleEndianNational: false,
  hexadecimalFloat: false,
  asciiSignStyle: "ascii",
  plusNibble: 0xc,
  packedSigns: USUAL_SIGNS,
  zonedSigns: USUAL_SIGNS,
  pointerLength: () => 4,
  nullByte: 0,
  indexLength: 4,
  initialIndex: 0,
  alignment: ({ length, sync }) => (sync && [2, 4, 8].includes(length) ? length : 1),
  slack: "at-element-end",
  slackEndsGroup: false,
  odoSlide: true,
  defaultByte: 0,
  bansAllLiteralIn: [],
  allowsFigurativeArgument: true,
  longAllLiteralWarnings: [],
  allAsNumericValue: "zero",
  numberAsEditedValue: false,
  groupValueOverAnyUsage: false,
  warnsOf: [],
  nonnumericComparison: "zoned-integer-as-text",
  dropsSignAsText: true,
  movesScalingAsZeros: true,
};
