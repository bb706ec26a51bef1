// What recoding does to each kind of field. The expected bytes are from the manuals, `uconv` and IEEE 754.

import { describe, expect, test } from "vitest";
import "../../../bindings/encoding/tables/930.ts";
import "../../../bindings/encoding/tables/1025.ts";
import "../../../bindings/encoding/tables/1251.ts";
import { dialect, parseLayout } from "../../../bindings/index.ts";
import { BACKENDS, fromHex, hex } from "../../support/helpers.js";
import { recoded, recodedHex } from "./support.js";

const ibm = (codePage, options) => dialect("ibm", { codePage, ...options });
const gnucobol = dialect("gnucobol");
const microfocus = dialect("microfocus");
const BACK = { from: gnucobol, to: ibm("037") };

const COLLATED = dialect("microfocus", { collate: "ebcdic" });
const REVERSED = ibm("037", { alphabet: [{ from: 256, thru: 1 }] });
const FUJITSU = dialect("gnucobol", { signStyle: "fujitsu" });
const nativeIn = (nativeByteOrder) => ibm("037", { nativeByteOrder });
const [MIXED, UTF8] = [ibm("930"), ibm("utf-8")];

const CASES = [
  ["HIGH-VALUES under another sequence", "XX", "FFFF", "9F9F", { to: COLLATED }],
  ["the same, the other way", "XX", "9F9F", "FFFF", { from: COLLATED, to: ibm("037") }],
  ["the same, in one page", "XX OCCURS 2", "FFFF 41FF", "9F9F 41FF", { from: microfocus, to: COLLATED }],
  ["packed HIGH-VALUES under another sequence", "S999 COMP-3", "FFFF", "9F9F", { to: COLLATED }],
  ["the same, the other way", "S999 COMP-3", "9F9F", "FFFF", { from: COLLATED, to: ibm("037") }],
  ["the same, in one page", "S999 COMP-3", "FFFF", "9F9F", { from: microfocus, to: COLLATED }],
  ["a key that ends in HIGH-VALUE", "XXX", "C1FFFF", "419F9F", { to: COLLATED }],
  ["sentinels under a reversed alphabet", "XX OCCURS 2", "0000 FFFF", "FFFF 0000", { to: REVERSED }],
  ["Fujitsu's signs", "S99 OCCURS 2", "F3C0 F3D1", "3340 3351", { to: FUJITSU }],
  ["the same, the other way", "S99 OCCURS 2", "3340 3351", "F3C0 F3D1", { from: FUJITSU, to: ibm("037") }],
  ["the order of COMP-5", "S9(4) COMP-5", "0102", "0201", { to: nativeIn("little") }],
  ["the same, the other way", "S9(4) COMP-5", "0201", "0102", { from: nativeIn("little"), to: ibm("037") }],
  ["mixed text from UTF-8", "X(8)", "E38182 41 20202020", "0E4481 0F C1 404040", { from: UTF8, to: MIXED }],
  ["mixed text padded with 00", "X(7)", "0E4481 0F 000000", "E38182 00000000", { from: MIXED, to: UTF8 }],
  ["Russian in UTF-8", "X(5)", "77 A0 404040", "D0B0 D18F 20", { from: ibm("1025"), to: UTF8 }],
  ["text", "X(5)", "C1 81 F1 40 4A", "41 61 31 20 A2"],
  ["HIGH-VALUES", "X(2)", "FFFF", "FFFF"],
  ["HIGH-VALUE and LOW-VALUE among text", "X(4)", "C1 00 FF FF", "41 00 FF FF"],
  ["HIGH-VALUES from Latin-1", "X(2)", "FFFF", "FFFF", BACK],
  ["a letter at FF", "X(2)", "FF E0", "A0 77", { from: ibm("1251"), to: ibm("1025") }],
  ["a negative zoned number", "S999", "F1F2D3", "313273"],
  ["every plus sign", "S9 OCCURS 4", "A1 C2 E3 F4", "31 32 33 34"],
  ["the other minus sign", "S9", "B5", "75"],
  ["a negative zero", "S99", "F0D0", "3070"],
  ["signs as letters", "S9 OCCURS 3", "C0 D1 F2", "7B 4A 32", { to: ibm("latin1") }],
  ["signs that are no braces on 273", "S9", "C0", "7B", { from: ibm("273"), to: ibm("latin1") }],
  ["the sign in the top bit", "S99", "F1D2", "31B2", { to: dialect("hp") }],
  ["a zoned number of 31 digits", "S9(31)", `${"F7".repeat(30)}D1`, `${"37".repeat(30)}71`],
  [
    "a zoned number of 38 digits",
    "S9(38)",
    `${"37".repeat(37)}71`,
    `${"F7".repeat(37)}D1`,
    { from: microfocus, to: dialect("microfocus", { codePage: "037" }) },
  ],
  ["national digits", "99 USAGE NATIONAL", "00310032", "31003200", { to: microfocus }],
  ["a packed number that looks like text", "S9(3) COMP-3", "404C", "404C"],
  ["a minus that GnuCOBOL does not know", "S9(3) COMP-3", "123B", "123D"],
  ["a spare nibble", "S9(4) COMP-3", "91234C", "91234C"],
  ["sentinels in zoned numbers", "99 OCCURS 3", "4040 0000 FFFF", "2020 0000 FFFF"],
  ["sentinels in packed numbers", "S999 COMP-3 OCCURS 3", "4040 0000 FFFF", "2020 0000 FFFF"],
  ["a packed number with no sign", "9(4) COMP-3", "1234", "01234F", { from: ibm("037", { signlessPacked: true }) }],
  ["a binary number that looks like spaces", "S9(9) COMP", "40404040", "40404040"],
  ["byte order", "S9(9) COMP-5", "FFFFFFFE", "FEFFFFFF"],
  ["a binary number that shrinks", "S9(5) COMP", "FFFFFFFE", "FFFFFE", { to: microfocus }],
  ["a binary number that grows", "S99 COMP", "FE", "FFFE", BACK],
  ["binary sentinels that do not fit", "9(5) COMP OCCURS 2", "FFFFFFFF 40404040", "FFFFFF 202020", { to: microfocus }],
  ["binary HIGH-VALUES that grow", "99 COMP", "FF", "FFFF", BACK],
  ["the greatest COMP-5", "99 COMP-5", "FF", "00FF", BACK],
  ["national text", "N(2)", "00413042", "41004230", { to: microfocus }],
  ["an edited number", "$Z9.99CR", "5B40F14BF5F0C3D9", "2420312E35304352"],
  ["text that grows", "X(4)", "51 C1 40 40", "C3A9 41 20", { to: ibm("utf-8") }],
  ["justified text that grows", "X(4) JUSTIFIED", "40 40 51 C1", "20 C3A9 41", { to: ibm("utf-8") }],
  ["text that shrinks", "X(5)", "C3A9 FF 41 00", "51 FF C1 0000", { from: ibm("utf-8"), to: ibm("037") }],
  ["mixed text", "X(6)", "0E4481 0F C1 40", "E38182 41 2020", { from: ibm("930"), to: ibm("utf-8") }],
];

const FLOATS = [
  ["COMP-1", "C276A000", "0040EDC2"],
  ["COMP-1", "00000000", "00000000"],
  ["COMP-1", "FFFFFFFF", "FFFFFFFF"],
  ["COMP-2", "4110000000000000", "000000000000F03F"],
  ["COMP-2", "401999999999999A", "9A9999999999B93F"],
];

const FAULTS = [
  ["a digit that is none", "PIC 999", "40F1F2", "INVALID_DATA", "203132"],
  ["a bad sign", "PIC S999 COMP-3", "1234", "INVALID_DATA", "1234"],
  ["a bad digit far into a number", "PIC 9(18)", `${"F1".repeat(16)}C1F1`, "INVALID_DATA", `${"31".repeat(16)}4131`],
  ["a binary number that is too large", "PIC S99 COMP", "0080", "TRUNCATED", "80"],
  ["a character that the target lacks", "PIC XX", "C19F", "UNMAPPABLE_CHARACTER", "413F", { from: ibm("1140") }],
  ["text that no longer fits", "PIC XX", "C151", "TRUNCATED", "4120", { to: ibm("utf-8") }],
  ["bytes that are no text", "PIC XX", "41C3", "INVALID_DATA", "C16F", { from: ibm("utf-8"), to: ibm("037") }],
  ["a float that is too large", "COMP-1", "7F100000", "TRUNCATED", "FFFF7F7F"],
  ["a float that is too small", "COMP-1", "01100000", "TRUNCATED", "00000000"],
  ["an infinity", "COMP-1", "0000807F", "INVALID_DATA", "00000000", BACK],
  ["an address", "POINTER", "00001000", "INVALID_DATA", "0000000000000000"],
];

describe.each(BACKENDS)("on %s", (backend) => {
  test.each(CASES)("%s", async (_, picture, from, to, options) => {
    const result = await recodedHex(`F PIC ${picture}`, from, { backend, ...options });
    expect(result.hex).toBe(to.replaceAll(" ", ""));
    expect(result.invalid).toBe(0);
  });

  test.each(FLOATS)("%s %s, both ways", async (usage, hexadecimal, ieee) => {
    expect((await recodedHex(`F ${usage}`, hexadecimal, { backend })).hex).toBe(ieee);
    expect((await recodedHex(`F ${usage}`, ieee, { backend, ...BACK })).hex).toBe(hexadecimal);
  });

  test("floats are rounded to the nearest", async () => {
    // 16 - 2^-52 is nearer to 16 than to the double below it, and 1 + 7 * 2^-23 nearer to 1 + 2^-20 than to 1.
    expect((await recodedHex("F COMP-2", "41FFFFFFFFFFFFFF", { backend })).hex).toBe("0000000000003040");
    expect((await recodedHex("F COMP-1", "0700803F", { backend, ...BACK })).hex).toBe("41100001");
  });

  test.each(FAULTS)("%s is never passed in silence", async (_, clauses, bytes, code, kept, options) => {
    const run = (onInvalid) => recodedHex(`F ${clauses}`, bytes, { backend, onInvalid, ...options });
    await expect(run()).rejects.toMatchObject({ code, item: "F", message: expect.stringContaining(`X'${bytes}'`) });
    expect(await run("keep")).toMatchObject({ hex: kept, invalid: 1, warnings: [{ code, item: "F", count: 1 }] });
    expect(await run("null")).toMatchObject({ hex: "0".repeat(kept.length), invalid: 1 });
    expect(await run("reject")).toMatchObject({
      hex: "",
      read: 1,
      written: 0,
      rejected: 1,
      rejects: [{ field: "F", bytes }],
    });
  });

  test("every byte of a page goes there and back, at every place in a vector", async () => {
    const bytes = Buffer.from(Array.from({ length: 256 * 17 }, (_, at) => (at % 17 === at % 16 ? at / 17 : 0xc1)));
    const all = hex(Buffer.concat([bytes, Buffer.from([...Array(256).keys()])]));
    const picture = `F PIC X(${all.length / 2})`;
    const there = await recodedHex(picture, all, { backend, to: ibm("500") });
    expect(there.hex.slice(-512).slice(2 * 0x4a, 2 * 0x50)).toBe("B04B4C4D4EBB");
    expect((await recodedHex(picture, there.hex, { backend, from: ibm("500"), to: ibm("037") })).hex).toBe(all);
  });

  test("text that ends in a letter at FF is translated, with a warning", async () => {
    const result = await recodedHex("F PIC XXX", "41FFFF", { backend, ...BACK });
    expect(result).toMatchObject({ hex: "C1DFDF", warnings: [{ item: "F", count: 1 }] });
  });

  test("text that becomes the target's HIGH-VALUES gets a warning", async () => {
    const result = await recodedHex("F PIC XX", "DFDF", { backend });
    expect(result).toMatchObject({
      hex: "FFFF",
      warnings: [{ item: "F", message: expect.stringMatching(/taken for/) }],
    });
  });

  test.each(["latin1", "utf-8"])("a record may end where its varying text does, in %s", async (codePage) => {
    const source = "**free\ndcl-ds r;\n k char(1);\n v varchar(10);\nend-ds;\n";
    const [from, to] = ["037", codePage].map((page) => parseLayout(source, dialect("rpg", { codePage: page })));
    const run = (digits) => recoded(from, to, fromHex(digits), { backend, recfm: "v" });
    const accent = codePage === "latin1" ? "00080000410001E9" : "00090000410002C3A9";
    const result = await run("00090000C10002C2D600070000C1000000080000C1000151");
    expect([hex(result.bytes), result.warnings]).toEqual([`00090000410002424F00070000410000${accent}`, []]);
    await expect(run("00080000C10002C2")).rejects.toMatchObject({ code: "SHORT_RECORD", item: "v" });
  });

  test("RPG's varying text keeps its length prefix, and its dates are text", async () => {
    const source = "**free\ndcl-ds r;\n v varchar(70);\n d date(*iso);\n p packed(3);\nend-ds;\n";
    const [from, to] = ["037", "utf-8"].map((codePage) => parseLayout(source, dialect("rpg", { codePage })));
    const bytes = fromHex(`0040${"C1".repeat(63)}51${"40".repeat(6)}F2F0F2F460F0F160F3F1123F`);
    expect(hex((await recoded(from, to, bytes, { backend })).bytes)).toBe(
      `0041${"41".repeat(63)}C3A9${"20".repeat(5)}${hex(Buffer.from("2024-01-31"))}123F`,
    );
  });
});
