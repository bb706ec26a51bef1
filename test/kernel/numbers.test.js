// The kernels that read numbers, reached through a batch, since their formats come from descriptors.

import { describe, test } from "vitest";
import { parseLayout, UNORDERED, wrap } from "../../bindings/index.ts";
import { ibm, record, seeded } from "../support/helpers.js";
import * as reference from "../support/reference.js";
import { expectSame, onEachSetup } from "./setups.js";

const SHAPES = [["COMP-3"], ["COMP"], [""], ["", "LEADING"], ["", "TRAILING SEPARATE"]].flatMap(([usage, sign]) =>
  Array.from({ length: usage === "COMP" ? 18 : 31 }, (_, index) => ({ usage, sign, signed: true, digits: index + 1 })),
);

describe("on each back end and kind of memory", () => {
  test("every size of number, around a group of 16 records, at every alignment and at the end of the memory", () => {
    const random = seeded(3);
    for (const [index, shape] of SHAPES.entries()) {
      const { usage, sign, digits } = shape;
      const layout = parseLayout(
        record("FILLER PIC X", `N PIC S9(${digits}) ${usage} ${sign ? `SIGN ${sign}` : ""}`),
        ibm,
      );
      for (const count of [1, 15, 16, 17, 33]) {
        const bound = BigInt(random(2) ? "5".repeat(digits) : `-${"5".repeat(digits)}`);
        const cells = Array.from({ length: count }, () => {
          // Near the bound or its opposite, differing in one digit, and now and then in a spoilt byte.
          const value =
            BigInt(random.pick([1, 1, -1, 0])) * (bound + BigInt(random(3) - 1) * 10n ** BigInt(random(digits)));
          const bytes = reference.bytesOfNumber(
            value,
            shape,
            random.pick(value === 0n ? "cd" : value < 0n ? "bd" : "acef"),
          );
          if (random(5) === 0) bytes[random(bytes.length)] = random(256);
          return bytes;
        });
        const rows = Buffer.concat(cells.flatMap((cell) => [random.bytes(1), cell]));
        const values = cells.map((cell) => reference.numberOf(cell, shape));
        const orders = values.map((value) =>
          value === undefined ? UNORDERED : reference.compareScaled(value, 0, bound, 0),
        );
        const counts = [
          values.filter((value) => value === 0n).length,
          cells.filter((cell) => !reference.isNumeric(cell, shape)).length,
        ];
        const ranks = values.map((value) => value ?? -(10n ** 40n));
        const sorted = [...ranks.keys()].sort((a, b) => reference.compareScaled(ranks[a], 0, ranks[b], 0));
        onEachSetup(({ backend, place, placeLast }) => {
          const batch = wrap(layout, count % 2 ? placeLast(rows) : place(rows, index % 16), { backend });
          const guarded = new Int8Array(count + 1).fill(9);
          batch.compare("N", String(bound), { into: guarded });
          expectSame(guarded, [...orders, 9], { ...shape, count });
          const [, found] = batch.classify().fields;
          expectSame([found.zero, found.invalid], counts, { ...shape, count });
          expectSame(batch.sortOrder(["N"]), sorted, { ...shape, count });
        });
      }
    }
  });

  test("classify: text of every length, spoilt at every place", () => {
    for (let length = 1; length <= 70; length++) {
      const rows = Array.from({ length: length + 1 }, (_, at) =>
        Buffer.alloc(length, 0x40).fill(0x41, Math.min(at, length), Math.min(at + 1, length)),
      );
      const layout = parseLayout(`01 T PIC X(${length}).`);
      onEachSetup(({ backend, placeLast }) => {
        const batch = wrap(layout, placeLast(Buffer.concat(rows)), { backend });
        expectSame(batch.classify({ flags: true }).fields[0].flags, [...Array(length).fill(0), 1], { length });
      });
    }
  });
});
