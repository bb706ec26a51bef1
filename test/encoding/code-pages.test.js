// What each kind of code page stores and reads. Expected bytes are from IBM's tables, as uconv gives them.

import { expect, test } from "vitest";
import { encodeToFit } from "../../bindings/encoding/charset.ts";
import { codePage, codePageName } from "../../bindings/encoding/code-page.ts";
import { allocate, dialect, item, parseLayout } from "../../bindings/index.ts";
import { BACKENDS, errorOf, filled, fromHex, hex, record } from "../support/helpers.js";
import { ASCII_PAGES, EBCDIC_PAGES, MIXED_PAGES } from "./pages.js";

const on = (name, options) => dialect("ibm", { codePage: name, ...options });
const ALL_PAGES = [...EBCDIC_PAGES, ...MIXED_PAGES, ...ASCII_PAGES, "utf-8"];

test.each([
  ["278", "É\\", "E071"],
  ["871", "Þþ", "4AC0"],
  ["285", "¯", "A1"],
  ["1252", "\x81\x8d\x8f\x90\x9d€", "818D8F909D80"],
  ["870", "Łódź", "BACE84B7"],
  ["1025", "Москва", "CF9EAB9AAF77"],
  ["924", "€ŠœÝ¢", "9F6AB84AB0"],
  ["1047", "\n\x85", "2515"],
  ["1047-swaplfnl", "\n\x85", "1525"],
  ["423", "Σσς£", "59AFBA7B"],
  ["880", "Мир¤", "CF8FAAE1"],
  ["905", "İşğ·", "5B6AD0B7"],
  ["1130", "Đăơ", "AC46CF"],
  ["5123", "€ｱ", "E159"],
  ["28709", "a[¢", "81BA4A"],
  ["290", "aA", "62C1"],
  ["8859-15", "€", "A4"],
  ["5026", "あa", "0E44810F62"],
  ["5035", "あa", "0E44810F81"],
  ["1390", "か\u309a", "0EECB50F"],
  ["utf-8", "é€😀", "C3A9E282ACF09F9880"],
])("on %s, %j is %s", (name, text, digits) => {
  const declaration = `PIC X(${digits.length / 2})`;
  const field = item(declaration, on(name));
  const bytes = new Uint8Array(field.length);
  field.write(bytes, 0, text);
  expect([hex(bytes), field.read(fromHex(digits), 0)]).toEqual([digits, text]);
});

test("a character that the page lacks is an error, and a figurative constant never goes through the page", () => {
  expect(hex(filled("PIC X", "'€'", on("IBM-1140")))).toBe("9F");
  expect(errorOf(() => filled("PIC X", "'€'", dialect("ibm"))).message).toBe(
    'code page 037 has no character "€" (U+20AC)',
  );
  for (const name of ALL_PAGES) expect(hex(filled("PIC XX", "HIGH-VALUES", on(name)))).toBe("FFFF");
});

test.each(ALL_PAGES)("the figurative constants on %s are stored and found", (name) => {
  const isAscii = ASCII_PAGES.includes(name) || name === "utf-8";
  const ebcdicQuote = ["905", "1026", "1155"].includes(name) ? "FC" : "7F";
  const [space, zero, quote, apost] = isAscii ? ["20", "30", "22", "27"] : ["40", "F0", ebcdicQuote, "7D"];
  const expected = { SPACES: space, zeros: zero, Quotes: quote, "low-values": "00", "HIGH-VALUES": "FF" };
  const layout = parseLayout(record("a pic x(3)"), on(name));
  for (const backend of BACKENDS) {
    const batch = allocate(layout, 1, { backend });
    for (const [constant, byte] of Object.entries(expected)) {
      batch.fill("A", constant);
      expect([hex(batch.bytes), batch.where(`A = ${constant}`)[0]]).toEqual([byte.repeat(3), 1]);
    }
  }
  expect(hex(filled("PIC X", "QUOTE", on(name, { quote: "apost" })))).toBe(apost);
  expect(hex(filled("PIC 99", "ZERO", on(name)))).toBe(zero.repeat(2));
});

test.each([
  ["037", "37 IBM037 cp-037 CCSID37 ibm_37"],
  ["latin1", "819 ISO-8859-1 iso8859-1 Latin-1 IBM819"],
  ["8859-15", "923 ISO-8859-15 iso885915 latin9 8859-15"],
  ["1047-swaplfnl", "1047-swaplfnl ibm-1047,swaplfnl IBM1047_LF ibm-1047-s390"],
  ["utf-8", "UTF-8 utf8 1208 ibm-1208"],
  ["1252", "windows-1252 5348"],
  ["930", "5026 IBM-5026"],
])("%s is also spelt %s", (name, spellings) => {
  for (const spelling of spellings.split(" ")) expect(codePageName(spelling)).toBe(name);
});

test("utf-8 counts bytes, and cuts between characters", () => {
  expect(hex(filled("PIC X(4)", "'é€'", on("utf-8")))).toBe("C3A92020");
  expect(hex(filled("PIC X(4) JUSTIFIED", "'é€'", on("utf-8")))).toBe("20E282AC");
  expect(hex(filled("PIC X(5)", "ALL 'é'", on("utf-8")))).toBe("C3A9C3A920");
  expect(errorOf(() => parseLayout("01 R PIC XX VALUE '€'.", on("utf-8"))).rule).toBe("value-too-long");
  expect(errorOf(() => item("PIC X", on("utf-8")).read(fromHex("C3"), 0)).code).toBe("INVALID_DATA");
});

test("of two bytes that read alike, IBM's choice is written", () => {
  expect([codePage("838").decode(fromHex("51ED")), hex(codePage("838").encode("\u0e48"))]).toEqual([
    "\u0e48\u0e48",
    "ED",
  ]);
});

test("the euro of 1390 has one byte in mixed text, and two in a double-byte item", () => {
  const page = codePage("1390");
  expect([hex(page.encode("€")), hex(page.doubleByte.encode("€"))]).toEqual(["E1", "42E1"]);
});

test("two code points that share a code are cut off together", () => {
  const page = codePage("1390");
  expect(hex(encodeToFit("か\u309aか\u309a", page, 4, true))).toBe("0EECB50F");
  expect(hex(encodeToFit("か\u309aか\u309a", page.doubleByte, 2, false))).toBe("ECB5");
});

test("half a double-byte character is no text", () => {
  for (const digits of ["0E44", "0E440F", "0E0041"])
    expect(errorOf(() => codePage("930").decode(fromHex(digits))).code).toBe("INVALID_DATA");
});

test.each([
  ["930", "漢字", "4F5848F2"],
  ["930", "あ", "44814040"],
  ["1390", "か\u309a€", "ECB542E1"],
])("a JS string is written to PIC G(2) on %s: %s", (name, text, digits) => {
  const bytes = new Uint8Array(4);
  item("PIC G(2) DISPLAY-1", on(name)).write(bytes, 0, text);
  expect(hex(bytes)).toBe(digits);
});
