import { describe, expect, test } from "vitest";
import { allocateBytes, kernelsFor } from "../../bindings/kernel/backend.ts";
import { moveField } from "../../bindings/kernel/move-field.ts";
import { REPAIR_KERNELS } from "../../bindings/kernel/repair-family.ts";
import { VECTOR_STORE_BYTES, WINDOW_BYTES } from "../../bindings/kernel/tuning.ts";
import { Arena } from "../../bindings/kernel/wasm/arena.ts";
import { seeded } from "../support/helpers.js";
import * as reference from "../support/reference.js";
import { expectSame, SETUPS } from "./setups.js";

const GUARD = 40;

/** Drawn once, since drawing megabytes for each case would take most of the tests' time. */
const NOISE = Buffer.alloc(3 << 20, seeded(5).bytes(65_521, [0, 1, 2, 255]));
const noise = (random, length) => new Uint8Array(NOISE.subarray(random(65_521)).subarray(0, length));

test("the wasm replicate kernel, which the bridge keeps for large ranges, at every length and alignment", () => {
  const random = seeded(4);
  const { kernels, bytes } = new Arena(2000);
  for (let length = 1; length <= 1400; length++) {
    const pattern = random.bytes(Math.min(length, random.pick([1, 3, 16, 70])));
    const offset = GUARD + (length % 16);
    const expected = random.bytes(bytes.length);
    bytes.set(expected);
    bytes.set(pattern, offset);
    kernels.replicate(offset, length, pattern.length, 64);
    reference.replicate(expected, offset, length, pattern);
    expectSame(bytes, expected, { length, period: pattern.length });
  }
});

describe.each(SETUPS)("%s", (_, { backend, kernel, place, placeLast }) => {
  const random = seeded(1);

  test("is the back end that was asked for", () => expect(kernel.backend).toBe(backend));

  test("replicate: every length and alignment, between guard bytes", () => {
    for (let length = 0; length <= 200; length++) {
      for (let shift = 0; shift < 16; shift++) {
        const pattern = random.bytes(random.pick([1, 2, 3, 7, 16, 17, 64, 250]));
        const expected = random.bytes(length + 2 * GUARD);
        const bytes = place(expected, shift);
        kernel.replicate(bytes, GUARD, length, pattern);
        reference.replicate(expected, GUARD, length, pattern);
        expectSame(bytes, expected, { length, shift, period: pattern.length });
      }
    }
  });

  test("replicate: long ranges, long patterns and the last bytes of the memory", () => {
    for (const [length, period] of [
      [16384, 3],
      [16385, 300],
      [100_001, 7],
      [70_000, 20_001],
      [3_000_001, 300],
    ]) {
      const pattern = random.bytes(period);
      const expected = new Uint8Array(GUARD + length);
      const bytes = placeLast(expected);
      kernel.replicate(bytes, GUARD, length, pattern);
      reference.replicate(expected, GUARD, length, pattern);
      expectSame(bytes, expected, { length, period });
    }
  });

  /** Calls `check` with fields of every length, with and without gaps and a selection, and across window edges. */
  function eachColumn(check) {
    const shapes = [];
    for (let length = 1; length <= 140; length++)
      for (const gap of [0, 1 + random(20), 130]) shapes.push([length, gap, random(20)]);
    for (const extra of [-1, 0, 1, 9])
      shapes.push([32, 0, WINDOW_BYTES / 32 + extra], [5, 2, 2 * Math.floor(WINDOW_BYTES / 7) + extra]);
    shapes.push([40_000, 0, 17], [300_000, 3, 9]);
    for (const [length, gap, count] of shapes) {
      const stride = length + gap;
      const isLast = random(4) === 0;
      const expected = noise(random, GUARD + count * stride + (isLast ? 0 : GUARD));
      const bytes = isLast ? placeLast(expected) : place(expected, random(16));
      const selected = random(2) ? random.bytes(Math.ceil(count / 8)) : undefined;
      const starts = Array.from({ length: count }, (_, record) => GUARD + gap + record * stride).filter(
        (_, record) => !selected || (selected[record >> 3] >> (record & 7)) & 1,
      );
      check({ target: { bytes, offset: GUARD + gap, stride, length }, count, selected, expected, starts });
      expectSame(bytes, expected, { length, gap, count });
    }
  }

  test("fillField touches only the field of the selected records", () => {
    eachColumn(({ target, count, selected, expected, starts }) => {
      const pattern = random.bytes(random.pick([1, 3, 16, target.length, target.length + 5]));
      kernel.fillField(target, count, pattern, selected);
      for (const start of starts) reference.replicate(expected, start, target.length, pattern);
    });
  });

  test("fillMasked writes only where the mask is set", () => {
    eachColumn(({ target, count, selected, expected, starts }) => {
      const image = random.bytes(target.length);
      const mask = random.bytes(target.length, [0, 255]);
      kernel.fillMasked(target, count, image, mask, selected);
      for (const start of starts)
        for (let at = 0; at < target.length; at++) if (mask[at]) expected[start + at] = image[at];
    });
  });

  test("replaceByte", () => {
    eachColumn(({ target, count, selected, expected, starts }) => {
      kernelsFor(REPAIR_KERNELS, kernel.backend).replaceByte(target, count, 255, 64, selected);
      for (const start of starts)
        for (let at = start; at < start + target.length; at++) if (expected[at] === 255) expected[at] = 64;
    });
  });

  test("moveField pads, cuts and justifies", () => {
    eachColumn(({ target, count, selected, expected, starts }) => {
      if (target.length > 1000) return;
      const length = 1 + random(target.length + 20);
      const source = { bytes: random.bytes(count * (length + 3) + 2), offset: 2, stride: length + 3, length };
      const justified = random(2) === 1;
      moveField(kernel, source, target, count, Uint8Array.of(64), justified, selected);
      for (const start of starts) {
        const from = 2 + ((start - target.offset) / target.stride) * source.stride;
        expected.set(reference.move(source.bytes.subarray(from, from + length), target.length, 64, justified), start);
      }
    });
  });

  test("replicate: the vector path, with and without a remainder", () => {
    const { bytes } = allocateBytes(VECTOR_STORE_BYTES + 100_000, backend);
    for (const [length, period] of [
      [VECTOR_STORE_BYTES, 256],
      [VECTOR_STORE_BYTES + 77_777, 301],
      [VECTOR_STORE_BYTES + 1, 50_001],
    ]) {
      const pattern = random.bytes(period);
      const expected = Buffer.alloc(bytes.length).fill(pattern, 5, 5 + length);
      kernel.replicate(bytes.fill(0), 5, length, pattern);
      expect(expected.equals(bytes)).toBe(true);
    }
  });

  test("moveField within the same records, over several passes", () => {
    const expected = new Uint8Array(Buffer.alloc(40 * 30_000, random.bytes(65_521)));
    const bytes = place(expected, 3);
    moveField(
      kernel,
      { bytes, offset: 1, stride: 40, length: 9 },
      { bytes, offset: 12, stride: 40, length: 25 },
      30_000,
      Uint8Array.of(7),
      true,
    );
    for (let start = 0; start < expected.length; start += 40)
      expected.set(reference.move(expected.slice(start + 1, start + 10), 25, 7, true), start + 12);
    expectSame(bytes, expected);
  });
});
