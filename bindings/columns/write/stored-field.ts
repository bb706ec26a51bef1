// What the kernels need to know of an item in order to store values in it as a MOVE would.

import type { CodePage } from "../../encoding/code-page.js";
import type { IntegerCodec } from "../../encoding/integers.js";
import { faultsOf } from "../../errors.js";
import type { ItemType } from "../../items/descriptor.js";
import { followsRpgRules, type Storage, valueLimits } from "../../items/storage.js";
import {
  ASCII_WORDS,
  EMPTY_SLOT,
  type NumberField,
  SLOT_COUNT,
  type StoredField,
  type TextField,
} from "../../kernel/columns/write/store.js";
import { BINARY, SIGN_DIGIT_FIRST } from "../../kernel/kernel.js";
import { bytesOf, digitCapacity } from "../../kernel/operands.js";

const TEXT_TYPES: readonly ItemType[] = ["alphabetic", "alphanumeric", "national", "utf8"];
/** Any number of so many digits fits 64 bits. */
const BINARY_TEXT_DIGITS = 19;
const FIRST_PRINTABLE = 0x20;
const LAST_ASCII = 0x7f;

const tables = /* @__PURE__ */ new WeakMap<object, Uint32Array>();

/** The characters that a charset writes as one byte. The charset is asked, since two bytes may share a character. */
function tableOf(charset: Storage["charset"], characters: string): Uint32Array {
  const known = tables.get(charset);
  if (known) return known;
  const table = new Uint32Array(ASCII_WORDS + SLOT_COUNT).fill(EMPTY_SLOT, ASCII_WORDS);
  for (const character of [...new Set(characters)].sort()) {
    const bytes = encodedOrNothing(charset, character);
    if (bytes?.length !== 1) continue;
    const code = character.charCodeAt(0);
    if (code >= FIRST_PRINTABLE && code <= LAST_ASCII) bytesOf(table)[code - FIRST_PRINTABLE] = bytes[0];
    let slot = code % SLOT_COUNT;
    while (table[ASCII_WORDS + slot] !== EMPTY_SLOT) slot = (slot + 1) % SLOT_COUNT;
    table[ASCII_WORDS + slot] = code * 256 + bytes[0];
  }
  tables.set(charset, table);
  return table;
}

export function encodedOrNothing(charset: Storage["charset"], text: string): Uint8Array | undefined {
  try {
    return charset.encode(text);
  } catch (error) {
    faultsOf(error);
    return undefined;
  }
}

function singleBytesOf({ textClass }: Storage, page: CodePage): string {
  return textClass === "utf8" ? String.fromCharCode(...Array(LAST_ASCII + 1).keys()) : page.characters;
}

function textField(storage: Storage): TextField {
  const { descriptor, prefix, size, charset, rules, page } = storage;
  const { unit } = charset;
  return {
    kind: "text",
    length: descriptor.length,
    prefix,
    size,
    unit,
    littleEndian: rules.littleEndianNational,
    justified: descriptor.justified === true && !followsRpgRules(storage),
    pad: charset.encode(unit === 1 ? "  " : " "),
    table: unit === 1 ? tableOf(charset, singleBytesOf(storage, page)) : new Uint32Array(0),
  };
}

/** The codec is asked for each byte, so that the kernels know no style of sign. */
function signBytesOf(integer: IntegerCodec): Uint8Array {
  const { format } = integer;
  const place = format.signDigit === SIGN_DIGIT_FIRST ? 10n ** BigInt(digitCapacity(format) - 1) : 1n;
  const bytes = new Uint8Array(32);
  for (let digit = 0; digit <= 9; digit++) {
    bytes[digit] = integer.encode(BigInt(digit) * place, false)[format.signAt];
    bytes[16 + digit] = integer.encode(BigInt(digit) * place, true)[format.signAt];
  }
  return bytes;
}

function numberField(storage: Storage, integer: IntegerCodec): NumberField | undefined {
  const { descriptor, scale } = storage;
  const { format } = integer;
  const [min, max] = valueLimits(storage, integer);
  const isBinary = format.kind === BINARY;
  const digits = isBinary ? Math.min(String(max).length, BINARY_TEXT_DIGITS) : String(max).length;
  const wraps = isBinary && format.length > 8 && storage.rules.quirks?.wrapsAt64Bits;
  if (scale < 0 || scale > digits || wraps) return undefined;
  return {
    kind: "number",
    length: descriptor.length,
    format,
    digitCount: digitCapacity(format),
    digitsAt: format.digitsAt - (format.signDigit === SIGN_DIGIT_FIRST ? format.step : 0),
    scale,
    wholeDigits: digits - scale,
    min,
    max,
    signBytes: isBinary || descriptor.sign === "none" ? undefined : signBytesOf(integer),
  };
}

function describe(storage: Storage): StoredField | undefined {
  const { descriptor, integer, float, rules } = storage;
  if (TEXT_TYPES.includes(descriptor.type)) return descriptor.characters ? undefined : textField(storage);
  if (integer) return descriptor.type === "index" ? undefined : numberField(storage, integer);
  const roundsToNearest = float && (float.hexadecimal || !rules.quirks?.truncatesToDouble);
  return roundsToNearest ? { kind: "float", ...float } : undefined;
}

const storedFields = /* @__PURE__ */ new WeakMap<Storage, StoredField | null>();

/** Nothing for an item that no kernel stores in: an edited one, a date, or one with P in its picture. */
export function storedFieldOf(storage: Storage): StoredField | undefined {
  let field = storedFields.get(storage);
  if (field === undefined) {
    field = describe(storage) ?? null;
    storedFields.set(storage, field);
  }
  return field ?? undefined;
}
