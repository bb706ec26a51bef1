// One item as plain data, and the check of its form.

import { type Checks, checkBoolean, checkShape, checkString, integerIn, oneOf } from "../arguments.js";
import type { PointerKind } from "../dialects/facts.js";
import { checkCodePage } from "../dialects/options.js";
import type { SignPosition } from "../encoding/integers.js";

/** The longest item, table or record, in bytes. */
export const MAX_LENGTH = 999_999_999;
export const MAX_DIGITS = 63;

/** The class of a literal or of a text item. RPG's character, UCS-2 and graphic are the first three. */
export type TextClass = "alphanumeric" | "national" | "dbcs" | "utf8";

export const ITEM_TYPES = [
  "group",
  "alphabetic",
  "alphanumeric",
  "alphanumeric-edited",
  "numeric-edited",
  "national",
  "national-edited",
  "dbcs",
  "utf8",
  "zoned",
  "packed",
  "binary",
  "float",
  "external-float",
  "pointer",
  "index",
  "indicator",
  "date",
  "time",
  "timestamp",
] as const;

/** How an item is stored. RPG's character, UCS-2 and graphic are `alphanumeric`, `national` and `dbcs`. */
export type ItemType = (typeof ITEM_TYPES)[number];

/** One item, as plain data. docs/reference/batches.md says which keys go with which type. */
export interface Descriptor {
  readonly type: ItemType;
  /** In bytes, with any length prefix. */
  readonly length: number;
  /** Needed for edited and external floating-point items; a label elsewhere. */
  readonly picture?: string;
  readonly digits?: number;
  /** Digits right of the decimal point; negative for P on the right. */
  readonly scale?: number;
  readonly signed?: boolean;
  /** Trailing by default. */
  readonly sign?: SignPosition;
  /** A zoned, edited or group item with USAGE NATIONAL. */
  readonly national?: boolean;
  /** A group with GROUP-USAGE UTF-8. */
  readonly utf8?: boolean;
  /** Of a binary or float item. Big-endian by default. */
  readonly byteOrder?: "big" | "little";
  /** A binary item that is limited by its bytes and not by its digits. */
  readonly fullRange?: boolean;
  /** IEEE 754 by default. */
  readonly floatFormat?: "ieee" | "hexadecimal";
  readonly justified?: boolean;
  readonly blankWhenZero?: boolean;
  /** For a UTF-8 item sized in characters, how many. */
  readonly characters?: number;
  /** The size of a varying field's length prefix. */
  readonly varying?: 2 | 4;
  readonly pointer?: PointerKind;
  /** An RPG date or time format with any separator, such as `"*MDY-"`. */
  readonly format?: string;
  /** Where it is not the dialect's. */
  readonly codePage?: string;
  /** False where the collating sequence does not apply: RPG's ALTSEQ(*NONE). */
  readonly collated?: boolean;
}

export function descriptorChecks(): Checks<Descriptor> {
  return {
    type: oneOf(...ITEM_TYPES),
    length: integerIn(1, MAX_LENGTH),
    picture: checkString,
    digits: integerIn(1, MAX_DIGITS),
    scale: integerIn(-MAX_DIGITS, MAX_DIGITS),
    signed: checkBoolean,
    sign: oneOf("trailing", "leading", "trailing-separate", "leading-separate", "none"),
    national: checkBoolean,
    utf8: checkBoolean,
    byteOrder: oneOf("big", "little"),
    fullRange: checkBoolean,
    floatFormat: oneOf("ieee", "hexadecimal"),
    justified: checkBoolean,
    blankWhenZero: checkBoolean,
    characters: integerIn(1, MAX_LENGTH),
    varying: oneOf(2, 4),
    pointer: oneOf("data", "data-32", "procedure", "function", "object", "address-of"),
    format: checkString,
    codePage: checkCodePage,
    collated: checkBoolean,
  };
}

/** Checks each key's form and returns a copy. `storageOf` checks that they agree. */
export function checkDescriptor(value: unknown, name: string): Descriptor {
  return checkShape(value, name, descriptorChecks(), ["type", "length"]);
}

/** The bytes of a zoned or packed number. */
export function decimalLength({ type, sign, national }: Omit<Descriptor, "length">, digits: number): number {
  if (type === "packed") return sign === "none" ? Math.ceil(digits / 2) : Math.floor(digits / 2) + 1;
  return (digits + (sign?.endsWith("separate") ? 1 : 0)) * (national ? 2 : 1);
}
