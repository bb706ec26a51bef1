// Recoding whole records: overlays, types, variable tables, short and long records, and record formats.

import { describe, expect, test } from "vitest";
import { dialect, parseLayout, parseLayouts } from "../../../bindings/index.ts";
import { BACKENDS, fromHex, hex, ibm, record } from "../../support/helpers.js";
import { recoded, recodedHex } from "./support.js";

const OVERLAID = ["K PIC X", "T PIC X(3)", "P REDEFINES T PIC S9(3) COMP-3"];
const TYPES = ["T WHEN K = 'T'", "P WHEN K = 'P'"];
const TABLE = ["N PIC 9", "T PIC S99 COMP OCCURS 0 TO 3 DEPENDING ON N", "Z PIC XX"];
const VARIABLE = { recfm: "v" };

describe.each(BACKENDS)("on %s", (backend) => {
  const run = (entries, digits, options) => recodedHex(entries, digits, { backend, ...options });

  test("overlays of different kinds need a type, or the word that the first holds", async () => {
    await expect(run(OVERLAID, "")).rejects.toMatchObject({
      rule: "overlay",
      message: expect.stringMatching(/T and P .* firstHolds: true/),
    });
    expect((await run(OVERLAID, "E3C1C2C3 D7123C40", { types: TYPES })).hex).toBe("5441424350123C20");
    expect((await run(OVERLAID, "E3C1C2C3", { firstHolds: true })).hex).toBe("54414243");
  });

  test("each area of shared bytes goes by its own overlay", async () => {
    const area = (name) => [
      `T${name} PIC X`,
      `${name}-TXT PIC XX`,
      `${name}-NUM REDEFINES ${name}-TXT PIC S999 COMP-3`,
    ];
    const entries = [...area("A"), ...area("B")];
    const overlays = ["A", "B"].flatMap((name) => [
      `${name}-NUM WHEN T${name} = 'N'`,
      `${name}-TXT WHEN T${name} = 'T'`,
    ]);
    expect((await run(entries, "D5123C D5456C  E3C1C2 D5456C  D5123C E3C1C2", { overlays })).hex).toBe(
      "4E123C4E456C5441424E456C4E123C544142",
    );
    await expect(run(entries, "", { overlays: overlays.slice(0, 2) })).rejects.toThrow(/B-TXT and B-NUM/);
    const neither = "D5123C C1456C";
    await expect(run(entries, neither, { overlays })).rejects.toMatchObject({ rule: "no-overlay", item: "B-TXT" });
    expect(await run(entries, neither, { overlays, onInvalid: "reject" })).toMatchObject({ hex: "", rejected: 1 });
    expect((await run(entries, neither, { overlays: ["A-NUM", "B-NUM"] })).hex).toBe("4E123C41456C");
  });

  test("a field or a group that holds bytes is copied", async () => {
    const entries = ["A PIC XX", "G", "10 B PIC X", "10 C PIC 9", "D PIC X"];
    expect((await run(entries, "9882 C1FF C1", { as: ["A=bytes", "G=bytes"] })).hex).toBe("9882C1FF41");
    await expect(run(entries, "", { as: ["A=number"] })).rejects.toThrow(/takes no/);
  });

  test("overlays that are converted alike need neither", async () => {
    expect((await run(["D PIC 9(3)", "T REDEFINES D PIC X(3)"], "D561C1")).hex).toBe("4E2F41");
    expect((await run(["A PIC S9(3) COMP-3", "B REDEFINES A PIC S9V99 COMP-3"], "123D")).hex).toBe("123D");
    expect((await run(OVERLAID, "D7123C40", { to: ibm, toFormat: { recfm: "v" } })).hex).toBe("00080000D7123C40");
  });

  test("an overlay inside an overlay is not overlooked", async () => {
    const entries = ["A PIC S9 COMP-3", "B REDEFINES A", "10 C PIC S9 COMP-3", "10 D REDEFINES C PIC X"];
    await expect(run(entries, "1C")).rejects.toMatchObject({ rule: "overlay" });
  });

  test("a record of no type stops the run, is rejected, or goes by the first item", async () => {
    const data = "E3C1C2C3 C1C1C2C3";
    await expect(run(OVERLAID, data, { types: TYPES })).rejects.toThrow(/none of the types.*index 1/);
    const rejecting = await run(OVERLAID, data, { types: TYPES, onInvalid: "reject" });
    expect(rejecting).toMatchObject({ hex: "54414243", read: 2, written: 1, rejected: 1 });
    const lenient = await run(OVERLAID, data, { types: TYPES, firstHolds: true });
    expect(lenient).toMatchObject({ hex: "5441424341414243", warnings: [{ count: 1 }] });
  });

  test("types may be level 01s of different lengths", async () => {
    const source = "01 H. 05 K PIC X. 05 A PIC S99 COMP.\n01 D. 05 L PIC X. 05 B PIC S999.";
    const [layouts, toLayouts] = [ibm, dialect("gnucobol")].map((rules) => parseLayouts(source, rules).layouts);
    const options = { backend, ...VARIABLE, layouts, toLayouts, types: ["H WHEN K = 'H'", "D WHEN L = 'D'"] };
    const result = await recoded(layouts[0], toLayouts[0], fromHex("00070000C8000700080000C4F1F2D3"), options);
    expect(hex(result.bytes)).toBe("0006000048070008000044313273");
  });

  test("what follows a variable table moves to where the target has it", async () => {
    expect((await run(TABLE, "00090000 F1 0007 C1C2", VARIABLE)).hex).toBe("000A0000310720204142");
    expect((await run(TABLE, "F1 0007 C1C2 40404040", { toFormat: { recfm: "odo" } })).hex).toBe("310720204142");
  });

  test("a bad counter is a fault, unless the rest of the record is one figurative constant", async () => {
    await expect(run(TABLE, "F4 000100020003 C1C2")).rejects.toThrow(/T: its counter N is not a number from 0 to 3/);
    expect((await run(TABLE, "FF".repeat(9))).hex).toBe("FF".repeat(6));
  });

  test("a short record stays short, or is padded with a warning", async () => {
    const entries = ["A PIC XXX", "B PIC S9(3) COMP-3"];
    expect(await run(entries, "00060000C1C2", VARIABLE)).toMatchObject({ hex: "000600004142", warnings: [] });
    const padded = await run(entries, "00070000C1C2C3", { ...VARIABLE, toFormat: { recfm: "f" } });
    expect(padded).toMatchObject({ hex: "4142432020", warnings: [{ code: "SHORT_RECORD", item: "B", count: 1 }] });
    await expect(run(entries, "00080000C1C2C312", VARIABLE)).rejects.toMatchObject({ code: "SHORT_RECORD", item: "B" });
  });

  test("bytes past the layout are text, with a warning, and are never cut in silence", async () => {
    const longer = await run("A PIC S99 COMP", "0007C1C2", { recordLength: 4 });
    expect(longer).toMatchObject({ hex: "074142", warnings: [{ message: expect.stringMatching(/past the layout/) }] });
    const toFixed = { ...VARIABLE, toFormat: { recfm: "f" } };
    await expect(run("A PIC X", "00060000C1C2", toFixed)).rejects.toMatchObject({ code: "TRUNCATED" });
    expect((await run("A PIC X", "00060000C140", toFixed)).hex).toBe("41");
  });

  test("a length field is set to the record's new length", async () => {
    const entries = ["L PIC 99", "A PIC S99 COMP", "B PIC XXX"];
    expect((await run(entries, "F0F5 0007 C1 F0F7 0008 C1C2C3", { lengthField: "L" })).hex).toBe(
      "30340741303608414243",
    );
  });

  test("lines get the target's line ends, and no record is split by one", async () => {
    const toLines = { toFormat: { recfm: "lines" } };
    expect((await run("A PIC XXX", "C14040 C1C2C3", toLines)).hex).toBe("410A4142430A");
    expect((await run("A PIC XXX", "C115 C1C2C315", { recfm: "lines" })).hex).toBe("410A4142430A");
    await expect(run("A PIC S9(4) COMP", "000A", toLines)).rejects.toThrow(/line end/);
  });

  test("the file's header and trailer are carried over as they are, with a warning", async () => {
    const result = await run("A PIC X", "C8C4 C1C2 E3", { headerBytes: 2, trailerBytes: 1 });
    expect(result).toMatchObject({ hex: "C8C44142E3", warnings: [{ message: expect.stringMatching(/header/) }] });
  });

  test("more faults than the kernel lists at once are all found, in order", async () => {
    const result = await run("A PIC 9", "F1C1".repeat(10_000), {
      onInvalid: "reject",
      to: dialect("gnucobol"),
      from: dialect("ibm", { numproc: "pfd" }),
    });
    expect(result).toMatchObject({ hex: "31".repeat(10_000), rejected: 10_000 });
    expect(result.rejects.at(-1).record).toBe(20_000);
  });
});

test("layouts of different declarations are refused", async () => {
  const [from, ...others] = ["A PIC X", "B PIC X", "A PIC 9", "A PIC XX"].map((entry) => parseLayout(record(entry)));
  for (const to of others) await expect(recoded(from, to, fromHex("F1"))).rejects.toMatchObject({ item: "A" });
});
