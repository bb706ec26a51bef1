// Lines with more than one kind of end, and tabs in a line that is written.

import { describe, expect, test } from "vitest";
import { dialect, parseLayout, readBatches, wrap, writeBatches } from "../../bindings/index.ts";
import { ascii, BACKENDS, fromHex, hex, ibm, ibmText, record, text } from "../support/helpers.js";
import { collected } from "../support/record-files.js";

const LINES = { recfm: "lines" };

describe.each(BACKENDS)("on %s", (backend) => {
  async function read(entries, file, rules = ibmText) {
    const layout = parseLayout(record(...entries), rules);
    const [records, warnings] = [[], []];
    for await (const batch of readBatches(layout, file, { ...LINES, backend })) {
      for (let index = 0; index < batch.count; index++) records.push(batch.record(index).slice(0, layout.length));
      warnings.push(...batch.warnings.map(({ message }) => message));
    }
    const written = await collected(writeBatches(layout, readBatches(layout, file, { ...LINES, backend }), LINES));
    expect(hex(written)).toBe(hex(file));
    return { records, warnings };
  }

  test.each([
    ["aaa\nbbb\rccc\n", "aaa,bbb,ccc"],
    ["aaa\rbbb\nccc\r", "aaa,bbb,ccc"],
    ["aaa\rbb\rccc\r\nddd", "aaa,bb ,ccc,ddd"],
    ["aaa\nbbb\rccc", "aaa,bbb,ccc"],
  ])("%j holds %s", async (file, expected) => {
    const { records, warnings } = await read(["A PIC XXX"], ascii(file));
    expect([records.map(text).join(), warnings]).toEqual([expected, []]);
  });

  test.each([
    "C1C1 15 C2C2 25 C3C3 15",
    "C1C1 25 C2C2 15 C3C3 25",
    "C1C1 15 C2C2 0D25 C3C3 15",
    "C1C1 15 C2C2 0D C3C3",
  ])("%s holds three records", async (file) => {
    const { records, warnings } = await read(["A PIC XX"], fromHex(file.replaceAll(" ", "")), ibm);
    expect([records.map(hex), warnings]).toEqual([["C1C1", "C2C2", "C3C3"], []]);
  });

  test("another end in a line that fits the layout is data, and is named", async () => {
    const { records, warnings } = await read(["A PIC X(5)"], ascii("a\nb\rc\n"));
    expect(records.map(text)).toEqual(["a    ", "b\rc  "]);
    expect(warnings).toEqual([expect.stringMatching(/holds a CR, .* end in LF/)]);
  });

  test("among packed digits it is an end only behind a whole record", async () => {
    const { records, warnings } = await read(["P PIC S999 COMP-3"], fromHex("123C15131C25252C15"), ibm);
    expect([records.map(hex), warnings]).toEqual([["123C", "131C", "252C"], []]);
    const longer = await read(["P PIC S999 COMP-3"], fromHex("123C15251C4015"), ibm);
    expect(longer.records.map(hex)).toEqual(["123C", "251C"]);
    expect(longer.warnings.join()).toMatch(/holds a LF.*longer than the layout/);
  });

  test("ends of both kinds are found in a file of many windows", async () => {
    const lines = Array.from({ length: 6000 }, (_, index) => String(index).padStart(99, "0"));
    const file = lines
      .map((line, index) => line + ["\n", "\r", "\r\n"][index % 7 === 1 ? 1 : 2 * (index % 2)])
      .join("");
    const { records } = await read(["A PIC X(99)"], ascii(file));
    expect(text(Buffer.concat(records)) === lines.join("")).toBe(true);
  });
});

test("a tab is refused where it would be read back as spaces", async () => {
  const { encode } = await import("../../bindings/convert.ts");
  const layout = parseLayout(record("A PIC XXX", "B PIC X"), dialect("gnucobol"));
  const written = (options) => collected(encode(layout, ascii('{"A":"a\\tb","B":"c"}\n'), { ...LINES, ...options }));
  await expect(written({ lineTabs: true })).rejects.toThrow(/would hold a tab/);
  expect(text(await written({}))).toBe("a\tbc\n");
  expect(text(await written({ lineTabs: true, lineNulls: true }))).toBe("a\0\tbc\n");
  expect(text(await collected(writeBatches(layout, wrap(layout, ascii("a\tbc")), LINES)))).toBe("a\tbc\n");
});
