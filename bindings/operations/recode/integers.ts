// Converts zoned, packed and binary numbers, and pointers, from one dialect's storage to another's.

import { byteOf } from "../../encoding/code-page.js";
import { powerOfTen } from "../../encoding/decimal.js";
import type { IntegerCodec } from "../../encoding/integers.js";
import { type Storage, valueLimits } from "../../items/storage.js";
import { BAD_SIGN, NEGATIVE, NOT_NUMERIC, PACKED, SIGN_DIGIT_FIRST } from "../../kernel/kernel.js";
import { digitCapacity } from "../../kernel/operands.js";
import { type BinaryStep, DEFER, MAX_BINARY_BYTES, MAX_DECIMAL_BYTES } from "../../kernel/recode.js";
import { convertBinary } from "../../kernel/single/convert-number.js";
import { type Conversion, type Convert, isAll, sentinelCarrier, sizesOf, type Trouble } from "./conversion.js";
import { HIGH_VALUE, LOW_VALUE, pagePair, translateBytes } from "./pages.js";

/** The bits of a sign table's entry that make up the value. */
const MEANING = BAD_SIGN | NEGATIVE | 15;

const codecOf = ({ integer }: Storage): IntegerCodec => integer as IntegerCodec;

function tooLarge({ descriptor }: Storage): Trouble {
  return { code: "TRUNCATED", cause: `the number does not fit the target's ${descriptor.length} bytes` };
}

/** The byte that the target writes for a digit and a sign. */
function preferredSign(codec: IntegerCodec, entry: number): number {
  const { format } = codec;
  const place = format.signDigit === SIGN_DIGIT_FIRST ? digitCapacity(format) - 1 : 0;
  return codec.encode(BigInt(entry & 15) * powerOfTen(place), (entry & NEGATIVE) !== 0)[format.signAt];
}

/** An unusual sign stays as it is where the target gives it the same value, and finds no new fault with it. */
function signEntry(byte: number, from: Storage, to: Storage): number {
  const { signs, kind } = codecOf(from).format;
  if (from.descriptor.sign === "none") return byte <= 0x99 && (byte & 15) <= 9 ? byte : DEFER;
  const mayBeSentinel = byte === LOW_VALUE || byte === HIGH_VALUE || byte === byteOf(from.page, " ");
  const entry = signs[byte];
  if (mayBeSentinel || entry & BAD_SIGN) return DEFER;
  if (byte === preferredSign(codecOf(from), entry)) return preferredSign(codecOf(to), entry);
  const same = kind === PACKED ? byte : pagePair(from.page, to.page).entries[byte];
  const targetEntry = codecOf(to).format.signs[same] ?? BAD_SIGN;
  const stays = (targetEntry & MEANING) === (entry & MEANING) && (targetEntry & ~entry & NOT_NUMERIC) === 0;
  return stays ? same : preferredSign(codecOf(to), entry);
}

const signTables = new WeakMap<IntegerCodec, WeakMap<IntegerCodec, Uint16Array>>();

function signTable(from: Storage, to: Storage): Uint16Array {
  const known = signTables.get(codecOf(from)) ?? new WeakMap<IntegerCodec, Uint16Array>();
  signTables.set(codecOf(from), known);
  const table = known.get(codecOf(to)) ?? Uint16Array.from({ length: 256 }, (_, byte) => signEntry(byte, from, to));
  known.set(codecOf(to), table);
  return table;
}

/** Makes the target national spaces if the source is. */
function carryNationalSpaces(source: Uint8Array, target: Uint8Array, from: Storage, to: Storage): boolean {
  if (from.textClass !== "national" || !/^ +$/.test(from.charset.decode(source))) return false;
  target.set(to.charset.encode(" ".repeat(source.length / 2)));
  return true;
}

function decimalConverter(from: Storage, to: Storage): Convert {
  const carrySentinel = sentinelCarrier(from, to);
  const { type, sign, national } = from.descriptor;
  const { signs, signAt } = codecOf(from).format;
  const trouble: Trouble = { code: "INVALID_DATA", cause: `it is not a valid ${type} number` };
  return (source, target) => {
    // With no sign to rule them out, SPACES and LOW-VALUES are digits like any others.
    const mayBeDigits = sign === "none" && source[0] !== HIGH_VALUE;
    if (!mayBeDigits && carrySentinel(source, target)) return undefined;
    const value = codecOf(from).decode(source, 0);
    if (value !== undefined && value > codecOf(to).max) {
      target.fill(LOW_VALUE);
      return tooLarge(to);
    }
    if (value !== undefined) {
      target.set(codecOf(to).encode(value, (signs[source[signAt]] & NEGATIVE) !== 0));
      return undefined;
    }
    if (carryNationalSpaces(source, target, from, to)) return undefined;
    if (type === "packed") target.fill(LOW_VALUE).set(source.subarray(0, target.length));
    else if (national) target.set(to.charset.encode(from.charset.decode(source)));
    else translateBytes(source, target, pagePair(from.page, to.page).ofGaps.entries);
    return trouble;
  };
}

export function decimalConversion(from: Storage, to: Storage): Conversion {
  const sizes = sizesOf(from, to);
  const convert = decimalConverter(from, to);
  const isSameShape = sizes.from === sizes.to && from.descriptor.sign === to.descriptor.sign;
  if (!isSameShape || from.descriptor.national || sizes.from > MAX_DECIMAL_BYTES)
    return { step: { kind: "host", ...sizes }, convert };
  const { signAt, zero, kind } = codecOf(from).format;
  const spaces = { space: byteOf(from.page, " "), targetSpace: byteOf(to.page, " ") };
  const zones = { zero, targetZero: codecOf(to).format.zero, isPacked: kind === PACKED };
  return { step: { kind: "decimal", ...sizes, signAt, signs: signTable(from, to), ...zones, ...spaces }, convert };
}

export function binaryConversion(from: Storage, to: Storage): Conversion {
  const { signed, littleEndian } = codecOf(from).format;
  const sizes = sizesOf(from, to);
  const toLittle = codecOf(to).format.littleEndian;
  const step: BinaryStep = { kind: "binary", ...sizes, signed, fromLittle: littleEndian, toLittle };
  const carrySentinel = sentinelCarrier(from, to);
  const allOnesIsNumber = valueLimits(from, codecOf(from))[1] === codecOf(from).max;
  const convert: Convert = (source, target) => {
    const outcome = convertBinary(source, 0, target, 0, step);
    if (outcome === "fits" || (outcome === "all-ones" && allOnesIsNumber)) return undefined;
    return carrySentinel(source, target) ? undefined : tooLarge(to);
  };
  const isLong = Math.max(sizes.from, sizes.to) > MAX_BINARY_BYTES;
  return { step: isLong ? { kind: "host", ...sizes } : step, convert };
}

/** Between two kinds of pointer, only NULL has a meaning. */
export function pointerConversion(from: Storage, to: Storage): Conversion {
  const carrySentinel = sentinelCarrier(from, to);
  const trouble: Trouble = { code: "INVALID_DATA", cause: "the pointer is not NULL, and has no meaning in the target" };
  const convert: Convert = (source, target) => {
    target.fill(to.rules.nullByte);
    return isAll(source, from.rules.nullByte) || carrySentinel(source, target) ? undefined : trouble;
  };
  return { step: { kind: "host", ...sizesOf(from, to) }, convert };
}
