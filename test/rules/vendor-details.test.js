// Where one vendor differs in a detail: HP's comparisons, RPG's indicators and *ALL, signs and byte orders.

import { describe, expect, test } from "vitest";
import { allocate, dialect, item, loadLayout, parseLayout, wrap } from "../../bindings/index.ts";
import { ascii, BACKENDS, bits, errorOf, filled, fromHex, hex, initial, rpg, text } from "../support/helpers.js";

const rulesOf = ({ warnings }) => warnings.map(({ rule }) => rule);

describe("hp compares a number with text", () => {
  const hp = dialect("hp");

  test.each([
    ["PIC ZZ9", "   ", "SPACE", 0, true],
    ["PIC ZZ9", "  1", "SPACE", 1, true],
    ["PIC 99", "12", "LOW-VALUE", 1, true],
    ["PIC 99", "12", 'ALL "A"', -1, true],
    ["PIC 99", "12", '"AA"', -1, false],
    ["PIC S99", "1\xb2", '"12"', 0, false],
    ["PIC 999", "012", '"12"', -1, false],
    ["PIC 999", "121", 'ALL "12"', 0, false],
  ])("%s holding %j beside %s", (clauses, characters, constant, order, isUndefined) => {
    const subject = item(clauses, hp);
    expect(subject.compare(ascii(characters), 0, constant)).toBe(order);
    expect(rulesOf(subject)).toEqual(isUndefined ? ["nonnumeric-needs-digits"] : []);
  });

  test.each(["PIC 99 COMP", "PIC 9V9", "PIC 999 COMP-3"])(
    "but not %s, which is no integer in characters",
    (clauses) => {
      expect(errorOf(() => item(clauses, hp).compare(ascii("00"), 0, "SPACE")).rule).toBe("nonnumeric-needs-digits");
    },
  );
});

describe("an RPG indicator", () => {
  test.each([
    ["*blank", true],
    ["'X'", true],
    ["*hival", true],
    ["*on", false],
    ["*zeros", false],
    ["'1'", false],
    ["x'F0'", false],
  ])("warns of %s: %s", (constant, warns) => {
    const expected = warns ? ["indicator-value"] : [];
    expect(rulesOf(item(`ind inz(${constant})`, rpg))).toEqual(expected);
    const subject = item("ind", rpg);
    subject.fill(new Uint8Array(1), 0, constant);
    expect(rulesOf(subject)).toEqual(expected);
  });

  test.each(BACKENDS)("has no alternate sequence on %s, as a character has", (backend) => {
    const source = "**free\ndcl-ds r; a ind inz(*on); b ind inz(*off); c char(1) inz(*on); end-ds;";
    const batch = allocate(parseLayout(source, dialect("rpg", { alphabet: '"1" "0"' })), 20, { backend });
    batch.initialize();
    const counts = ["a < *OFF", "a < b", "a > b", "c < *OFF"].map((condition) => batch.countWhere(condition));
    expect(counts).toEqual([0, 0, 20, 20]);
  });
});

test("RPG converts *ALL of characters to UCS-2, but not *ALLX", () => {
  expect(hex(initial("ucs2(2) inz(*all'a')", rpg))).toBe("00610061");
  expect(hex(initial("varucs2(3) inz(*all'ab')", rpg))).toBe("0003006100620061");
  expect(item("ucs2(2)", rpg).compare(fromHex("00610061"), 0, "*all'a'")).toBe(0);
  expect(errorOf(() => filled("ucs2(2)", "*allx'81'", rpg)).rule).toBe("rpg-constant-type");
});

describe("Fujitsu's signs", () => {
  const fujitsu = dialect("gnucobol", { signStyle: "fujitsu" });

  test.each(BACKENDS)("are read and written on %s", (backend) => {
    const layout = parseLayout("01 R. 05 N PIC S99.", fujitsu);
    const batch = wrap(layout, ascii("3@3Q393q".repeat(8)), { backend });
    const { N } = batch.readColumns();
    expect([...N.values.subarray(0, 3)]).toEqual([30, -31, 39]);
    expect(bits(N.validity, 4)).toEqual([1, 1, 1, 0]);
    const written = allocate(layout, 32, { backend });
    written.writeColumns({ N: Int32Array.from({ length: 32 }, (_, at) => [30, -31, 39, -90][at % 4]) });
    expect(text(written.bytes)).toBe("3@3Q3I9P".repeat(8));
  });

  test("leave unsigned and separate signs as they are, and need an ASCII page", () => {
    const clauses = ["PIC 99", "PIC S99 SIGN LEADING", "PIC S99 SIGN LEADING SEPARATE"];
    expect(clauses.map((each) => text(filled(each, "31", fujitsu)))).toEqual(["31", "C1", "+31"]);
    expect(errorOf(() => dialect("ibm", { signStyle: "fujitsu" })).message).toMatch("needs an ASCII code page");
  });
});

describe("nativeByteOrder", () => {
  test.each([
    ["ibm", "little", "PIC 9(4) COMP-5", "0100"],
    ["ibm", "little", "PIC 9(4) COMP", "0001"],
    ["hp", "little", "NATIVE-2", "0100"],
    ["microfocus", "big", "PIC 9(4) COMP-5", "0001"],
    ["gnucobol", "big", "BINARY-LONG", "00000001"],
    ["gnucobol", "big", "COMP-1", "0000803F"],
  ])("under %s, %s gives %s the bytes %s for 1", (name, nativeByteOrder, clauses, bytes) => {
    expect(hex(filled(clauses, "1", dialect(name, { nativeByteOrder })))).toBe(bytes);
  });

  test("is kept in a saved layout", () => {
    const layout = parseLayout("01 N PIC 99 COMP-5.", dialect("ibm", { nativeByteOrder: "little" }));
    expect(wrap(loadLayout(JSON.stringify(layout)), fromHex("0100")).read(0, "N")).toBe("1");
  });
});
