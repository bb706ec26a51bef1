// Text of several bytes a character, against the pages' own decoders and the runtime's, and text full of control bytes.

import { describe, expect, test } from "vitest";
import { codePage } from "../../bindings/encoding/code-page.ts";
import "../../bindings/encoding/tables/1025.ts";
import "../../bindings/encoding/tables/1390.ts";
import "../../bindings/encoding/tables/930.ts";
import { dialect, parseLayout, wrap } from "../../bindings/index.ts";
import { decoded } from "../operations/decode/helpers.js";
import { ascii, BACKENDS, fromHex, ibm, ibmText, record, rpg, seeded } from "../support/helpers.js";
import { columnOf, differences, layoutOf, valuesOf } from "./support.js";

function orNull(decode, bytes) {
  try {
    return decode(bytes);
  } catch {
    return null;
  }
}

/** Records made of whole and broken characters, some ending in padding. */
function recordsOf(length, parts) {
  const random = seeded(length);
  return Array.from({ length: 1500 }, () => {
    const chosen = Array.from({ length: 1 + random(length >> 1) }, () => random.pick(parts));
    return fromHex(
      chosen
        .join("")
        .padEnd(2 * length, parts[0])
        .slice(0, 2 * length),
    );
  });
}

function withoutPadding(bytes, pad) {
  const kept = new RegExp(`^((?:.{${pad.length}})*?)(?:${pad}|0{${pad.length}})*$`).exec(bytes.toString("hex"));
  return fromHex(kept[1]);
}

const utf8 = (bytes) => new TextDecoder("utf-8", { fatal: true, ignoreBOM: true }).decode(bytes);
const utf16 = (bytes) => new TextDecoder("utf-16le", { fatal: true, ignoreBOM: true }).decode(bytes);
/** ECB5 is a kana with its mark, and B342 lies beyond U+FFFF. */
const DOUBLES = ["4040", "4562", "4566", "ecb5", "b342", "42c1"];
const MIXED = ["40", "c1", "0e45620f", "0eecb5b3420f", "0e", "0f", "4562", "00"];
const UTF8 = ["20", "41", "c3a9", "e697a5", "f09f9880", "f48fbfbf", "414243", "efbbbf"];
const BROKEN_UTF8 = ["c080", "e080", "eda080", "f490", "f080", "80", "e0a0", "f8"];

describe.each(BACKENDS)("%s", (backend) => {
  test.each([
    ["X(19)", "930", MIXED, (bytes) => codePage("930").decode(bytes)],
    ["X(19)", "1390", MIXED, (bytes) => codePage("1390").decode(bytes)],
    [
      "G(9) DISPLAY-1",
      "1390",
      [...DOUBLES, ...DOUBLES, "ffff", "0000"],
      (bytes) => codePage("1390").doubleByte.decode(bytes),
    ],
    ["U BYTE-LENGTH 35", "037", UTF8, utf8],
    ["X(5)", "utf-8", [...UTF8, ...UTF8, ...BROKEN_UTF8], utf8],
    ["N(11)", "latin1", ["2000", "4100", "e900", "e565", "3dd800de", "3dd8", "0020", "0000"], utf16],
  ])("PIC %s in page %s", (picture, page, parts, decode) => {
    const layout = layoutOf(`PIC ${picture}`, dialect(page === "latin1" ? "microfocus" : "ibm", { codePage: page }));
    const records = recordsOf(layout.length, parts);
    for (const trim of [true, false]) {
      const expected = records.map((bytes) => orNull(decode, trim ? withoutPadding(bytes, parts[0]) : bytes));
      expect(expected.filter(Boolean).length).toBeGreaterThan(100);
      expect(
        differences(records, valuesOf(columnOf(layout, records, backend, { trim, nullWhen: [] })), expected),
      ).toEqual([]);
    }
  });

  test("a column that turns from Latin to Russian and back is the same in every block", () => {
    const page = codePage("1025");
    const texts = ["Moscow", "Москва, 7", "Omsk"].flatMap((text, part) => Array(part === 1 ? 9000 : 900).fill(text));
    const records = texts.map((text) => page.encode(text.padEnd(701)));
    const values = valuesOf(columnOf(layoutOf("PIC X(701)", dialect("ibm", { codePage: "1025" })), records, backend));
    expect(differences(records, values, texts)).toEqual([]);
  });

  test.each([
    ["PIC U(2)", ibm, ["0000000000000000", "0000202020202020", "F48FBFBFF48FBFBF", "FFFFFFFFFFFFFFFF"]],
    ["PIC U(5)", ibm, ["F48FBFBF".repeat(5)]],
    ["varchar(3)", rpg, ["0003FFFFFF", "0002FFFF40", "0001004040", "FFFFFFFFFF", "4040404040"]],
    ["PIC 99 NATIONAL", ibm, ["00200020", "40404040"]],
  ])("a sentinel in %s is null, and no fault", (clauses, rules, records) => {
    const batch = wrap(layoutOf(clauses, rules), fromHex(records.join("")), { backend });
    expect([batch.readColumns().A.nullCount, batch.warnings]).toEqual([records.length, []]);
  });

  test("UTF-8 that is sized in characters has no more than those", () => {
    const records = ["C3A9414243202020", "41204243C3A92020", "F48FBFBFF48FBFBE"].map(fromHex);
    expect(valuesOf(columnOf(layoutOf("PIC U(2)", ibm), records, backend))).toEqual([
      "éA",
      "A",
      "\u{10ffff}\u{10fffe}",
    ]);
  });

  test("a varying field at a record's end needs only the characters that are in use", () => {
    const lengths = Uint32Array.of(4, 2, 3, 1);
    const batch = wrap(
      layoutOf("varchar(3)", rpg),
      fromHex("0002C2D640 0000404040 0002C24040 0000404040".replaceAll(" ", "")),
      { backend, lengths },
    );
    expect(valuesOf(batch.readColumns().A)).toEqual(["BO", "", null, null]);
    expect(batch.warnings).toMatchObject([{ code: "SHORT_RECORD", count: 2, record: 2 }]);
  });

  const warningsFor = async (layout, bytes, options) =>
    (await decoded(layout, [bytes], { backend, ...options })).summary.warnings;

  test.each([
    ["\x12\x1c", true],
    ["AB\0\x91\x1c", true],
    ["\0\0\0\x0512 High Street", true],
    ["a long text\x9c\x81", true],
    ["\0\0padded\0\0", false],
    ["one stray \x01 byte", false],
    ["tab\tand\r\nline\x85", false],
    ["£5 ° ½ ©", false],
  ])("%j is full of control bytes: %s", async (text, isFull) => {
    const bytes = ascii(["plain text that fills it", text, "é", text].map((one) => one.padEnd(24)).join(""));
    for (const trim of [true, false]) {
      const warning = { rule: "control-bytes", item: "A", count: 2, record: 1, advice: [{ as: ["A=bytes"] }] };
      expect(await warningsFor(layoutOf("PIC X(24)", ibmText), bytes, { trim })).toMatchObject(isFull ? [warning] : []);
    }
  });

  test("the warning of control bytes names an item that shares them", async () => {
    const layout = parseLayout(
      record("RAW PIC X(5)", "FILLER REDEFINES RAW", "10 ID PIC XX", "10 AMT PIC S9(5) COMP-3"),
    );
    const [{ item, message, advice }] = await warningsFor(layout, fromHex("C1C200911C"));
    expect([item, advice[0]]).toEqual(["RAW", { overlays: ["ID"] }]);
    expect(message).toMatch(/inspect/);
  });
});
