// Each kernel that stores a column, alone: against `item().write`, which follows the rules value by value, or against
// a naive reference. A value that fits must not be left over, or its type has fallen off the kernels.

import "../../bindings/encoding/tables/933.ts";
import "../../bindings/encoding/tables/1390.ts";
import "../../bindings/encoding/tables/838.ts";
import { describe, expect, test } from "vitest";
import { storedFieldOf } from "../../bindings/batch/stored/stored-field.ts";
import { codePage } from "../../bindings/encoding/code-page.ts";
import { dialect, item } from "../../bindings/index.ts";
import { BACKENDS, hex, ibm, ibmText, rpg, seeded } from "../support/helpers.js";
import { DIALECTS, randomItem, unlessRefused } from "../support/item-types.js";
import { countColumn, decimalColumn, differences, layoutAround, storedByKernel, utf8Column } from "./write-support.js";

/** The bytes that `write` stores, or null if it refuses the value or has to cut it. */
function written(subject, value) {
  const bytes = new Uint8Array(subject.length);
  const cuts = () => subject.warnings.reduce((sum, { code, count }) => sum + (code === "TRUNCATED" ? count : 0), 0);
  const before = cuts();
  const isStored = unlessRefused(() => {
    subject.write(bytes, 0, value);
    return cuts() === before;
  });
  return isStored ? hex(bytes) : null;
}

const digitsOf = (next, count) => Array.from({ length: count }, () => next.pick([0, 9, next(10), next(10)])).join("");
const some = (count, make) => Array.from({ length: count }, make);

function decimalText(unscaled, scale) {
  const digits = String(unscaled < 0n ? -unscaled : unscaled).padStart(scale + 1, "0");
  return `${unscaled < 0n ? "-" : ""}${scale > 0 ? `${digits.slice(0, -scale)}.${digits.slice(-scale)}` : digits}`;
}

describe.each(BACKENDS)("on %s", (backend) => {
  /** The kernel stores what `write` does, and leaves over just what that cuts or refuses, or else `mayLeave`. */
  function expectAsWrite(clauses, rules, values, column, mayLeave = () => false) {
    const subject = item(clauses, rules);
    const found = storedByKernel(layoutAround(clauses, rules), column, backend, storedFieldOf);
    const expected = Array.from(values, (value, index) =>
      found[index] === null && mayLeave(value) ? null : written(subject, value),
    );
    expect(differences(values, found, expected), `${clauses} in ${rules.name}`).toEqual([]);
  }

  test("text goes in every encoding, varying, justified and edited", () => {
    const next = seeded(1);
    const types = ["alphanumeric", "national", "dbcs", "utf8", "alphanumeric-edited", "national-edited"];
    const pages = ["930", "1025", "838", "utf-8"].map((page) =>
      dialect(page === "utf-8" ? "gnucobol" : "ibm", { codePage: page }),
    );
    const alphabets = [
      "ab Z09",
      "Жя ёa",
      "Жя«ђ№",
      "éÿ ß",
      "日本語ア a1",
      "日本Ａ",
      "กขค a",
      "é€😀 \0\u007f\u0080\u07ff\u0800\uffff",
    ];
    for (let round = 0; round < 250; round++) {
      const rules = next.pick(next(2) ? pages : DIALECTS);
      const { clauses, item: subject } = randomItem(next, rules, types);
      const values = some(24, () => {
        const characters = [...next.pick(alphabets)];
        const count = next(2 + (subject.length >> next(3)));
        return some(count, () => next.pick(characters)).join("") + " ".repeat(next(4) ? 0 : next(20));
      });
      // Spaces in front, and double-byte ones behind, are rarely what is cut off.
      const mayLeave = (value) => clauses.includes("JUST") && value.startsWith(" ");
      expectAsWrite(clauses, rules, values, next(2) ? values : utf8Column(values), mayLeave);
    }
  });

  test.each(["930", "933", "1390"])("every character of code page %s is stored as the page writes it", (name) => {
    const page = codePage(name);
    const characters = [...page.doubleByte.codes().keys()];
    const values = some(Math.ceil(characters.length / 8), (_, at) => characters.slice(8 * at, 8 * at + 8).join(""));
    const rules = dialect("ibm", { codePage: name });
    for (const [clauses, charset] of [
      ["PIC X(32)", page],
      ["PIC G(16) DISPLAY-1", page.doubleByte],
    ]) {
      const found = storedByKernel(layoutAround(clauses, rules), values, backend);
      const hasJoiner = (value) => /\u309a|\u0300|\u0301|\u02e5|\u02e9/.test(value) && name === "1390";
      const expected = values.map((value) => (hasJoiner(value) ? null : hex(charset.encode(value)).padEnd(64, "40")));
      expect(differences(values, found, expected)).toEqual([]);
    }
  });

  test("bytes that are no UTF-8 are left over", () => {
    const wrong = ["80", "C0AF", "C2", "E08080", "EDA080", "E282", "F0808080", "F4908080", "F8888080", "C341"];
    const parts = wrong.map((digits) => Buffer.from(`41${digits}`, "hex"));
    const offsets = Int32Array.from([0, ...parts.map((_, at) => Buffer.concat(parts.slice(0, at + 1)).length)]);
    const column = { type: "utf8", length: parts.length, nullCount: 0, offsets, values: Buffer.concat(parts) };
    for (const clauses of ["PIC X(9)", "PIC N(9)", "PIC U(9)"]) {
      expect(storedByKernel(layoutAround(clauses, ibm), column, backend)).toEqual(wrong.map(() => null));
    }
  });

  test("numbers of every usage and picture come from text, integers and doubles", () => {
    const next = seeded(2);
    for (let round = 0; round < 300; round++) {
      const rules = next.pick(DIALECTS);
      const { clauses, item: subject } = randomItem(next, rules, ["zoned", "packed", "binary", "numeric-edited"]);
      const { digits = subject.length, scale: own = 2, length } = subject.descriptor;
      // GnuCOBOL moves only 64 bits to a binary item, which no kernel does.
      if (length > 8 && rules.name.startsWith("gnucobol") && /COMP(-[5X])?$/.test(clauses)) continue;
      const scale = Math.max(0, own + next.pick([0, 0, 1, -1]));
      const unscaled = some(24, () => {
        const zeros = next(2) * Math.max(0, scale - own);
        const size = Math.min(38 - zeros, next.pick([1, digits, digits, digits + 1, 1 + next(digits)]));
        return BigInt(`${next(3) ? "" : "-"}${digitsOf(next, size)}${"0".repeat(zeros)}`);
      });
      const texts = unscaled.map((value) => decimalText(value, scale));
      const hasOver = (most) => (text) => text.replace(/^[-0.]*|\./g, "").length + Math.max(0, own - scale) > most;
      expectAsWrite(clauses, rules, texts, utf8Column(texts));
      expectAsWrite(clauses, rules, texts, decimalColumn(unscaled, scale, 4), scale > own ? hasOver(19) : undefined);
      const doubles = Float64Array.from(texts, Number);
      if (Math.abs(own) > 18) continue;
      expectAsWrite(clauses, rules, doubles, doubles, (value) => Math.abs(value) * 10 ** Math.max(0, own) >= 1e15);
    }
  });

  test("every count of digits and each sign is edited as the picture says", () => {
    const next = seeded(3);
    const pictures = [
      "$$$,$$9.99-",
      "**,**9.99DB",
      "***.**",
      "+++.++",
      "ZZ0ZZ/Z9",
      "-(20)9.9(10)",
      "VPP99+",
      "BZZZ.ZZCR",
    ];
    const euro = dialect("ibm", { codePage: "1140", decimalPoint: "comma", currencySigns: { $: "EUR" } });
    for (const rules of [ibm, dialect("gnucobol"), euro]) {
      for (const picture of rules === euro ? ["$$$.$$9,99", "$ZZ9,9-"] : pictures) {
        const { length } = item(`PIC ${picture}`, rules);
        const numbers = some(2 * length, (_, at) => BigInt(`${at & 1 ? "-" : ""}0${digitsOf(next, at >> 1)}`));
        const texts = [0, 1, 2, 4].flatMap((scale) => numbers.map((value) => decimalText(value, scale)));
        expectAsWrite(`PIC ${picture}`, rules, texts, texts);
      }
    }
  });

  test("integers of up to 128 bits are spelled right beside each multiple of a group of digits", () => {
    const next = seeded(9);
    const near = (power) => BigInt(`1${digitsOf(next, next(38 - power))}`) * 10n ** BigInt(power) + BigInt(next(3) - 1);
    const values = [
      2n ** 127n - 1n,
      -(2n ** 127n),
      2n ** 64n,
      ...some(600, () => near(next.pick([0, 15, 16, 31, 32]))),
    ];
    for (const digits of [20, 32, 39, 63]) {
      const found = storedByKernel(layoutAround(`zoned(${digits})`, rpg), decimalColumn(values, 0, 4), backend);
      const expected = values.map((value) => {
        const zoned = String(value).replace("-", "").padStart(digits, "0").replace(/./g, "F$&");
        if (zoned.length > 2 * digits) return null;
        return value < 0n ? zoned.replace(/F(.)$/, "D$1") : zoned;
      });
      expect(differences(values, found, expected)).toEqual([]);
    }
  });

  test("a decimal with many more places than its field is stored if they are zeros", () => {
    const next = seeded(10);
    const unscaled = some(
      200,
      () =>
        BigInt(`${next.pick(["", "-"])}${digitsOf(next, 1 + next(19))}`) * 10n ** 16n + BigInt(next(2) * 2 ** next(53)),
    );
    const texts = unscaled.map((value) => decimalText(value, 18));
    expectAsWrite("PIC S9(16)V99 COMP-3", ibm, texts, decimalColumn(unscaled, 18, 4));
  });

  test("the limits of binary numbers of 64 bits and more", () => {
    const values = [0n, 2n ** 63n - 1n, 2n ** 63n, 10n ** 19n, 2n ** 64n - 1n];
    const beyond = [...values, 2n ** 64n, -1n, -(2n ** 63n), -(2n ** 63n) - 1n].map(String);
    for (const type of ["uns(20)", "int(20)", "packed(31:9)"]) {
      expectAsWrite(type, rpg, values, BigUint64Array.from(values));
      expectAsWrite(type, rpg, beyond, beyond);
    }
  });

  const FLOATS = [ibm, dialect("ibm", { floatFormat: "ieee" }), dialect("gnucobol")].flatMap((rules) =>
    ["COMP-1", "COMP-2"].map((usage) => [usage, rules]),
  );

  test("floats are correctly rounded from up to 19 digits, at ties too", () => {
    const next = seeded(4);
    const any = () => `${next.pick(["", "-"])}${1 + next(9)}.${digitsOf(next, next(19))}e${next(70) - 35}`;
    const tie = (bits) => (2n ** BigInt(bits) + BigInt(next(2 ** 20))) * 2n + 1n;
    const ties = [20, 21, 22, 23, 52, 53, 54, 55].flatMap((bits) =>
      some(12, () => {
        const scale = next(bits < 30 ? 12 : 3);
        return decimalText(tie(bits) * 5n ** BigInt(scale) + BigInt(next.pick([0, 0, 1, -1])), scale);
      }),
    );
    const plain = ["0", "-0.0", ".5", "5.", "0.0625", "15.99999999999999999", "1E22", "1e23", "+16777217"];
    const long = [`0.${"0".repeat(30)}1234`, `1234${"0".repeat(30)}`];
    const values = [
      ...some(400, any),
      ...ties,
      ...plain,
      ...long,
      "",
      ".",
      "1e",
      "1e1234",
      "1.2.3",
      "e5",
      "0x10",
      "1e999",
    ];
    for (const [usage, rules] of FLOATS) {
      expectAsWrite(usage, rules, values.slice(0, -1), values.slice(0, -1));
      expect(storedByKernel(layoutAround(usage, rules), values.slice(-1), backend)).toEqual([null]);
      const unscaled = some(50, () => BigInt(`${next.pick(["", "-"])}${digitsOf(next, 1 + next(19))}`));
      expectAsWrite(
        usage,
        rules,
        unscaled.map((value) => decimalText(value, 3)),
        decimalColumn(unscaled, 3, 4),
      );
    }
  });

  test("a double goes in any float as its shortest text does", () => {
    const next = seeded(5);
    const limits = [
      Number.MAX_VALUE,
      3.4028234663852886e38,
      3.4028235677973366e38,
      7.237005577332262e75,
      7.2e75,
      5.4e-79,
    ];
    const ties = [1 + 2 ** -24, 1 + 3 * 2 ** -24, 1 + 2 ** -21, 16777217, 16777224, 2 ** 53 + 2, 2 ** 70, 2 ** -70];
    const random = some(400, () => ((next(2e9) - 1e9) / (1 + next(1e4))) * 10 ** (next(56) - 30));
    const values = Float64Array.from([
      0,
      -0,
      1e23,
      Number.NaN,
      Number.POSITIVE_INFINITY,
      ...limits,
      ...ties,
      ...random,
      ...some(200, () => Number(`${digitsOf(next, 1 + next(15))}e${next(30) - 25}`)),
    ]);
    const isTiny = (value) => value === 5.4e-79;
    for (const [usage, rules] of FLOATS) expectAsWrite(usage, rules, values, values, isTiny);
    for (const picture of ["+9.9(5)E+99", "-99V99E-99 USAGE NATIONAL", "+.9(16)E+99"]) {
      const texts = Array.from(values, String);
      for (const column of [values, texts]) expectAsWrite(`PIC ${picture}`, ibm, texts, column);
    }
  });

  const latin1 = dialect("rpg", { codePage: "latin1" });
  const two = (number) => String(number).padStart(2, "0");
  const asHex = (text) => text && hex(Buffer.from(text));

  test.each([
    ["iso", 1, 9999, (y, m, d) => `${y}-${m}-${d}`],
    ["usa", 1, 9999, (y, m, d) => `${m}/${d}/${y}`],
    ["eur", 1, 9999, (y, m, d) => `${d}.${m}.${y}`],
    ["dmy-", 1940, 2039, (y, m, d) => `${d}-${m}-${y.slice(2)}`],
    ["jul", 1940, 2039, (y, _m, _d, j) => `${y.slice(2)}/${j}`],
    ["longjul", 1, 9999, (y, _m, _d, j) => `${y}/${j}`],
    ["cymd", 1900, 2899, (y, m, d) => `${y.slice(0, 2) - 19}${y.slice(2)}/${m}/${d}`],
  ])("date(*%s) comes from days and from ISO text", (format, firstYear, lastYear, show) => {
    const next = seeded(6);
    const dayOf = (iso) => Date.parse(`${iso}T00:00Z`) / 864e5;
    const edges = ["0001-01-01", "9999-12-31", "1900-01-01", "2899-12-31", "1940-01-01", "2039-12-31", "2000-02-29"];
    const days = [
      ...edges.flatMap((iso) => [-1, 0, 1].map((step) => dayOf(iso) + step)),
      ...some(300, () => (next(2) ? next(3652059) - 719162 : next(36500) - 10957)),
    ];
    const texts = days.map((day) => new Date(day * 864e5).toISOString().slice(0, -14));
    const expected = texts.map((iso, at) => {
      const [y, m, d] = iso.split("-");
      if (Number(y) < firstYear || Number(y) > lastYear) return null;
      return asHex(show(y, m, d, String(days[at] - dayOf(`${y}-01-01`) + 1).padStart(3, "0")));
    });
    const layout = layoutAround(`date(*${format})`, latin1);
    for (const column of [countColumn("date", Int32Array.from(days)), texts]) {
      expect(differences(texts, storedByKernel(layout, column, backend), expected)).toEqual([]);
    }
    const wrong = ["2023-02-29", "2024-13-01", "2024-1-01", "2024-01-011", "2024/01/01", "", "2024-01-0x"];
    expect(storedByKernel(layout, wrong, backend)).toEqual(wrong.map(() => null));
  });

  test("times come from milliseconds and from text, unless the format would lose some", () => {
    const seconds = [0, 1, 60, 3600, 43199, 43200, 46800, 86399, 86400];
    const texts = seconds.map((count) =>
      [count / 3600, (count / 60) % 60, count % 60].map(Math.floor).map(two).join(":"),
    );
    const usa = ["00:00 AM", null, "12:01 AM", "01:00 AM", null, "12:00 PM", "01:00 PM", null, "12:00 AM"];
    for (const [format, expected] of [
      ["iso", texts.map((text) => text.replaceAll(":", "."))],
      ["usa", usa],
    ]) {
      const layout = layoutAround(`time(*${format})`, latin1);
      const counts = Int32Array.from([...seconds.map((count) => 1000 * count), -1000, 500, 86401000]);
      for (const column of [countColumn("time", counts), [...texts, "24:00:01", "1:00:00", "12:60:00"]]) {
        expect(storedByKernel(layout, column, backend)).toEqual([...expected, null, null, null].map(asHex));
      }
    }
  });

  test.each([0, 1, 3, 6, 7, 12])("timestamp(%i) comes from microseconds and from text of any fraction", (digits) => {
    const next = seeded(7);
    const layout = layoutAround(`timestamp(${digits})`, latin1);
    const seconds = [
      -62135596800,
      253402300799,
      -1,
      0,
      ...some(200, () => 86400 * (next(3652059) - 719162) + next(86400)),
    ];
    const rows = seconds.map((count) => [new Date(1000 * count).toISOString().slice(0, 19), digitsOf(next, next(13))]);
    const show = (iso, fraction) => {
      if (/[1-9]/.test(fraction.slice(digits))) return null;
      const kept = digits ? `.${fraction.padEnd(12, "0").slice(0, digits)}` : "";
      return asHex(iso.replace("T", "-").replaceAll(":", ".") + kept);
    };
    const texts = rows.map(([iso, fraction]) => iso.replace("T", next.pick("T ")) + (fraction && ".") + fraction);
    expect(
      differences(
        texts,
        storedByKernel(layout, texts, backend),
        rows.map((row) => show(...row)),
      ),
    ).toEqual([]);
    const micro = (fraction) => fraction.padEnd(6, "0").slice(0, 6);
    const counts = BigInt64Array.from(
      rows,
      ([, fraction], at) => BigInt(seconds[at]) * 1000000n + BigInt(micro(fraction)),
    );
    const expected = rows.map(([iso, fraction]) => show(iso, micro(fraction)));
    expect(differences(counts, storedByKernel(layout, countColumn("timestamp", counts), backend), expected)).toEqual(
      [],
    );

    const end = 253402300800000000n;
    const edges = countColumn("timestamp", BigInt64Array.of(end, end + 1000000n, -62135596801000000n, 2n ** 63n - 1n));
    expect(storedByKernel(layout, edges, backend)).toEqual([show("9999-12-31T24:00:00", ""), null, null, null]);
    const odd = ["2024-01-31T24:00:00", "2024-01-31T10:00:00.", "2024-01-31T10:00", "2024-01-31T10:00:00Z"];
    expect(storedByKernel(layout, odd, backend)).toEqual([show(odd[0], ""), null, null, null]);
  });

  test("indicators come from bits, numbers and words", () => {
    const layout = layoutAround("ind", rpg);
    const stored = (column) => storedByKernel(layout, column, backend);
    const truths = some(19, (_, at) => at % 3 === 0);
    expect(stored(truths)).toEqual(truths.map((truth) => (truth ? "F1" : "F0")));
    for (const column of [
      [1, 0, 2, -1],
      [1, 0, 0.5, Number.NaN],
      [1n, 0n, 2n ** 32n, -1n],
      Int32Array.of(1, 0, 257, -1),
    ]) {
      expect(stored(column)).toEqual(["F1", "F0", null, null]);
    }
    const words = ["1", "0", "true", "FALSE", "True", "", "2", "tru", "truee", "10"];
    expect(stored(words)).toEqual(["F1", "F0", "F1", "F0", "F1", null, null, null, null, null]);
  });

  test("text that is blank or already edited is kept, and other text is edited", () => {
    const cases = [
      ["XXBXXXX", { "AB C": "AB C   ", ABC: "AB C   ", ABCDEF: "AB CDEF", ABCDEFG: null, "": "       " }],
      [
        "XX/XX/XX",
        { "12/31/99": "12/31/99", 123199: "12/31/99", "  /  /": "  /  /  ", "12/3199": null, " ": "        " },
      ],
      ["X(16)0X", { "0123456789abcdef0g": "0123456789abcdef0g", "0123456789abcdefg": "0123456789abcdef0g" }],
    ];
    for (const [picture, texts] of cases) {
      const found = storedByKernel(layoutAround(`PIC ${picture}`, ibmText), Object.keys(texts), backend);
      expect(found).toEqual(Object.values(texts).map(asHex));
    }
  });
});
