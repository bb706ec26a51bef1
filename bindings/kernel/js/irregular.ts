// The JS twins of assembly/lossless/index.ts.

import type {
  ByteTest,
  CodesTest,
  FindIrregular,
  FormsTest,
  ImageTest,
  PaddingTest,
  RegularityTest,
} from "../irregular.js";
import { hasBit } from "../operands.js";

const SHIFT_OUT = 0x0e;
const SHIFT_IN = 0x0f;

function hasForm(bytes: Uint8Array, item: number, { probes, vetoes }: FormsTest): boolean {
  let fitting = -1;
  for (const { offset, forms } of probes) fitting &= forms[bytes[item + offset]];
  return fitting !== 0 && (fitting & vetoes) === 0;
}

function isAsImage(bytes: Uint8Array, item: number, { image, mask }: ImageTest): boolean {
  for (let at = 0; at < mask.length; at++) if ((bytes[item + at] ^ image[at]) & mask[at]) return false;
  return true;
}

function lacksByte(bytes: Uint8Array, item: number, { offset, size, byte, unit }: ByteTest): boolean {
  for (let at = item + offset; at < item + offset + size; at += unit) {
    if (bytes[at] === byte && bytes[at + unit - 1] === byte) return false;
  }
  return true;
}

function isPadded(
  bytes: Uint8Array,
  item: number,
  { offset, size, prefix, littleEndian, pad, trims }: PaddingTest,
): boolean {
  const text = item + offset + prefix;
  const unit = pad.length;
  let count = 0;
  for (let at = 0; at < prefix; at++) count = 256 * count + bytes[littleEndian ? text - 1 - at : text - prefix + at];
  let end = size;
  while (end > 0 && bytes[text + end - unit] === pad[0] && bytes[text + end - 1] === pad[unit - 1]) end -= unit;
  return trims ? end === count * unit : end <= count * unit;
}

function hasRegularCodes(bytes: Uint8Array, item: number, { offset, size, codes, isMixed }: CodesTest): boolean {
  const end = item + offset + size;
  const endOfCodes = (from: number): number => {
    let at = from;
    while (at + 1 < end && hasBit(codes, bytes[at] + 256 * bytes[at + 1])) at += 2;
    return at;
  };
  if (!isMixed) return endOfCodes(item + offset) === end;
  for (let at = item + offset; at < end; at++) {
    if (bytes[at] === SHIFT_IN) return false;
    if (bytes[at] !== SHIFT_OUT) continue;
    const last = endOfCodes(at + 1);
    if (last === at + 1 || last >= end || bytes[last] !== SHIFT_IN) return false;
    if (last + 1 < end && bytes[last + 1] === SHIFT_OUT) return false;
    at = last;
  }
  return true;
}

function isRegular(bytes: Uint8Array, item: number, test: RegularityTest): boolean {
  if (test.kind === "forms") return hasForm(bytes, item, test);
  if (test.kind === "image") return isAsImage(bytes, item, test);
  if (test.kind === "byte") return lacksByte(bytes, item, test);
  return test.kind === "padding" ? isPadded(bytes, item, test) : hasRegularCodes(bytes, item, test);
}

export const findIrregularInJs: FindIrregular = (records, { starts, count }, test) => {
  const found: number[] = [];
  for (let index = 0; index < count; index++) if (!isRegular(records, starts[index], test)) found.push(index);
  return found;
};
