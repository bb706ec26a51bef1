// Spreading records over their variable tables and closing them up, against records that are built both ways.

import { expect, test } from "vitest";
import { Spreader } from "../../bindings/columns/spread.ts";
import { dialect, parseLayout } from "../../bindings/index.ts";
import { schemaOf } from "../../bindings/layout/schema.ts";
import { BACKENDS, record, seeded, text } from "../support/helpers.js";
import { inLinearMemory } from "./write-support.js";

const LAYOUT = parseLayout(
  record(
    "H PIC X(300)",
    "N PIC S9 SIGN LEADING SEPARATE",
    "A OCCURS 0 TO 3 DEPENDING ON N",
    "10 M PIC 99",
    "10 B PIC X(7) OCCURS 0 TO 5 DEPENDING ON M",
    "10 C PIC X",
    "D OCCURS 2",
    "10 E PIC XX OCCURS 0 TO 3 DEPENDING ON N",
    "Z PIC X(17)",
  ),
  dialect("gnucobol", { odoSlide: true }),
);
const UNUSED = ".";

/** A spread record, with UNUSED for each byte that the stored one lacks. A counter of "?" ends what can be found. */
function spreadRecord(next) {
  const letters = (count) => Array.from({ length: count }, () => next.pick("abcdefghij")).join("");
  const table = (count, max, stride, element) =>
    Array.from({ length: count }, element)
      .join("")
      .padEnd(max * stride, UNUSED);
  const n = next(4);
  const outer = () => {
    const m = next(6);
    return `${next(30) ? `0${m}` : "0?"}${table(m, 5, 7, () => letters(7))}${letters(1)}`;
  };
  const counter = n === 0 && next(2) ? "-0" : `+${n}`;
  const inner = () => table(n, 3, 2, () => letters(2));
  return `${letters(300)}${counter}${table(n, 3, 38, outer)}${inner()}${inner()}${letters(17)}`;
}

/** The part of a spread record that a move reaches, if the stored one has `size` bytes. */
function reached(spread, size) {
  const found = spread.replace(/(?<=\?).*/, "");
  let end = 0;
  for (let left = size; end < found.length && (left > 0 || found[end] === UNUSED); end++) {
    if (found[end] !== UNUSED) left--;
  }
  return found.slice(0, end);
}

test.each(BACKENDS)("records are spread and closed up as far as their bytes and counters go, on %s", (backend) => {
  const next = seeded(5);
  const { length } = LAYOUT;
  const count = 300;
  const records = Array.from({ length: count }, () => spreadRecord(next));
  const sizes = records.map(() => (next(4) ? length : 290 + next(length - 290)));
  const parts = records.map((spread, index) => reached(spread, sizes[index]));
  const slots = (texts) => texts.map((part) => part.padEnd(length, UNUSED)).join("");
  const storedText = slots(parts.map((part) => part.replaceAll(UNUSED, "")));
  const memory = inLinearMemory(2 * count * length);
  const [stored, wide] = [memory.subarray(0, count * length), memory.subarray(count * length)];
  for (const isSpreading of [true, false]) {
    memory.fill(UNUSED.charCodeAt(0));
    if (isSpreading) stored.set(Buffer.from(slots(records.map((spread) => spread.replaceAll(UNUSED, "")))));
    else wide.set(Buffer.from(slots(records)));
    const starts = Uint32Array.from(records, (_, index) => index * length);
    const ends = starts.map((start, index) => start + sizes[index]);
    const move = { isSpreading, stored, wide, wideStride: length, count, starts, ends };
    new Spreader(schemaOf(LAYOUT)).moveRecords(move, backend);
    expect(isSpreading ? text(wide) === slots(parts) : text(stored) === storedText).toBe(true);
    expect([...ends]).toEqual(parts.map((part) => part.length));
  }
});
