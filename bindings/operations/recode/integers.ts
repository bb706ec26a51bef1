// Converts zoned, packed and binary numbers, and pointers, from one dialect's storage to another's.

import { powerOfTen } from "../../encoding/decimal.js";
import type { IntegerCodec } from "../../encoding/integers.js";
import { type Storage, valueLimits } from "../../items/storage.js";
import { BAD_SIGN, NEGATIVE, NOT_NUMERIC, PACKED, SIGN_DIGIT_FIRST } from "../../kernel/kernel.js";
import { digitCapacity } from "../../kernel/operands.js";
import { type BinaryStep, DEFER, type DecimalStep, MAX_BINARY_BYTES, MAX_DECIMAL_BYTES } from "../../kernel/recode.js";
import { convertBinary } from "../../kernel/single/convert-number.js";
import { type Conversion, type Convert, isAll, sizesOf, type Trouble } from "./conversion.js";
import { pagePair, translateBytes } from "./pages.js";
import { carriedBytes, carrySentinel } from "./sentinels.js";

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
function signEntry(byte: number, from: Storage, to: Storage, carried: Uint16Array, entries: Uint16Array): number {
  const { signs, kind } = codecOf(from).format;
  if (from.descriptor.sign === "none") return byte <= 0x99 && (byte & 15) <= 9 ? byte : DEFER;
  const entry = signs[byte];
  if (carried[byte] < DEFER || entry & BAD_SIGN) return DEFER;
  if (byte === preferredSign(codecOf(from), entry)) return preferredSign(codecOf(to), entry);
  const same = kind === PACKED ? byte : entries[byte];
  const targetEntry = codecOf(to).format.signs[same] ?? BAD_SIGN;
  const stays = (targetEntry & MEANING) === (entry & MEANING) && (targetEntry & ~entry & NOT_NUMERIC) === 0;
  return stays ? same : preferredSign(codecOf(to), entry);
}

type DecimalTables = Pick<DecimalStep, "signs" | "carried">;

/** By the codec, and then by all else that bears on them. Like fields share their tables, which so stay in the cache. */
const knownTables = new WeakMap<IntegerCodec, WeakMap<IntegerCodec, Map<string, DecimalTables>>>();

function decimalTables(from: Storage, to: Storage): DecimalTables {
  const ofSource = knownTables.get(codecOf(from)) ?? new WeakMap<IntegerCodec, Map<string, DecimalTables>>();
  const known = ofSource.get(codecOf(to)) ?? new Map<string, DecimalTables>();
  const key = [from, to].map(({ page, rules }) => [page.name, rules.lowByte, rules.highByte]).join();
  let tables = known.get(key);
  if (!tables) {
    const [carried, { entries }] = [carriedBytes(from, to), pagePair(from, to)];
    tables = { carried, signs: carried.map((_, byte) => signEntry(byte, from, to, carried, entries)) };
    knownTables.set(codecOf(from), ofSource.set(codecOf(to), known.set(key, tables)));
  }
  return tables;
}

function decimalConverter(from: Storage, to: Storage): Convert {
  const { entries } = pagePair(from, to).ofGaps;
  const { type, national } = from.descriptor;
  const { signs, signAt } = codecOf(from).format;
  const trouble: Trouble = { code: "INVALID_DATA", cause: `it is not a valid ${type} number` };
  return (source, target) => {
    const value = codecOf(from).decode(source, 0);
    if (value !== undefined && value > codecOf(to).max) {
      target.fill(0);
      return tooLarge(to);
    }
    if (value !== undefined) {
      target.set(codecOf(to).encode(value, (signs[source[signAt]] & NEGATIVE) !== 0));
      return undefined;
    }
    if (type === "packed") target.fill(0).set(source.subarray(0, target.length));
    else if (national) target.set(to.charset.encode(from.charset.decode(source)));
    else translateBytes(source, target, entries);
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
  const zones = { zero, targetZero: codecOf(to).format.zero, isPacked: kind === PACKED };
  return { step: { kind: "decimal", ...sizes, signAt, ...decimalTables(from, to), ...zones }, convert };
}

export function binaryConversion(from: Storage, to: Storage): Conversion {
  const { signed, littleEndian } = codecOf(from).format;
  const sizes = sizesOf(from, to);
  const toLittle = codecOf(to).format.littleEndian;
  const step: BinaryStep = { kind: "binary", ...sizes, signed, fromLittle: littleEndian, toLittle };
  const allOnesIsNumber = valueLimits(from, codecOf(from))[1] === codecOf(from).max;
  const convert: Convert = (source, target) => {
    const outcome = convertBinary(source, 0, target, 0, step);
    if (outcome === "fits" || (outcome === "all-ones" && allOnesIsNumber)) return undefined;
    return carrySentinel(source, target, from, to) ? undefined : tooLarge(to);
  };
  const isLong = Math.max(sizes.from, sizes.to) > MAX_BINARY_BYTES;
  return { step: isLong ? { kind: "host", ...sizes } : step, convert };
}

/** Between two kinds of pointer, only NULL has a meaning. */
export function pointerConversion(from: Storage, to: Storage): Conversion {
  const trouble: Trouble = { code: "INVALID_DATA", cause: "the pointer is not NULL, and has no meaning in the target" };
  const convert: Convert = (source, target) => {
    target.fill(to.rules.nullByte);
    return isAll(source, from.rules.nullByte) ? undefined : trouble;
  };
  const carried = carriedBytes(from, to).fill(to.rules.nullByte, from.rules.nullByte, from.rules.nullByte + 1);
  return { step: { kind: "uniform", ...sizesOf(from, to), carried }, convert };
}
