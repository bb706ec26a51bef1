// The kernels that find irregular values, against naive references; and that plain values of every type are passed.

import { describe, expect, test } from "vitest";
import { BlockReader } from "../../../bindings/columns/block-reader.ts";
import { defaultNullFlags } from "../../../bindings/columns/nulls.ts";
import { planColumns } from "../../../bindings/columns/plan.ts";
import { stateOf } from "../../../bindings/framing/batch-views.ts";
import { allocate, dialect, parseLayout } from "../../../bindings/index.ts";
import { allocateBytes, kernelsFor } from "../../../bindings/kernel/backend.ts";
import { IRREGULAR_KERNELS } from "../../../bindings/kernel/irregular.ts";
import { Cells } from "../../../bindings/operations/lossless/cells.ts";
import { Screen } from "../../../bindings/operations/lossless/screen.ts";
import "../../../bindings/encoding/tables/930.ts";
import { BACKENDS, hex, record, seeded } from "../../support/helpers.js";

const [COUNT, STRIDE, OFFSET] = [60, 48, 3];

describe.each(BACKENDS)("on %s", (backend) => {
  const random = seeded(9);
  const { bytes } = allocateBytes(8192, backend);
  const starts = new Int32Array(bytes.buffer, 4096, COUNT).map((_, index) => index * STRIDE);
  const items = { starts: new Int32Array(bytes.buffer, 4096, COUNT), count: COUNT };
  items.starts.set(starts);

  /** `make` gives a field's bytes, and `isRegular` judges them. Both outcomes must come up. */
  function expectFound(make, isRegular, testOf) {
    const outcomes = new Set();
    for (let size = 2; size <= 40; size += 2) {
      const fields = Array.from(starts, () => Uint8Array.from(make(size)));
      bytes.set(random.bytes(COUNT * STRIDE));
      for (const [index, field] of fields.entries()) bytes.set(field, starts[index] + OFFSET);
      const expected = fields.flatMap((field, index) => (isRegular(field, size) ? [] : index));
      expect(Array.from(kernelsFor(IRREGULAR_KERNELS, backend)(bytes, items, testOf(size)))).toEqual(expected);
      outcomes.add(expected.length > 0).add(expected.length === COUNT);
    }
    expect(outcomes.size).toBe(2);
  }
  const mostly = (usual, others) => (size) =>
    Array.from({ length: size }, () => (random(size) ? usual : random.pick(others)));

  test("forms: all 1s or all below 3, but not 2 at both ends", () => {
    const tableOf = (isEnd) =>
      new Uint32Array(256).map(
        (_, byte) => (!isEnd || byte === 2 ? 1 : 0) | (byte === 1 ? 2 : 0) | (byte < 3 ? 2 ** 31 : 0),
      );
    const probesOf = (size) =>
      Array.from({ length: size }, (_, at) => ({ offset: OFFSET + at, forms: tableOf(at % (size - 1) === 0) }));
    expectFound(
      mostly(1, [2, 2, 2, 3]),
      (field) => field.every((byte) => byte < 3) && !(field[0] === 2 && field.at(-1) === 2),
      (size) => ({ kind: "forms", probes: probesOf(size), vetoes: 1 }),
    );
  });

  test("an image, under a mask", () => {
    const maskOf = (size) =>
      new Uint8Array(OFFSET + size).map((_, at) => (at >= OFFSET && (at - OFFSET) % 3 === 0 ? 0xff : 0));
    expectFound(
      mostly(7, [8]),
      (field) => field.every((byte, at) => at % 3 > 0 || byte === 7),
      (size) => ({ kind: "image", image: new Uint8Array(OFFSET + size).fill(7), mask: maskOf(size) }),
    );
  });

  test.each([1, 2])("a character of %i bytes", (unit) => {
    expectFound(
      (size) => random.bytes(size, [0, 1, 1, 1, 1, 1, 1]),
      (field) => !new RegExp(`^(.{${2 * unit}})*0{${2 * unit}}`).test(hex(field)),
      (size) => ({ kind: "byte", offset: OFFSET, size, byte: 0, unit }),
    );
  });

  test.each([
    [2, false, [0x40], true],
    [4, true, [0x40], false],
    [2, false, [0, 0x20], true],
  ])("padding behind a prefix of %i bytes", (prefix, littleEndian, pad, trims) => {
    const unit = pad.length;
    const make = (size) => {
      const used = random(size / unit + 1);
      const word = [...Array(prefix - 1).fill(0), used];
      const characters = Array.from({ length: size / unit }, (_, at) =>
        at < used === random(size) > 0 ? pad.map(() => 0x20 + unit) : pad,
      );
      return [...(littleEndian ? word.reverse() : word), ...characters.flat()];
    };
    const isRegular = (field) => {
      const used = 2 * unit * Math.max(...field.subarray(0, prefix));
      const [text, rest] = [hex(field.subarray(prefix)).slice(0, used), hex(field.subarray(prefix)).slice(used)];
      return rest.replaceAll(hex(pad), "") === "" && !(trims && text.endsWith(hex(pad)));
    };
    const fixed = { kind: "padding", offset: OFFSET, prefix, littleEndian, pad: Uint8Array.from(pad), trims };
    expectFound(make, isRegular, (size) => ({ ...fixed, size }));
  });

  test.each([true, false])("double-byte codes, mixed: %s", (isMixed) => {
    const codes = new Uint8Array(8192).fill(1 << (0x4241 & 7), 0x4241 >> 3, (0x4241 >> 3) + 1);
    const pieces = isMixed ? ["40", "40", "40", "404040", "0E41420F40", "0E414241420F"] : ["4142"];
    const piece = () => random.pick(random(25) ? pieces : ["0E", "0F", "0E0F", "4241", "0E42410F"]);
    expectFound(
      (size) => Buffer.from(Array.from({ length: size }, piece).join(""), "hex").subarray(0, size),
      (field) => (isMixed ? /^(4.|0E(4142)+0F(?!0E))*$/ : /^(4142)*$/).test(hex(field)),
      (size) => ({ kind: "codes", offset: OFFSET, size, codes, isMixed }),
    );
  });

  const rpg = (type) => parseLayout(`**free\ndcl-ds r;\nF ${type};\nend-ds;\n`);
  const cobol = (clauses, codePage) =>
    parseLayout(record(`F ${clauses}`, "FILLER PIC XX"), dialect("ibm", { codePage }));
  const NUMBERS = ["0", "1", "-1", "10.5", "-999.99"];

  test.each([
    ["text", cobol("PIC X(20)"), ["", "Hello, world"]],
    ["mixed text", cobol("PIC X(20)", "930"), ["A日本B語", "日本語"]],
    ["double-byte text", cobol("PIC G(3) DISPLAY-1", "930"), ["日本"]],
    ["national text", cobol("PIC N(4)"), ["", "aĀ"]],
    ["edited text", cobol("PIC XX/XX"), ["1231"]],
    ...["", "COMP-3", "COMP", "SIGN LEADING SEPARATE"].map((usage) => [usage, cobol(`PIC S999V99 ${usage}`), NUMBERS]),
    ...["PIC $$$9.99CR", "PIC **,**9.99-", "PIC ----.--", "COMP-1", "COMP-2"].map((clauses) => [
      clauses,
      cobol(clauses),
      NUMBERS,
    ]),
    ["float", rpg("float(8)"), NUMBERS],
    ["varchar", rpg("varchar(20)"), ["", "a b"]],
    ["date", rpg("date(*mdy)"), ["2024-02-29"]],
    ["time", rpg("time(*usa)"), ["13.05.00", "00.01.00"]],
    ["timestamp", rpg("timestamp"), ["2024-01-24-23.24.24.000001"]],
  ])("plain values need no exact look: %s", (_, layout, values) => {
    const batch = allocate(layout, values.length, { backend });
    batch.initialize({ mode: "load" });
    for (const [index, value] of values.entries()) {
      if (layout.dialect.name === "ibm") batch.record(index).fill(0x40, layout.length - 2);
      batch.write(index, "F", value);
    }
    const state = stateOf(batch);
    const settings = { nullFlagsOf: defaultNullFlags, trims: true, asText: true };
    const reader = new BlockReader(state.schema, backend, planColumns(state.schema), settings);
    reader.read(state, 0, values.length);
    expect([...new Screen(reader, new Cells(state.schema, []), backend).doubtfulRows(state)]).toEqual(
      values.map(() => 0),
    );
  });
});
