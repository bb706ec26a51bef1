import { describe, expect, test } from "vitest";
import { kernelsFor } from "../../bindings/kernel/backend.ts";
import { SORT_KERNELS } from "../../bindings/kernel/sort-family.ts";
import { PASS_BYTES, WINDOW_BYTES } from "../../bindings/kernel/tuning.ts";
import { seeded } from "../support/helpers.js";
import * as reference from "../support/reference.js";
import { expectSame, IDENTITY, onEachSetup, TIED } from "./setups.js";

describe("on each back end and kind of memory", () => {
  const random = seeded(2);
  const pad = Uint8Array.of(64);

  /** A copy that differs at `at`, and before that perhaps in bytes that TIED weighs alike. */
  function changed(bytes, at, hasTies) {
    const copy = bytes.map((byte, index) => (hasTies && index < at && random(2) ? byte ^ 1 : byte));
    if (at < copy.length) copy[at] = random(256);
    return copy;
  }

  test("compare: every length, with the difference at every place", () => {
    for (let length = 0; length <= 200; length++) {
      for (let at = 0; at <= length; at++) {
        const weights = random.pick([IDENTITY, TIED]);
        const left = random.bytes(length);
        const right = changed(left, at, weights === TIED);
        const expected = reference.compare(left, right, weights, pad);
        onEachSetup(({ kernel, place, placeLast }) => {
          const order = kernel.compare(place(left, random(16)), placeLast(right), { weights, pad });
          expectSame([order], [expected], { length, at });
        });
      }
    }
  });

  test("compare: long ranges that differ in case, where case is ignored", () => {
    const weights = IDENTITY.map((byte) => (byte >= 97 && byte <= 122 ? byte - 32 : byte));
    const left = random.bytes(5000, [...Buffer.from("AMZamz@[`{ 9"), 0xc1, 0xe1]);
    const otherCase = left.map((byte) => (/[a-z]/i.test(String.fromCharCode(byte)) ? byte ^ (32 * random(2)) : byte));
    for (const at of [
      0,
      31,
      32,
      1023,
      1024,
      1087,
      1088,
      4999,
      5000,
      ...Array.from({ length: 40 }, () => random(5000)),
    ]) {
      const right = otherCase.map((byte, index) => (index === at ? byte ^ random.pick([1, 32, 128]) : byte));
      const expected = reference.compare(left, right, weights, pad);
      onEachSetup(({ kernel, place, placeLast }) => {
        expectSame([kernel.compare(place(left, 3), placeLast(right), { weights, pad })], [expected], { at });
      });
    }
  });

  test("compare: the shorter side is padded", () => {
    for (let extra = 1; extra <= 200; extra++) {
      const short = random.bytes(random(70));
      const long = Uint8Array.of(...short, ...changed(new Uint8Array(extra).fill(64), random(extra + 5), true));
      for (const [left, right] of [
        [short, long],
        [long, short],
      ]) {
        const expected = reference.compare(left, right, TIED, pad);
        onEachSetup(({ kernel, place, placeLast }) => {
          expect(kernel.compare(place(left, 5), placeLast(right), { weights: TIED, pad })).toBe(expected);
        });
      }
    }
  });

  test("compare: differences at the edges of windows and blocks, also across two kinds of memory", () => {
    const left = random.bytes(PASS_BYTES + WINDOW_BYTES + 77);
    for (const edge of [WINDOW_BYTES, 2 * WINDOW_BYTES, PASS_BYTES, left.length]) {
      for (const at of [edge - 1, edge, edge + 1]) {
        const right = changed(left, at, true);
        const expected = reference.compare(left, right, TIED, pad);
        onEachSetup(({ kernel, place, placeLast }) => {
          expect(kernel.compare(place(left, 1), placeLast(right), { weights: TIED, pad })).toBe(expected);
          expect(kernel.compare(left, placeLast(right), { weights: TIED, pad })).toBe(expected);
        });
      }
    }
  });

  test("compare: with no native compare to pass over equal blocks, as in a browser", () => {
    const left = random.bytes(3 * WINDOW_BYTES + 5);
    const cases = [0, WINDOW_BYTES - 1, WINDOW_BYTES, left.length - 1, left.length].map((at) =>
      changed(left, at, false),
    );
    const nativeCompare = Buffer.compare;
    Buffer.compare = undefined;
    try {
      const expected = cases.map((right) => reference.compare(left, right, IDENTITY, pad));
      onEachSetup(({ kernel, place, placeLast }) => {
        const orders = cases.map((right) =>
          kernel.compare(place(left, 1), placeLast(right), { weights: IDENTITY, pad }),
        );
        expect(orders).toEqual(expected);
      });
    } finally {
      Buffer.compare = nativeCompare;
    }
  });

  test("comparePattern: every length, for periods that do and do not divide a vector", () => {
    const lengths = [...Array(260).keys(), 4095, 4096, 4097, 9001, 100_000];
    for (const length of lengths) {
      for (const period of [1, 2, 3, 16, 23, 5000]) {
        const pattern = random.bytes(period);
        const whole = new Uint8Array(length);
        reference.replicate(whole, 0, length, pattern);
        const bytes = changed(whole, random.pick([length, length - 1, random(length + 1)]), random(2));
        const expected = reference.compare(bytes, whole, TIED, pad);
        onEachSetup(({ kernel, place, placeLast }) => {
          const order = kernel.comparePattern(random(2) ? place(bytes, random(16)) : placeLast(bytes), pattern, TIED);
          expectSame([order], [expected], { length, period });
        });
      }
    }
  });

  test("compareFields: with a constant and with another field, of any two lengths", () => {
    const shapes = Array.from({ length: 420 }, (_, index) => [1 + (index % 140), 40]);
    shapes.push([25, 3 * Math.floor(WINDOW_BYTES / 25)], [1, WINDOW_BYTES + 9], [40_000, 9]);
    for (const [length, count] of shapes) {
      const otherLength = random(2) ? length : 1 + random(length + 20);
      const stride = length + (count > 40 ? 0 : random.pick([0, 3, 200]));
      const otherStride = random(2) ? 0 : otherLength;
      const base = random.bytes(Math.min(length, otherLength));
      const value = (size) =>
        changed(
          Uint8Array.from({ length: size }, (_, at) => base[at] ?? 64),
          random(2 * size),
          random(2),
        );
      const lefts = Array.from({ length: count }, () => value(length));
      const rights = Array.from({ length: otherStride ? count : 1 }, () => value(otherLength));
      const records = random.bytes(count * stride);
      for (const [record, field] of lefts.entries()) records.set(field, (record + 1) * stride - length);
      const weights = random.pick([IDENTITY, TIED]);
      const right = { bytes: Buffer.concat(rights), offset: 0, stride: otherStride, length: otherLength };
      const expected = lefts.map((left, record) =>
        reference.compare(left, rights[otherStride ? record : 0], weights, pad),
      );
      expected.push(9);
      onEachSetup(({ kernel, placeLast }) => {
        const results = new Int8Array(count + 1).fill(9);
        const left = { bytes: placeLast(records), offset: stride - length, stride, length };
        kernel.compareFields(left, right, count, { weights, pad }, results);
        expectSame(results, expected, { length, otherLength, stride });
      });
    }
  });

  test("bitmaps: packing results, combining and counting", () => {
    for (const count of [...Array(70).keys(), WINDOW_BYTES + 5, 2 * WINDOW_BYTES + 11]) {
      const results = Int8Array.from({ length: count }, () => random(4) - 1);
      const accepted = random(16);
      const size = Math.ceil(count / 8);
      const invalid = results.filter((result) => result === 2).length;
      const expected = new Uint8Array(size);
      let set = 0;
      for (const [at, result] of results.entries()) {
        if (!((accepted >> (result + 1)) & 1)) continue;
        expected[at >> 3] |= 1 << (at & 7);
        set++;
      }
      const other = random.bytes(size);
      const operator = count % 3;
      const combined = expected.map((byte, at) => [byte & other[at], byte | other[at], byte & ~other[at]][operator]);
      onEachSetup(({ kernel, place }) => {
        const guarded = place(new Uint8Array(size + 1).fill(0xff), 3);
        const bitmap = guarded.subarray(0, size);
        expect(kernel.packResults(results, count, accepted, bitmap)).toBe(invalid);
        expectSame(bitmap, expected, { count });
        expect(kernel.countBits(bitmap)).toBe(set);
        kernel.combineBits(bitmap, other, operator);
        expectSame(guarded, [...combined, 0xff], { count, operator });
      });
    }
  });

  test("sortKeys is stable for any width, count and common prefix", () => {
    for (const count of [1, 2, 47, 48, 49, 50, 700, 20_000]) {
      for (const width of [1, 3, 4, 5, 16, 41]) {
        const prefix = random(width);
        const alphabet = random.pick([[0, 255], [1, 2, 128], undefined]);
        const keys = Array.from({ length: count }, () =>
          Buffer.concat([Buffer.alloc(prefix, 7), random.bytes(width - prefix, alphabet)]),
        );
        const joined = Buffer.concat(keys);
        const expected = [...keys.keys()].sort((left, right) => Buffer.compare(keys[left], keys[right])).join();
        onEachSetup(({ kernel }) => {
          const order = new Uint32Array(count);
          kernelsFor(SORT_KERNELS, kernel.backend).sortKeys(width, count, (space) => space.set(joined), order);
          expect(order.join()).toBe(expected);
        });
      }
    }
  });
});
