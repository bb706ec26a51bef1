// What SPACES, LOW-VALUES and HIGH-VALUES are in an item, where they stand in place of a value. Every path asks here.

import { byteOf } from "../encoding/code-page.js";
import { faultsOf, type Warn } from "../errors.js";
import { declaredOf } from "../items/held.js";
import { currentSize, followsRpgRules, isNumeric, type Storage } from "../items/storage.js";
import { HIGH_VALUES_FLAG, LOW_VALUES_FLAG, SPACES_FLAG } from "../kernel/kernel.js";
import { isUniform, viewOf } from "../kernel/operands.js";
import { floatAt } from "../kernel/single/read-number.js";
import { repeated } from "../kernel/single/repeat.js";
import type { Constant } from "./constants/constant.js";
import { fillOne } from "./prepared-item.js";
import { initialPattern, planFill } from "./store/plan.js";
import { repeatText } from "./store/text.js";

export interface Sentinel {
  readonly name: "space" | "low-value" | "high-value";
  /** In COBOL, in a preview and in a lossless note. */
  readonly word: "SPACES" | "LOW-VALUES" | "HIGH-VALUES";
  /** In options and reports. */
  readonly key: "spaces" | "lowValues" | "highValues";
  readonly flag: number;
}

/** Under an alphabet that starts with the space, bytes can be two of these. Where one is wanted, it is the first. */
export const SENTINELS: readonly Sentinel[] = [
  { name: "space", word: "SPACES", key: "spaces", flag: SPACES_FLAG },
  { name: "low-value", word: "LOW-VALUES", key: "lowValues", flag: LOW_VALUES_FLAG },
  { name: "high-value", word: "HIGH-VALUES", key: "highValues", flag: HIGH_VALUES_FLAG },
];

/** One way in which an item shows a sentinel. */
export interface SentinelPattern extends Sentinel {
  /** Repeated over the item, or over a varying one's characters in use. One byte long where that will do. */
  readonly bytes: Uint8Array;
  /** The bytes are a number too, as any are in a binary item. That is data: it is flagged, and by default kept. */
  readonly isNumber: boolean;
}

/** The byte that a move of the sentinel to a group leaves in every item under it. It follows the collating sequence. */
export function plainByte({ name }: Sentinel, rules: Storage["rules"]): number {
  if (name === "space") return byteOf(rules.page, " ");
  return name === "low-value" ? rules.lowByte : rules.highByte;
}

/** The sentinel in the item's own class and code page. DBCS has only a space, so it takes the other two as bytes. */
function ownBytes(sentinel: Sentinel, storage: Storage): Uint8Array {
  const { name } = sentinel;
  if (storage.textClass === "dbcs" && name !== "space") return Uint8Array.of(plainByte(sentinel, storage.rules));
  const bytes = repeatText({ kind: "figurative", name }, storage);
  return isUniform(bytes) ? bytes.subarray(0, 1) : bytes;
}

/** Whether an item full of the byte holds ordinary text, as 4040 is U+4040 in UTF-16 and "@@" in UTF-8. */
function isOrdinaryText(byte: number, storage: Storage): boolean {
  const { descriptor, charset, dateTime } = storage;
  const holdsText =
    !isNumeric(storage) && !dateTime && descriptor.type !== "numeric-edited" && descriptor.type !== "external-float";
  if (!holdsText || byte === 0) return false;
  try {
    return charset.decode(new Uint8Array(charset.unit).fill(byte)) !== "";
  } catch (error) {
    if (faultsOf(error).length === 0) throw error;
    return false;
  }
}

function isNumber(pattern: Uint8Array, { integer, float, size }: Storage): boolean {
  if (float) return Number.isFinite(floatAt(viewOf(repeated(pattern, size)), 0, float));
  return integer?.decode(repeated(pattern, size), 0) !== undefined;
}

/** RPG's *HIVAL in a number is its greatest value, also in an unsigned integer, where that is all FF. */
function isGreatestValue({ name }: Sentinel, { rules, descriptor, integer }: Storage): boolean {
  const isWholeRange = descriptor.type === "binary" && descriptor.fullRange === true && integer?.min === 0n;
  return name === "high-value" && rules.language === "rpg" && isWholeRange;
}

function formsOf(sentinel: Sentinel, storage: Storage): Uint8Array[] {
  if (isGreatestValue(sentinel, storage)) return [];
  const own = ownBytes(sentinel, storage);
  const plain = plainByte(sentinel, storage.rules);
  const isSame = own.length === 1 && own[0] === plain;
  return isSame || isOrdinaryText(plain, storage) ? [own] : [own, Uint8Array.of(plain)];
}

const patterns = /* @__PURE__ */ new WeakMap<Storage, readonly SentinelPattern[]>();

/**
 * In the order of SENTINELS, with up to two for each: what a move to the item leaves, and then what a move to its group
 * leaves, if that differs and is no ordinary text.
 */
export function sentinelPatterns(storage: Storage): readonly SentinelPattern[] {
  let found = patterns.get(storage);
  if (!found) {
    found = SENTINELS.flatMap((sentinel) =>
      formsOf(sentinel, storage).map((bytes) => ({ ...sentinel, bytes, isNumber: isNumber(bytes, storage) })),
    );
    patterns.set(storage, found);
  }
  return found;
}

function flagsOfRange(storage: Storage, bytes: Uint8Array, start: number, size: number): number {
  let flags = 0;
  for (const { flag, bytes: pattern } of sentinelPatterns(storage)) {
    let at = 0;
    while (at < size && bytes[start + at] === pattern[at % pattern.length]) at++;
    if (at === size) flags |= flag;
  }
  return flags;
}

/**
 * The flags of the sentinels that the item at `offset` holds: what the kernels must find. A varying item is judged by
 * its characters in use. With none it is SPACES, though its value is the empty text. With a length that is too great,
 * it is judged by all its bytes, the length among them.
 */
export function sentinelFlags(storage: Storage, bytes: Uint8Array, offset: number): number {
  const used = storage.prefix > 0 ? currentSize(storage, bytes, offset) : storage.size;
  if (used === 0) return SPACES_FLAG;
  if (used !== undefined) return flagsOfRange(storage, bytes, offset + storage.prefix, used);
  const whole = bytes.subarray(offset, offset + storage.descriptor.length);
  if (!isUniform(whole)) return 0;
  return SENTINELS.reduce((flags, one) => (plainByte(one, storage.rules) === whole[0] ? flags | one.flag : flags), 0);
}

/** All the bytes of an item that holds the sentinel, also where no MOVE could put it there. */
export function sentinelImage(sentinel: Sentinel, storage: Storage): Uint8Array {
  const { length } = storage.descriptor;
  if (storage.prefix > 0) return new Uint8Array(length).fill(plainByte(sentinel, storage.rules));
  return repeated(ownBytes(sentinel, storage), length).slice();
}

/**
 * All the bytes of an item whose null is written as a constant. A sentinel goes into any item, as that is how a file
 * says that there is no value. But with `isRpgWord`, as for *HIVAL, it is what RPG stores, wherever RPG takes it.
 * `initial` starts with the bytes that the item has so far.
 */
export function nullImage(
  constant: Constant,
  isRpgWord: boolean,
  storage: Storage,
  warn: Warn,
  initial?: Uint8Array,
): Uint8Array {
  const { descriptor, prefix } = storage;
  const declared = declaredOf(storage);
  const sentinel = SENTINELS.find(({ name }) => constant.kind === "figurative" && name === constant.name);
  const takesLimits = isNumeric(declared) || declared.dateTime !== undefined;
  const isTaken = prefix > 0 || (takesLimits && sentinel?.name !== "space");
  if (sentinel && !(isRpgWord && followsRpgRules(declared) && isTaken)) return sentinelImage(sentinel, storage);
  const plan = planFill(constant, storage, false, warn);
  // A sentinel shows only in characters that are in use, so it does not keep a varying field's length.
  if (sentinel && plan.keepsLength) return repeated(initialPattern(constant, storage, warn), descriptor.length);
  const bytes = initial?.slice(0, descriptor.length) ?? new Uint8Array(descriptor.length);
  fillOne(plan, storage, bytes, 0);
  return bytes;
}
