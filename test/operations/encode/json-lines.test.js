// JSON Lines, with record types too.

import { describe, expect, test } from "vitest";
import { parseLayout } from "../../../bindings/index.ts";
import { BACKENDS, ibmText, record } from "../../support/helpers.js";
import { encoded, refusal } from "./helpers.js";

const ORDER = record(
  "ORDER-ID PIC 9(20)",
  "N PIC 9",
  "L OCCURS 0 TO 2 DEPENDING ON N",
  "10 C PIC XX",
  "10 Q PIC 9V9 VALUE 1",
  "G",
  "10 E PIC X VALUE '.'",
);
const ID = "12345678901234567891";
const LINE = `{"ORDER-ID":${ID},"N":2,"L":[{"C":"é\\"","Q":2.5},{"C":"b","Q":null}],"G":{"E":"!"}}`;
const RECORD = `${ID}2é"25b 10!\n`;

describe.each(BACKENDS)("on %s", (backend) => {
  const options = { backend, recfm: "lines" };
  const run = (input, more, source = ORDER) => encoded(source, input, { ...options, ...more });

  test.each([
    ["as decode writes it", LINE],
    ["with spaces", LINE.replace(/[:,]/g, "$& ").replace("}]", " }\t] ")],
    ["with escapes", LINE.replace("é", "\\u00e9").replace("ORDER", "ORDE\\u0052")],
    ["with other keys' spellings", LINE.replace("ORDER-ID", "order_id").replace('"G"', '"g"')],
    ["in another order, flat, with no counter", `{"E":"!","L":[{"Q":25e-1,"C":"é\\""},{"C":"b"}],"ORDER-ID":"${ID}"}`],
    ["with subscripts", `{"ORDER-ID":${ID},"L(1)":{"C":"é\\""},"Q(1)":2.50,"C(2)":"b","E":"!"}`],
  ])("%s", async (_, line) => {
    // Only once it has seen the keys does the kernel take a line.
    const plain = line.replace('é\\"', "éx").replace('00e9\\"', "00e9x");
    const { text, summary } = await run(`\ufeff${line}\r\n\r\n${plain}\n${line}\n${plain}`);
    expect(text).toBe((RECORD + RECORD.replace('"', "x")).repeat(2));
    expect(summary).toMatchObject({ read: 4, written: 4, blank: 1, warnings: [] });
  });

  test("nothing of one line stays for the next, over many blocks", async () => {
    const lines = [LINE.replace('\\"', ""), "{}", '{"L":[{"Q":3}],"G":null}', '{"G":{"E":"x"},"L":[]}'];
    const zero = "0".repeat(20);
    const records = `${RECORD.replace('"', " ")}${zero}0.\n${zero}1  30.\n${zero}0x\n`;
    expect((await run(`${lines.join("\n")}\n`.repeat(3001))).text === records.repeat(3001)).toBe(true);
  });

  test("an array wins over its counter, with a warning", async () => {
    const { text, summary } = await run('{"N":2,"L":[{"C":"a"}]}');
    expect(text.slice(20)).toBe("1a 10.\n");
    expect(summary.warnings).toMatchObject([{ item: "N", count: 1 }]);
  });

  test.each([
    ['{"N":1,"X":1}', /^line 2:8: the column "X" names no field/],
    ['{"G":{"X":1}}', /^line 2:7: the column "X" names no field/],
    ['{"N":0,"N":1}', /N is given twice/],
    ['{"L":[{"C":"é","Q":1.25}]}', /^line 2:20: Q\(1\): 1.25 does not fit/],
    ['{"L":[{},{},{}]}', /^line 2: L: 3 elements are more than the 2/],
    ['{"L":{}}', /L is a table, and takes an array/],
    ['{"G":"x"}', /G is a group, and takes an object/],
    ['{"N":[1]}', /N is an elementary item/],
    ['{"N":1-}', /a value is expected|not a number/],
    ['{"G":{"E":x}}', /a value is expected/],
    ['{"N":0,}', /a key in double quotes is expected/],
    ['{"N":0} x', /the end of the line is expected/],
    ['{"N":0', /the line ends/],
    ['{"G":{"E":"\\ud800"}}', /half of a surrogate pair/],
    ['{"G":{"E":"a}}', /none closes it/],
    ['[{"N":0}]', /one whole object on each line/],
    ["{", /one whole object on each line/],
    [`{"skip":${"[".repeat(100_000)}`, /nested more than 64 deep/],
  ])("is refused: %#", async (line, message) => {
    const input = `${LINE}\n${line}\n${LINE}\n`;
    const ignoreColumns = ["skip"];
    expect((await refusal(ORDER, input, { ...options, ignoreColumns })).message).toMatch(message);
    const { text, rejects } = await run(input, { onInvalid: "reject", ignoreColumns });
    expect(text).toBe(RECORD + RECORD);
    expect(rejects).toMatchObject([{ line: 2, text: line }]);
  });

  describe("with types", () => {
    const MAIN = record("K PIC X", "A PIC X(3) VALUE 'aaa'", "B REDEFINES A", "10 B1 PIC 99");
    const layouts = [parseLayout("01 TAIL.\n 05 K PIC X VALUE 'T'.\n 05 COUNTED PIC 9(4).", ibmText)];
    const types = ["A WHEN K = 'A'", "B WHEN K = 'B'", "TAIL WHEN K = 'T'"];
    const lines = '{"_type":"B","K":"B","B":{"B1":7}}\n{"_type":"A","K":"A"}\n{"COUNTED":2,"_type":"tail"}\n';

    test("each line has its own layout, and the order is kept", async () => {
      const { text, summary } = await run(lines.repeat(2000), { types, layouts, recfm: "f" }, MAIN);
      expect(text === "B07  Aaaa T0002".repeat(2000)).toBe(true);
      expect(summary).toMatchObject({ types: { A: 2000, B: 2000, TAIL: 2000 }, warnings: [] });
      expect((await run(lines, { types: ["A", "B", "TAIL"], layouts, recfm: "prefix2" }, MAIN)).text).toBe(
        "\0\x04B07 \0\x04Aaaa\0\x05T0002",
      );
    });

    test("a record that would be read back as another type gets a warning", async () => {
      const { summary } = await run('{"_type":"B","K":"A"}', { types, layouts }, MAIN);
      expect(summary.warnings).toMatchObject([{ item: "B", count: 1, message: /condition/ }]);
    });

    test("a type must be named, in the options and in the rows", async () => {
      expect((await refusal(MAIN, lines, options)).message).toMatch(
        /^line 1: the row is of the type "B"; name every type/,
      );
      expect((await refusal(MAIN, '{"K":"A"}', { ...options, types, layouts })).message).toMatch(
        /which of the 3 types/,
      );
      expect((await run("B1\n5\n", { types: ["B"] }, MAIN)).text).toBe(" 05\n");
    });
  });
});
