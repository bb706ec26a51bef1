// The shortest text of floats, against `String` and against a search with exact fractions.

import { describe, expect, test } from "vitest";
import { dialect } from "../../bindings/index.ts";
import { BACKENDS, ibm, seeded } from "../support/helpers.js";
import { differences, layoutOf, textsOf } from "./support.js";

const FORMATS = {
  "short hexadecimal": { clauses: "COMP-1", rules: ibm, length: 4, bits: 24, step: 4, least: -280, exponents: 128 },
  "long hexadecimal": { clauses: "COMP-2", rules: ibm, length: 8, bits: 56, step: 4, least: -312, exponents: 128 },
  "short IEEE": {
    clauses: "float(4)",
    rules: dialect("rpg"),
    length: 4,
    bits: 23,
    step: 1,
    least: -149,
    exponents: 255,
  },
  "long IEEE": {
    clauses: "float(8)",
    rules: dialect("rpg"),
    length: 8,
    bits: 52,
    step: 1,
    least: -1074,
    exponents: 2047,
  },
};

const power = (base, exponent) => BigInt(base) ** BigInt(Math.max(0, exponent));

/** Rounds to ever more digits, until the text is nearer to this float than to its neighbours. */
function naiveText({ bits, step, least }, isNegative, stored, fraction) {
  const lowest = power(2, step === 4 ? bits - 4 : bits);
  let significand = step === 1 && stored > 0 ? fraction + lowest : fraction;
  let exponent = least + step * (step === 1 ? Math.max(0, stored - 1) : stored);
  if (significand === 0n) return "0";
  for (; significand < lowest && exponent > least; exponent -= step) significand <<= BigInt(step);
  const gap = 32n * power(2, exponent) * power(5, -exponent) * 10n ** 5n;
  const exact = (significand * gap) / 32n;
  const above = gap / 64n;
  const below = significand === lowest && exponent > least ? above >> BigInt(step) : above;
  const [takesLower, takesUpper] = step === 4 ? [true, false] : [significand % 2n === 0n, significand % 2n === 0n];
  for (let dropped = String(exact).length - 1; ; dropped--) {
    const unit = power(10, dropped);
    const rounded = ((exact + unit / 2n) / unit) * unit;
    const [up, down] = [rounded - exact, exact - rounded];
    if (up > above || down > below || (up === above && !takesUpper) || (down === below && !takesLower)) continue;
    const scale = 5 + Math.max(0, -exponent);
    const digits = String(rounded).padStart(scale + 1, "0");
    return `${isNegative ? "-" : ""}${digits.slice(0, -scale)}.${digits.slice(-scale)}`.replace(/\.?0*$/, "");
  }
}

/**
 * The significands whose scaled value, or an end of whose interval, comes nearest to a whole number of quarters without
 * being one. The kernel's 128 bits of a power of ten can fail only there. They come from a continued fraction.
 */
function hardestSignificands(exponent, limit) {
  const tens = Math.floor(exponent * Math.log10(2));
  const denominator = power(2, -exponent) * power(10, tens);
  let [larger, smaller] = [denominator, (2n * power(2, exponent) * power(10, -tens)) % denominator];
  let [before, best] = [0n, 1n];
  while (smaller > 0n && before + (larger / smaller) * best <= 2n * limit) {
    [before, best, larger, smaller] = [best, before + (larger / smaller) * best, smaller, larger % smaller];
  }
  return [best, 2n * best, 3n * best].flatMap((halves) => [halves / 2n, halves / 2n + 1n]).filter((one) => one < limit);
}

function casesOf(format) {
  const { length, bits, step, least, exponents } = format;
  const random = seeded(bits);
  const limit = power(2, bits);
  const anyFraction = () => BigInt(`0x${Buffer.from(random.bytes(7)).toString("hex")}`) % limit;
  return Array.from({ length: exponents }).flatMap((_, stored) => {
    const hardest = hardestSignificands(least + step * stored - Number(step === 1), step === 1 ? 2n * limit : limit);
    const fractions = [0n, 1n, limit >> 4n, limit - 1n, anyFraction(), anyFraction() >> BigInt(random(bits))];
    const round = (anyFraction() >> BigInt(bits - 9)) << BigInt(bits - 9);
    return [...fractions, round, ...hardest.map((one) => one % limit)].map((fraction) => {
      const sign = random(2);
      const word = (BigInt(sign) << BigInt(8 * length - 1)) | (BigInt(stored) << BigInt(bits)) | fraction;
      const bytes = Buffer.from(word.toString(16).padStart(2 * length, "0"), "hex");
      return { bytes, text: bits === 52 ? String(bytes.readDoubleBE()) : naiveText(format, sign, stored, fraction) };
    });
  });
}

describe.each(Object.entries(FORMATS))("%s", (_, format) => {
  const cases = casesOf(format);
  const records = cases.map(({ bytes }) => bytes);
  const expected = cases.map(({ text }) => text);

  test.each(BACKENDS)("%s: at every exponent, the least, greatest and hardest significands", async (backend) => {
    const texts = await textsOf(layoutOf(format.clauses, format.rules), records, backend);
    expect(differences(records, texts, expected)).toEqual([]);
  });
});

test.each(BACKENDS)(
  "%s: a double has an exponent where JS gives it one, and no value if it is not finite",
  async (backend) => {
    const numbers = [
      1e21,
      999999999999999900000,
      1e-6,
      9.5e-7,
      0.1,
      -1.5e300,
      5e-324,
      2 ** 53,
      -0,
      Infinity,
      Number.NaN,
    ];
    const records = numbers.map((number) => new Uint8Array(Float64Array.of(number).buffer));
    expect(await textsOf(layoutOf("COMP-2", dialect("gnucobol")), records, backend)).toEqual([
      ...["1e+21", "999999999999999900000", "0.000001", "9.5e-7", "0.1", "-1.5e+300", "5e-324", "9007199254740992"],
      ...["0", null, null],
    ]);
  },
);
