// The tables and masks that drive the reading kernels. assembly/columns/read/ says how each is used.

import type { DoubleBytes, Pattern } from "../../columns/read.js";
import { type NumberFormat, PACKED, SIGN_DIGIT_FIRST, SIGN_DIGIT_LAST } from "../../kernel.js";
import { viewOf } from "../../operands.js";
import { repeated } from "../../single/repeat.js";

const NO_CHARACTER = 0xfffd;
const RUN_ROWS = 8;
const PLAN_BYTES = 112;
const PATTERN_HEAD_BYTES = 12;
const NO_BYTE = 256;
const DOUBLE_WORD_BYTES = 4 * 0x10000;
/** With room for any code to be a character of more than three bytes. */
export const DOUBLE_TABLE_BYTES: number = DOUBLE_WORD_BYTES + 8 * 0x10000;

/** As the list of `Pattern` in assembly/columns/read/field.ts. */
export function packPatterns(patterns: readonly Pattern[]): Uint8Array {
  const sizeOf = ({ bytes }: Pattern): number => PATTERN_HEAD_BYTES + 16 * Math.ceil(bytes.length / 16);
  const packed = new Uint8Array(patterns.reduce((size, pattern) => size + sizeOf(pattern), 4));
  const view = viewOf(packed);
  let at = 0;
  for (const pattern of patterns) {
    const { flag, bytes } = pattern;
    for (const [index, word] of [flag, bytes.length > 16 ? 16 : 0, sizeOf(pattern)].entries())
      view.setUint32(at + 4 * index, word, true);
    packed.set(repeated(bytes, Math.max(16, bytes.length)), at + PATTERN_HEAD_BYTES);
    at += sizeOf(pattern);
  }
  return packed;
}

/** `nullFirstBytes` of assembly/columns/read/text-field.ts. */
export function packFirstBytes(patterns: readonly Pattern[], nullFlags: number): Uint8Array {
  const wanted = patterns.filter(({ flag }) => nullFlags & flag);
  const packed = new Uint8Array(16);
  for (let lane = 0; lane < 8; lane++) viewOf(packed).setUint16(2 * lane, wanted[lane]?.bytes[0] ?? NO_BYTE, true);
  return packed;
}

/** The UTF-8 of a character below U+10000, and in the top byte how long it is. */
function characterWord(code: number): number {
  if (code === NO_CHARACTER) return 0;
  if (code < 0x80) return 0x1000000 | code;
  if (code < 0x800) return 0x20080c0 | (code >> 6) | ((code & 0x3f) << 8);
  return 0x38080e0 | (code >> 12) | (((code >> 6) & 0x3f) << 8) | ((code & 0x3f) << 16);
}

/** For `storeDouble` of assembly/columns/read/characters/pages.ts. Precondition: DOUBLE_TABLE_BYTES of zeros. */
export function fillDoubleTable(table: Uint8Array, doubles: DoubleBytes): void {
  const characters = doubles();
  const view = viewOf(table);
  const encoder = new TextEncoder();
  let longAt = DOUBLE_WORD_BYTES;
  for (let code = 0; code < characters.length; code++) {
    const character = characters[code];
    if (character === undefined) continue;
    const at = 4 * (((code & 0xff) << 8) | (code >> 8));
    if (character.length === 1) view.setUint32(at, characterWord(character.charCodeAt(0)), true);
    else {
      view.setUint32(at, 2 ** 31 + longAt, true);
      table[longAt + 7] = encoder.encodeInto(character, table.subarray(longAt, longAt + 7)).written;
      longAt += 8;
    }
  }
}

/** The columns of a row whose characters are ASCII and at the row's commonest distance from their bytes. */
function runOf(characters: string, row: number): { row: number; addend: number; columns: number[] } {
  const runs = new Map<number, number[]>();
  for (let column = 0; column < 16; column++) {
    const code = characters.charCodeAt(16 * row + column);
    const addend = code - 16 * row - column;
    if (code < 0x80) runs.set(addend, [...(runs.get(addend) ?? []), column]);
  }
  const [[addend, columns] = [0, []]] = [...runs].sort((left, right) => right[1].length - left[1].length);
  // Control characters are rare in text, so their rows are the first to go.
  return { row, addend, columns: columns.filter((column) => characters[16 * row + column] >= " ") };
}

/** Rows 4 to 7 whole; each row's addend, its bit, and each column's rows; then each byte's UTF-8. */
export function pageTables(characters: string): Uint8Array {
  const tables = new Uint8Array(7 * 16 + 4 * 256);
  const view = viewOf(tables);
  for (let byte = 0; byte < 256; byte++) {
    const code = characters.charCodeAt(byte);
    if (byte >= 0x40 && byte < 0x80 && code >= 0x20 && code < 0x80) tables[byte - 0x40] = code;
    view.setUint32(7 * 16 + 4 * byte, characterWord(code), true);
  }
  const runs = [0, 1, 2, 3, 8, 9, 10, 11, 12, 13, 14, 15].map((row) => runOf(characters, row));
  runs.sort((left, right) => right.columns.length - left.columns.length);
  for (const [bit, { row, addend, columns }] of runs.slice(0, RUN_ROWS).entries()) {
    tables[64 + row] = addend;
    tables[80 + row] = 1 << bit;
    for (const column of columns) tables[96 + column] |= 1 << bit;
  }
  return tables;
}

type DigitPlace = { readonly at: number; readonly isUpper: boolean } | "sign";

function digitPlaces({ kind, digitsAt, digitBytes, signDigit }: NumberFormat): DigitPlace[] {
  const places: DigitPlace[] = signDigit === SIGN_DIGIT_FIRST ? ["sign"] : [];
  for (let at = digitsAt; at < digitsAt + digitBytes; at++) {
    if (kind === PACKED) places.push({ at, isUpper: true });
    places.push({ at, isUpper: false });
  }
  return signDigit === SIGN_DIGIT_LAST ? [...places, "sign"] : places;
}

/** For each vector, the masks that take its digits from a zoned or packed field of single bytes. */
export function digitPlans(format: NumberFormat, vectorCount: number, shift: number, hasSpare: boolean): Uint8Array {
  const plans = new Uint8Array(PLAN_BYTES * vectorCount);
  const places = digitPlaces(format);
  const firstLane = 16 * vectorCount - shift - places.length;
  const loadOffsets: number[] = [];
  for (const [index, place] of places.entries()) {
    const vector = (firstLane + index) >> 4;
    const lane = PLAN_BYTES * vector + ((firstLane + index) & 15);
    plans[lane + 96] = hasSpare && index === 0 ? 0x80 - 1 : 0x80 - 10;
    if (place === "sign") {
      plans[lane + 80] = 0x0f;
      continue;
    }
    loadOffsets[vector] ??= place.at;
    plans[PLAN_BYTES * vector] = loadOffsets[vector];
    plans[lane + 16] = place.at - loadOffsets[vector];
    plans[lane + 32] = place.isUpper ? 0xff : 0;
    plans[lane + 48] = format.kind === PACKED ? 0x0f : 0xff;
    plans[lane + 64] = format.zero;
  }
  return plans;
}
