// The kernels that move variable records, and their twins, against plain loops.

import { describe, expect, test } from "vitest";
import { allocateBytes, kernelsFor } from "../../bindings/kernel/backend.ts";
import { FRAMING_KERNELS } from "../../bindings/kernel/framing.ts";
import { BACKENDS, bits, hex, seeded } from "../support/helpers.js";

const HALF = 8192;

describe.each(BACKENDS)("on %s", (backend) => {
  const { copyPieces, copySelected, findByte, cutDescribed, joinDescribed, trimSizes } = kernelsFor(
    FRAMING_KERNELS,
    backend,
  );
  const next = seeded(1);
  const { bytes } = allocateBytes(2 * HALF, backend);
  const [source, target] = [bytes.subarray(0, HALF), bytes.subarray(HALF)];

  test("copyPieces writes each piece, and nothing beside it", () => {
    source.set(next.bytes(HALF));
    for (const size of [...Array(70).keys(), 1023, 1024, 3000]) {
      const pieces = [next(100), 1 + next(50), size, next(100), 4000 + next(50), size];
      const expected = new Uint8Array(HALF).fill(0x23);
      for (const [from, to] of [pieces, pieces.slice(3)]) expected.set(source.subarray(from, from + size), to);
      copyPieces(source, target.fill(0x23), Uint32Array.from(pieces));
      expect(hex(target)).toBe(hex(expected));
    }
  });

  test("copySelected keeps the chosen records in order", () => {
    source.set(next.bytes(HALF));
    for (let stride = 1; stride < 70; stride++) {
      const count = next(100);
      const selected = next.bytes(Math.ceil(count / 8));
      const kept = bits(selected, count).flatMap((bit, index) =>
        bit ? [hex(source.subarray(index * stride, (index + 1) * stride))] : [],
      );
      expect(copySelected(source.subarray(0, count * stride), stride, selected, target)).toBe(kept.length);
      expect(hex(target.subarray(0, kept.length * stride))).toBe(kept.join(""));
    }
  });

  test("findByte stops at the end of the bytes, and when its array is full", () => {
    for (let round = 0; round < 200; round++) {
      source.set(next.bytes(120, [0x0a, 0x8a, 0x41, 0x42]));
      const [end, offsets] = [next(100), new Uint32Array(1 + next(30))];
      const from = next(end + 1);
      const expected = [...Array(end).keys()]
        .filter((at) => at >= from && source[at] === 0x8a)
        .slice(0, offsets.length);
      expect([...offsets.subarray(0, findByte(source.subarray(0, end), from, 0x8a, offsets))]).toEqual(expected);
    }
  });

  test("cutDescribed takes records up to the first that is not plain, and joinDescribed gives them back", () => {
    for (const stride of [...Array(40).keys(), 300].map((size) => size + 1)) {
      const own = next.pick([0, 4]);
      const described = (record) =>
        Buffer.concat([Buffer.of((record.length + own) >> 8, (record.length + own) & 255, 0, 0), record]);
      const records = Array.from({ length: next(12) }, () => next.bytes(next(stride + 1)));
      const plain = Buffer.concat(records.map(described));
      const odd = [
        described(next.bytes(stride + 1)),
        described(next.bytes(1)).subarray(0, next(5)),
        Buffer.of(0, 4, 1, 0, 9, 9, 9, 9),
      ];
      const data = Buffer.concat([plain, next.pick(odd)]);
      source.set(data);
      const sizes = new Uint32Array(bytes.buffer, 2 * HALF - 64, 16);
      const count = cutDescribed(
        source.subarray(0, data.length),
        { bytes: target, stride, sizes },
        { own, longest: stride, pad: 0x40 },
      );
      expect([...sizes.subarray(0, count)]).toEqual(records.map(({ length }) => length));
      expect(hex(target.subarray(0, count * stride))).toBe(
        records.map((record) => hex(record).padEnd(2 * stride, "40")).join(""),
      );
      joinDescribed({ bytes: target, stride, sizes: sizes.subarray(0, count) }, own, source.fill(0x23));
      expect(hex(source.subarray(0, plain.length))).toBe(hex(plain));
    }
  });

  test("trimSizes takes off the padding", () => {
    for (let stride = 1; stride < 70; stride++) {
      const texts = Array.from({ length: 20 }, () =>
        Buffer.from(next.bytes(next(stride + 1), [0x20, 0x20, 0x41]))
          .toString()
          .padEnd(stride),
      );
      source.set(Buffer.from(texts.join("")));
      const sizes = Uint32Array.from(texts, () => next(stride + 1));
      const expected = texts.map((text, index) => text.slice(0, sizes[index]).trimEnd().length);
      trimSizes(source.subarray(0, 20 * stride), stride, 0x20, sizes);
      expect([...sizes]).toEqual(expected);
    }
  });
});
