// What `decode` writes under the options that say what a field holds and what its column is called, comes back.

import { describe, expect, test } from "vitest";
import { parseLayout } from "../../../bindings/index.ts";
import { BACKENDS, fromHex, hex, ibm, ibmText, record, rpg } from "../../support/helpers.js";
import { decoded } from "../decode/helpers.js";
import { encoded, refusal } from "./helpers.js";

const FORMATS = ["csv", "jsonl", "arrow", "parquet"];
const VARCHAR = ["V", "49 LEN PIC S9(4) COMP", "49 TXT PIC X(4)"];

describe.each(BACKENDS)("on %s", (backend) => {
  /** `shared` goes to both sides. */
  async function expectReturn(layout, digits, shared, decoding, encoding) {
    for (const format of FORMATS) {
      const { bytes: file } = await decoded(layout, fromHex(digits), { backend, format, ...shared, ...decoding });
      const { bytes, summary } = await encoded(layout, file, { backend, keepBlankRows: true, ...shared, ...encoding });
      expect([hex(bytes), summary.warnings], format).toEqual([digits, []]);
    }
  }

  test.each([
    ["bytes", ["V PIC X(4)"], "988200009882404000000000FFFFFFFF"],
    ["bytes", ["V PIC S9(3) COMP-3"], "123C4040"],
    ["text", ["V PIC 9(3)"], "F0F0F7"],
    ["text", ["V PIC S9(3)V99 COMP-3"], "00123D00000C"],
    ["text", ["V", "10 A PIC X", "10 B PIC 9"], "C1F1"],
    ["number", ["V PIC X(4)"], "F1F24BF5"],
    ["varchar", VARCHAR, "0002C8C940400000404040400004C1C2C3C4"],
    ["date:YYYYMMDD", ["V PIC 9(8)"], "F2F0F2F4F0F1F3F1F0F0F0F0F0F0F0F0"],
    ["date:CYYMMDD", ["V PIC 9(7) COMP-3"], "1240131F0991231F"],
    ["date:YYYYDDD", ["V PIC 9(9) COMP"], "001EE25F"],
    ["date:DD.MM.YY", ["V PIC X(9)"], "F3F14BF0F14BF2F440"],
  ])("%s in %j", (kind, entries, digits) =>
    expectReturn(parseLayout(record(...entries), ibm), digits, { as: [`V=${kind}`] }),
  );

  test.each([
    ["bytes", ["V PIC XX"], "0aFf", "0AFF"],
    ["varchar", VARCHAR, "HI", "0002C8C94040"],
    ["date:YYYYMMDD", ["V PIC 9(8) COMP-3"], "20240131", "020240131F"],
    ["date:DD.MM.YY", ["V PIC X(9)"], "31.01.24", "F3F14BF0F14BF2F440"],
    ["text", ["V PIC S9(3) COMP-3 VALUE 1"], '" "', "001C"],
  ])("%s in %j takes %s", async (kind, entries, cell, digits) => {
    expect(hex((await encoded(record(...entries), `V\n${cell}\n`, { backend, as: [`V=${kind}`] }, ibm)).bytes)).toBe(
      digits,
    );
  });

  test.each([
    ["bytes", ["V PIC XX"], "0AF", /hex/],
    ["bytes", ["V PIC XX"], "0AFF00", /4 hex|does not fit|2 bytes/],
    ["bytes", ["V PIC XX"], "0A", /4 hex|does not fit|2 bytes/],
    ["varchar", VARCHAR, "HELLO", /does not fit/],
    ["number", ["V PIC X(2)"], "123", /does not fit/],
    ["date:YYMMDD", ["V PIC 9(6)"], "1939-12-31", /year is out of the range/],
  ])("%s in %j refuses %s", async (kind, entries, cell, message) => {
    expect((await refusal(record(...entries), `V\n${cell}\n`, { backend, as: [`V=${kind}`] }, ibm)).message).toMatch(
      message,
    );
  });

  const NESTED = parseLayout(
    record(
      "1ST-ID PIC 9",
      "HOME",
      "10 CITY PIC X",
      "WORK",
      "10 CITY PIC X",
      "QTY-2 PIC 9",
      "N PIC 9",
      "L OCCURS 0 TO 2 DEPENDING ON N",
      "10 QTY PIC 9",
      "10 T# PIC X OCCURS 2",
    ),
    ibmText,
  );

  test.each([{ names: "sql" }, { flat: true }, { names: "sql", flat: true, recordColumn: true }])("%j", (options) =>
    expectReturn(NESTED, hex(Buffer.from("1ab223cd4ef\n5gh617ij\n8kl90\n")), { recfm: "lines" }, options),
  );

  test("overlays", () => {
    const area = (name) => [
      `T${name} PIC X`,
      `${name}-TXT PIC XX`,
      `${name}-NUM REDEFINES ${name}-TXT PIC S999 COMP-3`,
    ];
    const overlays = ["A", "B"].flatMap((name) => [`${name}-NUM WHEN T${name} = 'N'`, `${name}-TXT`]);
    return expectReturn(parseLayout(record(...area("A"), ...area("B")), ibm), "D5123CD5456CE3C1C2D5456DD5123CE3C3C4", {
      overlays,
    });
  });

  test("an overlay in a FILLER group", () => {
    const layout = parseLayout(
      record("G", "10 RAW PIC X(5)", "10 FILLER REDEFINES RAW", "15 ID PIC XX", "15 AMT PIC S9(5) COMP-3"),
      ibm,
    );
    return expectReturn(layout, "C1C200911C", { overlays: ["ID"] });
  });

  test("what nullIf made a null comes back by nullAs, or by the notes", async () => {
    const layout = parseLayout("**free\ndcl-ds r;\n n packed(3);\n a_day packed(3);\n b_day int(5);\nend-ds;", rpg);
    const [digits, nullIf] = ["001F999F7FFF002F003F0004", ["*_day=*HIVAL"]];
    await expectReturn(layout, digits, {}, { nullIf }, { nullAs: nullIf });
    await expectReturn(layout, digits, {}, { nullIf, lossless: true });
  });

  test("typed records are each as long as their type", async () => {
    const layouts = [parseLayout("01 B. 05 K PIC X. 05 N PIC XX.", ibmText)];
    const options = { backend, layouts, recfm: "typed", types: ["R WHEN K = 'A'", "B WHEN K = 'B'"] };
    const [source, lines] = [
      record("K PIC X", "NAME PIC X(5)"),
      '{"_type":"R","K":"A","NAME":"ALICE"}\n{"_type":"B","K":"B","N":"X1"}\n',
    ];
    expect((await encoded(source, lines + lines, options)).text).toBe("AALICEBX1AALICEBX1");
    expect((await encoded(source, '{"_type":"B","K":"B"}', options)).text).toBe("B  ");
    expect((await refusal(source, `${lines}{"_type":"B","K":"A"}`, options)).message).toMatch(
      /^line 3: the record .*read back/,
    );
  });
});
