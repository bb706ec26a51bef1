// Rewrites records for another dialect or code page, by running a program of steps over each.

import { firstLanes } from "../lanes";
import { clearDigits, decodeDigits, INVALID, NumberFormat } from "../number";
import { Transcoding, transcode, transcodeVarying } from "./characters";
import { fromHexadecimal, toHexadecimal } from "./floats";
import { convertBinary, convertDecimal, convertUniform, copyUsual } from "./numbers";
import {
  BAD_COUNT,
  BINARY,
  CHARACTERS,
  COPY,
  COUNT,
  CUT_SHORT,
  DECIMAL,
  FROM_HEXADECIMAL,
  GAP,
  HOST,
  Job,
  PAST_LAYOUT,
  SHORTCUT,
  Step,
  SWAP,
  TABLE,
  TEXT,
  TO_HEXADECIMAL,
  UNIFORM,
  UNUSUAL,
  VARYING,
} from "./step";
import { DEFER, translate } from "./translate";

const STEP_BYTES: usize = offsetof<Step>();
const NO_COUNT: u32 = 0xffffffff;
/** Room for the digits of any counter, which follows the word of its count. */
const DIGIT_BYTES: usize = 64;

/** How the steps of a record ended. */
const WHOLE = 0;
const ENDED = 1;
const LOST = 2;

// Globals, because the steps of a table are run by a recursive call.
let sourceAt: usize = 0;
let sourceEnd: usize = 0;
let targetAt: usize = 0;
let record: u32 = 0;
let deferrals: usize = 0;

function defer(step: Step, reason: u32, source: usize, target: usize): void {
  store<u32>(deferrals, record);
  store<u32>(deferrals, changetype<u32>(step) | reason, 4);
  store<usize>(deferrals, source, 8);
  store<usize>(deferrals, target, 12);
  deferrals += 16;
}

/** May write 15 bytes too many, as may `swapPairs` and `pad`. */
function copy(source: usize, target: usize, size: usize): void {
  for (let at: usize = 0; at < size; at += 16) v128.store(target + at, v128.load(source + at));
}

function swapPairs(source: usize, target: usize, size: usize): void {
  for (let at: usize = 0; at < size; at += 16) {
    const pairs = v128.load(source + at);
    v128.store(target + at, v128.or(i16x8.shl(pairs, 8), i16x8.shr_u(pairs, 8)));
  }
}

function pad(target: usize, end: usize, byte: u8): void {
  for (let at = target; at < end; at += 16) v128.store(at, i8x16.splat(byte));
}

/** Carries over bytes of no field. Returns false if the record ends among them. */
function passGap(step: Step, size: usize, targetSize: usize): bool {
  const present = min(size, sourceEnd - sourceAt);
  const kept = min(present, targetSize);
  if (translate(sourceAt, targetAt, kept, step.table)) defer(step, UNUSUAL, sourceAt, targetAt);
  const written = present == size ? targetSize : kept;
  pad(targetAt + kept, targetAt + written, step.pad);
  sourceAt += present;
  targetAt += written;
  return present == size;
}

function countAt(counter: usize, step: Step): u32 {
  const format = changetype<NumberFormat>(step.table);
  if (counter + format.length > sourceEnd) return NO_COUNT;
  const digits = step.count + 16;
  clearDigits(digits, DIGIT_BYTES);
  const sign = decodeDigits(counter, format, digits + DIGIT_BYTES);
  if (sign == INVALID || sign < 0) return NO_COUNT;
  // A byte holds at most three digits.
  let count: u64 = 0;
  for (let at = DIGIT_BYTES - min<usize>(3 * format.length, DIGIT_BYTES); at < DIGIT_BYTES; at++) {
    count = min<u64>(count * 10 + load<u8>(digits + at), NO_COUNT);
  }
  return <u32>count;
}

function runTable(step: Step): i32 {
  const count = step.count ? load<u32>(step.count) : step.bits;
  if (count > step.bits) {
    defer(step, BAD_COUNT, sourceAt, targetAt);
    return LOST;
  }
  const first = changetype<usize>(step) + STEP_BYTES;
  for (let index: u32 = 0; index < count; index++) {
    const outcome = run(first, first + step.at * STEP_BYTES);
    if (outcome != WHOLE) return outcome;
  }
  const unused = <usize>(step.bits - count);
  if ((step.size | step.targetSize) == 0) return WHOLE;
  return passGap(step, unused * step.size, unused * step.targetSize) ? WHOLE : ENDED;
}

function cutShort(step: Step, source: usize, target: usize): i32 {
  defer(step, CUT_SHORT, source, target);
  sourceAt = sourceEnd;
  targetAt = target + min<usize>(sourceEnd - source, step.targetSize);
  return ENDED;
}

function isWatched(step: Step, end: usize): u32 {
  return step.watched ? <u32>load<u8>(step.watched + load<u8>(end - 1)) : 0;
}

/** Byte for byte if that can be done, which its first byte mostly tells. */
function convertCharacters(source: usize, target: usize, step: Step): u32 {
  const table = step.table;
  const startsPlain = table != 0 && (<u32>load<u16>(table + 2 * <usize>load<u8>(source)) & DEFER) == 0;
  if (startsPlain && !translate(source, target, step.size, table)) return 0;
  return transcode(source, target, step.size, changetype<Transcoding>(step.count));
}

/** Copies the length, and translates all that the record has of the rest. */
function runVarying(step: Step): i32 {
  const source = sourceAt;
  const target = targetAt;
  const prefix = step.at;
  const present = min(step.size, sourceEnd - source);
  const word = load<u32>(source);
  const used = <usize>(bswap<u32>(word) >> (32 - 8 * <u32>prefix));
  store<u32>(target, word);
  const holdsText = present >= prefix && used <= present - prefix;
  const isUnusual =
    !holdsText ||
    (translate(source + prefix, target + prefix, present - prefix, step.table) |
      isWatched(step, source + prefix + used)) !=
      0;
  if (isUnusual && present < step.size) return cutShort(step, source, target);
  const transcoding = changetype<Transcoding>(step.count);
  if (isUnusual && !(holdsText && step.count && !transcodeVarying(source + prefix, used, target, transcoding)))
    defer(step, UNUSUAL, source, target);
  sourceAt += present;
  targetAt += present;
  return present == step.size ? WHOLE : ENDED;
}

/** Runs a step that may take fewer bytes than its size, or more. */
function runPlacement(step: Step): i32 {
  if (step.kind == VARYING) return runVarying(step);
  if (step.kind == TABLE) return runTable(step);
  if (step.kind == GAP) return passGap(step, step.size, step.targetSize) ? WHOLE : ENDED;
  if (step.kind == COUNT) store<u32>(step.count, countAt(sourceAt + step.at, step));
  return WHOLE;
}

/**
 * Runs the steps from `first` to `end`, each of which takes the next bytes of the source and gives the next of the
 * target. Since the target is written from left to right, a step may write whole vectors: the next step overwrites the
 * excess. What a step cannot settle is listed for the host.
 */
function run(first: usize, end: usize): i32 {
  let source = sourceAt;
  let target = targetAt;
  const last = sourceEnd;
  for (let address = first; address < end; address += STEP_BYTES) {
    const step = changetype<Step>(address);
    const kind = step.kind;
    if (kind == SHORTCUT) {
      // The steps that it passes are run one by one if it fails.
      if (step.size > last - source || !copyUsual(source, target, step.size, step.table)) continue;
      source += step.size;
      target += step.size;
      address += step.at * STEP_BYTES;
      continue;
    }
    if (kind > HOST) {
      sourceAt = source;
      targetAt = target;
      const outcome = runPlacement(step);
      if (outcome != WHOLE) return outcome;
      if (kind == TABLE) address += step.at * STEP_BYTES;
      source = sourceAt;
      target = targetAt;
      continue;
    }
    const size = step.size;
    if (size > last - source) return cutShort(step, source, target);
    const table = step.table;
    let isUnusual: u32 = 0;
    if (kind == DECIMAL) isUnusual = convertDecimal(source, target, step);
    else if (kind == TEXT) isUnusual = inline.always(translate(source, target, size, table));
    else if (kind == COPY) copy(source, target, size);
    else if (kind == BINARY) isUnusual = convertBinary(source, target, step);
    else if (kind == CHARACTERS) isUnusual = convertCharacters(source, target, step);
    else if (kind == SWAP) swapPairs(source, target, size);
    else if (kind == FROM_HEXADECIMAL) isUnusual = fromHexadecimal(source, target, step);
    else if (kind == TO_HEXADECIMAL) isUnusual = toHexadecimal(source, target, step);
    else isUnusual = kind == UNIFORM ? convertUniform(source, target, step) : 1;
    if (isUnusual | inline.always(isWatched(step, source + size))) defer(step, UNUSUAL, source, target);
    source += size;
    target += step.targetSize;
  }
  sourceAt = source;
  targetAt = target;
  return WHOLE;
}

/** Whether every byte is the space or 00: then the lesser of it and of its difference from the space is 0. */
function isBlank(at: usize, end: usize, space: usize): bool {
  let others = i8x16.splat(0);
  for (; at < end; at += 16) {
    const bytes = v128.and(v128.load(at), firstLanes(end - at));
    others = v128.or(others, i8x16.min_u(bytes, v128.xor(bytes, i8x16.splat(<i8>space))));
  }
  return !v128.any_true(others);
}

function recodeOne(job: Job): void {
  const source = job.source + <usize>record * job.stride;
  const target = job.target + <usize>record * job.targetStride;
  const length = job.lengths ? load<usize>(job.lengths + 4 * record) : job.stride;
  const program = job.programs + (job.choices ? 8 * <u32>load<u16>(job.choices + 2 * record) : 0);
  const tail = changetype<Step>(load<u32>(program, 4));
  const slotEnd = target + job.targetStride;
  sourceAt = source;
  sourceEnd = source + length;
  targetAt = target;
  const outcome = run(load<u32>(program), changetype<usize>(tail));
  const isPastLayout = length > tail.size;
  const hasExcess = isPastLayout && !isBlank(source + tail.size, sourceEnd, tail.at);
  if (hasExcess) defer(tail, PAST_LAYOUT, sourceAt, targetAt);
  if (sourceAt < sourceEnd && (job.keepsTail || hasExcess || (isPastLayout && job.keepsBlanks) || outcome == LOST)) {
    const kept = min(sourceEnd - sourceAt, slotEnd - targetAt);
    passGap(tail, kept, kept);
  }
  store<usize>(job.sizes + 4 * record, targetAt - target);
  if (job.pads) pad(targetAt, slotEnd, tail.pad);
}

/**
 * Recodes the records from `first` to `end`, or fewer if the list of deferrals fills up. Returns the next record.
 *
 * Preconditions: steps lie on multiples of 4; a target slot holds its program's longest record; 32 bytes past the source
 * may be read, and past the target as many written as `transcode` needs.
 */
export function recode(job: Job, first: u32, end: u32): u32 {
  deferrals = job.deferrals;
  for (record = first; record < end && deferrals <= job.lastDeferral; record++) recodeOne(job);
  job.deferrals = deferrals;
  return record;
}
