// Compares a text field in each of many records, by collating weights.

import { compareRanges, sameLanes, tiedRows } from "./ranges";

/**
 * Compares one field with another in each record, one result byte a record. A stride of 0 makes a side a constant.
 *
 * The first 32 bytes decide nearly always. Their first difference comes from a bitmask and ctz, with the last
 * lane's bit forced on, so that equal fields weigh a pair of equal bytes and need no branch of their own. Only if a
 * tie may have left bytes unseen (a longer field, or tied weights) are the ties looked at again, in a second loop:
 * a call in the first would push its values out of the registers.
 *
 * Preconditions: count and both lengths > 0; `padding` holds the pad for as many bytes as the lengths differ;
 * `verdicts` is 0, or with a constant on the right has room for 32 * 256 bytes.
 */
export function compareFields(
  left: usize,
  leftStride: usize,
  leftLength: usize,
  right: usize,
  rightStride: usize,
  rightLength: usize,
  count: usize,
  weights: usize,
  padding: usize,
  verdicts: usize,
  results: usize,
): void {
  const common = min(leftLength, rightLength);
  const lanes = min<usize>(common, 32);
  const lastLane: u32 = 1 << (<u32>(lanes - 1));
  const end = results + count;
  if (verdicts) {
    tabulate(right, lanes, weights, verdicts);
    lookUpHeads(left, leftStride, right, lastLane, verdicts, results, end);
  } else weighHeads(left, leftStride, right, rightStride, lastLane, weights, results, end);
  const unseen: usize = tiedRows(weights) || common > 32 ? common : 0;
  if (!unseen && leftLength == rightLength) return;
  for (; results != end; results++, left += leftStride, right += rightStride) {
    if (load<i8>(results)) continue;
    let order = unseen ? compareRanges(left, right, unseen, weights) : 0;
    if (!order && leftLength > common) order = compareRanges(left + common, padding, leftLength - common, weights);
    if (!order && rightLength > common) order = compareRanges(padding, right + common, rightLength - common, weights);
    store<i8>(results, order);
  }
}

function weighHeads(
  left: usize,
  leftStride: usize,
  right: usize,
  rightStride: usize,
  lastLane: u32,
  weights: usize,
  results: usize,
  end: usize,
): void {
  do {
    const at = <usize>ctz(~(sameLanes(left, right) | (sameLanes(left + 16, right + 16) << 16)) | lastLane);
    const difference = <i32>load<u8>(weights + load<u8>(left + at)) - <i32>load<u8>(weights + load<u8>(right + at));
    store<i8>(results, (difference >> 31) | (-difference >>> 31));
    left += leftStride;
    right += rightStride;
  } while (++results != end);
}

/** For each place in the constant, the result for each of the 256 bytes that a field might first differ in there. */
function tabulate(constant: usize, lanes: usize, weights: usize, verdicts: usize): void {
  for (let lane: usize = 0; lane < lanes; lane++) {
    const bound = v128.load8_splat(weights + load<u8>(constant + lane));
    for (let byte: usize = 0; byte < 256; byte += 16, verdicts += 16) {
      const weight = v128.load(weights + byte);
      v128.store(verdicts, i8x16.sub(i8x16.ge_u(bound, weight), i8x16.ge_u(weight, bound)));
    }
  }
}

/** With the constant in registers and its verdicts tabulated, a record takes half the instructions of `weighHeads`. */
function lookUpHeads(
  field: usize,
  stride: usize,
  constant: usize,
  lastLane: u32,
  verdicts: usize,
  results: usize,
  end: usize,
): void {
  const low = v128.load(constant);
  const high = v128.load(constant, 16);
  const beforeLast = lastLane - 1;
  do {
    const same =
      i8x16.bitmask(i8x16.eq(v128.load(field), low)) | (i8x16.bitmask(i8x16.eq(v128.load(field, 16), high)) << 16);
    const at = <usize>ctz(~(same & beforeLast));
    store<i8>(results, load<i8>(verdicts + (at << 8) + load<u8>(field + at)));
    field += stride;
  } while (++results != end);
}
