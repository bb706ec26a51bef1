// The twins of assembly/move/.

import { NULL, SPARE_DIGIT } from "../columns/read.js";
import { isContinuation } from "../columns/write/store.js";
import {
  ANY_PLACES,
  BYTES,
  CHARACTERS,
  HIGH_DIGITS,
  LEFT_OVER,
  LOW_DIGITS,
  type MovedValues,
  NO_VALUE,
  NOT_DIGITS,
  type NumberReceiver,
  SIGN,
  type TextReceiver,
  UNSELECTED,
  UTF_16_UNITS,
} from "../move.js";
import { hasBit } from "../operands.js";

const MINUS = 0x2d;
const POINT = 0x2e;
const ZERO = 0x30;

function skipDigits(text: Uint8Array, at: number, end: number, most: number): number {
  while (at < end && (text[at] - ZERO) >>> 0 <= most) at++;
  return Math.min(at, end);
}

function clear(text: Uint8Array, at: number, end: number, loss: number): number {
  let lost = 0;
  for (; at < end; at++) {
    if (text[at] === POINT || text[at] === ZERO) continue;
    text[at] = ZERO;
    lost = loss;
  }
  return lost;
}

function fitNumber({ values: text, starts, ends }: MovedValues, index: number, receiver: NumberReceiver): number {
  const isNegative = text[starts[index]] === MINUS;
  const start = starts[index] + +isNegative;
  const end = ends[index];
  const point = skipDigits(text, start, end, 9);
  if (receiver.isText && (isNegative || point < end || start === end)) return NOT_DIGITS;
  if (point < end && (text[point] !== POINT || skipDigits(text, point + 1, end, 9) < end)) {
    return receiver.scale < ANY_PLACES ? LEFT_OVER : 0;
  }
  const pastPlace = (places: number): number => Math.max(start, Math.min(end, point - places + +(places < 0)));
  const [first, last] = [pastPlace(receiver.whole), pastPlace(-receiver.scale)];
  const loss = clear(text, start, first, HIGH_DIGITS) | clear(text, last, end, LOW_DIGITS);
  starts[index] = Math.min(first, point - 1);
  ends[index] = last > point + 1 ? last : point;
  if (!isNegative) return loss;
  const zeros = skipDigits(text, start, end, 0);
  const isZero = (zeros === point ? skipDigits(text, point + 1, end, 0) : zeros) === end;
  if (isZero || receiver.negative === LEFT_OVER) return LEFT_OVER;
  if (!receiver.negative) text[--starts[index]] = MINUS;
  return loss | receiver.negative;
}

function fitText({ values: text, starts, ends }: MovedValues, index: number, receiver: TextReceiver): number {
  const { room, measure, justified } = receiver;
  const signLoss = receiver.isNumber && text[starts[index]] === MINUS ? SIGN : 0;
  if (signLoss) starts[index]++;
  const [start, end] = [starts[index], ends[index]];
  if (end - start <= room) return signLoss;
  let cut = justified ? end : start;
  for (let left = room; justified ? cut > start : cut < end; ) {
    let first = justified ? cut - 1 : cut;
    while (isContinuation(text[first])) first--;
    const length = Math.max(1, Math.clz32(~text[first] << 24));
    left -= measure === BYTES ? length : measure === UTF_16_UNITS && length === 4 ? 2 : 1;
    if (left < 0) break;
    cut = justified ? first : first + length;
  }
  let lost = 0;
  for (let at = justified ? start : cut; at < (justified ? cut : end); at++) lost |= text[at] ^ 0x20;
  (justified ? starts : ends)[index] = cut;
  return lost >= 0x80 && receiver.foreign === LEFT_OVER ? LEFT_OVER : signLoss | (lost ? CHARACTERS : 0);
}

export function fit(moved: MovedValues, count: number, receiver: NumberReceiver | TextReceiver): number {
  const { offsets, flags, selected, starts, ends, losses } = moved;
  let seen = 0;
  for (let index = 0; index < count; index++) {
    starts[index] = offsets[index];
    ends[index] = offsets[index + 1];
    let loss: number;
    if (!hasBit(selected, index)) loss = UNSELECTED;
    else if (flags[index] & (NULL | SPARE_DIGIT)) loss = flags[index] & NULL ? NO_VALUE : LEFT_OVER;
    else loss = receiver.kind === "number" ? fitNumber(moved, index, receiver) : fitText(moved, index, receiver);
    if (loss >= NOT_DIGITS) starts[index] = -1;
    losses[index] = loss;
    seen |= loss;
  }
  return seen;
}
