// Numbers that are written in characters, against a walk over the picture and a regular expression for NUMVAL.

import { describe, expect, test } from "vitest";
import { dialect, item } from "../../bindings/index.ts";
import { ascii, BACKENDS, ibmText, seeded } from "../support/helpers.js";
import { columnOf, differences, layoutOf, textsOf, valuesOf } from "./support.js";

function decimalText(digits, isNegative, scale) {
  const whole = String(BigInt(digits) * 10n ** BigInt(Math.max(0, -scale))).padStart(scale + 1, "0");
  const sign = isNegative && BigInt(digits) > 0n ? "-" : "";
  return sign + (scale > 0 ? `${whole.slice(0, -scale)}.${whole.slice(-scale)}` : whole);
}

/** Each position must hold what its symbol can put there, but leading zeros need not be suppressed. */
function naiveEdited(picture, scale, zero, text) {
  if (text === zero || /^0+$/.test(text)) return decimalText("0", false, scale);
  const symbols = picture.match(/CR|DB|./g);
  const floating = ["+", "-", "$"].find((sign) => symbols.filter((symbol) => symbol === sign).length > 1);
  const fills = picture.includes("*") ? "* " : " ";
  let [digits, isNegative, canSuppress, canFloat, at] = ["", false, true, false, 0];
  for (const [index, symbol] of symbols.entries()) {
    const cell = "VP".includes(symbol) ? "" : text.slice(at, at + symbol.length);
    at += cell.length;
    const startsFloat = symbol === floating && index === symbols.indexOf(symbol);
    const takesDigit = !startsFloat && (symbol === floating || "9Z*".includes(symbol));
    const isSuppressible = canSuppress && (symbol === floating || "Z*B0/,".includes(symbol));
    canFloat ||= startsFloat;
    if (takesDigit && /\d/.test(cell)) [digits, canSuppress] = [digits + cell, false];
    else if (isSuppressible && canFloat && (floating === "$" ? "$" : "+-").includes(cell))
      [isNegative, canFloat] = [isNegative || cell === "-", false];
    else if (isSuppressible && fills.includes(cell)) continue;
    else if (takesDigit || startsFloat) return null;
    else if ("+-".includes(symbol) ? cell === "-" : symbol.length === 2 && cell === symbol) isNegative = true;
    else if (!({ "+": "+ ", "-": "+ ", CR: ["  "], DB: ["  "], B: " " }[symbol] ?? symbol).includes(cell)) return null;
    if (".VP".includes(symbol)) canSuppress = false;
  }
  return digits === "" ? null : decimalText(digits, isNegative, scale);
}

const randomDigits = (random, most) =>
  Array.from({ length: 1 + random(most) }, () => random.pick([0, random(10)])).join("");

function damaged(random, text, characters) {
  const cells = [...text];
  for (let left = random(3); left > 0; left--) cells[random(cells.length)] = random.pick(characters);
  return cells.join("");
}

function edited(subject, value) {
  const bytes = new Uint8Array(subject.length);
  subject.write(bytes, 0, value);
  return subject.read(bytes, 0);
}

const PICTURES = [
  ["+++,++9.99", 7, 2],
  ["$$$.$$CR", 4, 2],
  ["Z0Z/Z9-", 4, 0],
  ["*B**9.9DB", 5, 1],
  ["--.--", 3, 2],
  ["+$$$9", 3, 0],
  ["ZZVZZ+", 4, 2],
  ["***.**", 5, 2],
  ["ZZPP", 2, -2],
  [`-${"Z".repeat(18)}9.${"9".repeat(9)}`, 28, 9],
];

describe.each(BACKENDS)("%s", (backend) => {
  test.each(PICTURES)("PIC %s, sound and damaged, also as national", async (picture, digits, scale) => {
    const random = seeded(picture.length + digits);
    const subject = item(`PIC ${picture}`, ibmText);
    const texts = Array.from({ length: 400 }, () => {
      const unscaled = BigInt(random.pick(["", "-"]) + randomDigits(random, digits));
      return damaged(random, edited(subject, { unscaled, scale }), [..."   005+-$*,./CRx"]);
    });
    const expected = texts.map((text) => naiveEdited(picture, scale, edited(subject, 0), text));
    expect(expected.filter(Boolean).length).toBeGreaterThan(100);
    const national = texts.map((text) => Buffer.from(text, "utf16le").swap16());
    for (const [usage, records] of Object.entries({ DISPLAY: texts.map(ascii), NATIONAL: national })) {
      const layout = layoutOf(`PIC ${picture} USAGE ${usage}`, ibmText);
      expect(differences(records, await textsOf(layout, records, backend), expected)).toEqual([]);
      expect(differences(records, valuesOf(columnOf(layout, records, backend)), expected)).toEqual([]);
    }
  });

  test("a currency sign of several characters floats as one, and one beyond Latin-1 is found in national text", async () => {
    const rules = dialect("ibm", { codePage: "1252", decimalPoint: "comma", currencySigns: { U: "EUR " } });
    const texts = ["EUR 1.234,50-", "    EUR 4,50 ", "   EUR  4,50 ", "        4,50 ", "    EUX 4,50 "];
    const values = await textsOf(layoutOf("PIC UU.UU9,99-", rules), texts.map(ascii), backend);
    expect(values).toEqual(["-1234.50", "4.50", "4.50", null, null]);
    const euro = layoutOf("PIC UU9 NATIONAL", dialect("ibm", { codePage: "1140", currencySigns: { U: "€" } }));
    const records = [" €4", " ₭4"].map((text) => Buffer.from(text, "utf16le").swap16());
    expect(await textsOf(euro, records, backend)).toEqual(["4", null]);
  });

  test.each([
    [1, 2],
    [0, 16],
    [16, 0],
    [9, 11],
  ])("an external float of %i and %i digits is its text and the nearest double", async (whole, scale) => {
    const random = seeded(whole);
    const texts = Array.from({ length: 400 }, () => {
      const digits = randomDigits(random, whole + scale).padStart(whole + scale, "0");
      const exponent = random.pick([..."+- "]) + String(random.pick([random(100), random(4)])).padStart(2, "0");
      const text = `${random.pick([..."+- "])}${digits.slice(0, whole)}.${digits.slice(whole)}E${exponent}`;
      return random(8) ? text : damaged(random, text, [..."x,*"]);
    });
    const expected = texts.map((text) => {
      const [, sign, left, right, exponent] = /^([-+ ])(\d*)\.(\d*)E([-+ ]\d\d)$/.exec(text) ?? [];
      return sign ? decimalText(left + right, sign === "-", scale - Number(exponent)) : null;
    });
    const layout = layoutOf(`PIC +${"9".repeat(whole)}.${"9".repeat(scale)}E+99`, ibmText);
    const records = texts.map(ascii);
    const doubles = expected.map((text) => text && Number(text));
    expect(differences(records, await textsOf(layout, records, backend), expected)).toEqual([]);
    expect(differences(records, valuesOf(columnOf(layout, records, backend)), doubles)).toEqual([]);
  });

  test.each([
    ["PIC X(7)", 6, 0],
    ["PIC 9(5)V99", 2, 2],
    ["PIC ZZZ9.99", 2, 0],
  ])("%s as a number is what NUMVAL reads", (clauses, scale, impliedScale) => {
    const random = seeded(scale + impliedScale);
    const some = (texts) => random.pick(["", "", ...texts]);
    const texts = Array.from({ length: 1500 }, () => {
      const number = some([randomDigits(random, 3)]) + some([".", `.${randomDigits(random, 3)}`, "7"]);
      const text = some([" ", "\0", "-", "+ "]) + number + some(["-", " +", "CR", "db", "C"]);
      // A last letter or space would be a sign of the zoned item's own.
      return `${damaged(random, text.padEnd(6, random.pick([..." \0"])).slice(0, 6), [..." \0 1"])}\0`;
    });
    const expected = texts.map((text) => {
      const found = /^[ \0]*([+-] *)?(\d*)(\.\d*)?( *(?:[+-]|CR|DB))?[ \0]*$/i.exec(text);
      const [, before = "", whole = "", fraction = "", after = ""] = found ?? [];
      if (!/\d/.test(whole + fraction) || (before && after)) return null;
      const shown = fraction ? fraction.length - 1 : impliedScale;
      const digits = whole + fraction.slice(1) + "0".repeat(scale);
      if (Number(digits) % 10 ** shown !== 0) return null;
      return decimalText(String(Number(digits) / 10 ** shown), /[-CD]/i.test(before + after), scale);
    });
    expect(expected.filter(Boolean).length).toBeGreaterThan(200);
    const records = texts.map(ascii);
    const column = columnOf(layoutOf(clauses, ibmText), records, backend, { as: ["A=number"] });
    expect(differences(records, valuesOf(column), expected)).toEqual([]);
  });
});
