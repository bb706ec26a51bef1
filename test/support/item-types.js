// Dialects with their options, and random declarations of every type of item that each has.

import "../../bindings/encoding/tables/930.ts";
import "../../bindings/encoding/tables/1025.ts";
import { dialect, FigurativeError, item } from "../../bindings/index.ts";
import { ITEM_TYPES } from "../../bindings/items/descriptor.ts";

const REVERSED = [{ from: 256, thru: 1 }];
const DIGITS_FIRST = [{ from: "9", thru: "0" }, { also: ["A", "a"] }];

/** Each dialect plain, and then with other pages, sequences and signs. */
export const DIALECTS = [
  ["ibm"],
  ["rpg"],
  ["microfocus"],
  ["gnucobol"],
  ["hp"],
  ["gnucobol-ibm"],
  ["rpg", { codePage: "930" }],
  ["ibm", { codePage: "930" }],
  ["ibm", { codePage: "1140", collate: "ascii" }],
  ["microfocus", { collate: "ebcdic", ibmComp: true }],
  ["rpg", { codePage: "273", alphabet: REVERSED }],
  ["ibm", { codePage: "273", numproc: "pfd", alphabet: REVERSED }],
  ["gnucobol", { codePage: "1252", collate: "ebcdic", odoSlide: true }],
  ["hp", { alphabet: DIGITS_FIRST, port: true }],
  ["rpg", { codePage: "1025" }],
  ["ibm", { codePage: "1025", trunc: "bin", pointerSize: 8, quote: "apost" }],
  ["microfocus", { codePage: "037", nationalByteOrder: "big", alphabet: DIGITS_FIRST }],
].map(([name, options]) => dialect(name, options));

/** What `work` gives, or nothing if the library refuses it. */
export function unlessRefused(work) {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof FigurativeError)) throw error;
    return undefined;
  }
}

const size = (random) => 1 + random(random.pick([3, 18, 70]));
const justified = (random) => (random(5) ? "" : " JUSTIFIED");
const national = (random) => (random(6) ? "" : " USAGE NATIONAL");
const oneOf =
  (...choices) =>
  (random) => {
    const choice = random.pick(choices);
    return typeof choice === "string" ? choice : choice(random);
  };

function picture(random, mostDigits) {
  const digits = 1 + random(Math.min(mostDigits, random.pick([4, 9, 18, 38])));
  const sign = random.pick(["", "S", "S"]);
  const scale = random.pick([0, 0, 2, random(digits + 1)]);
  const ps = Math.min(1 + random(3), mostDigits - digits);
  if (ps > 0 && random(8) === 0) return `PIC ${sign}${random(2) ? `9(${digits})P(${ps})` : `VP(${ps})9(${digits})`}`;
  return `PIC ${sign}${scale >= digits ? `V9(${digits})` : `9(${digits - scale})${scale ? `V9(${scale})` : ""}`}`;
}

function zoned(random, mostDigits) {
  const clause = picture(random, mostDigits);
  const signs = ["", "", " SIGN LEADING", " SIGN LEADING SEPARATE", " SIGN TRAILING SEPARATE"];
  return clause + (clause.includes("S") ? random.pick(signs) : "") + national(random);
}

const EDITED_NUMBERS = [
  ...["ZZ9", "ZZZ", "-ZZ9.99", "+9(5)", "9(8).99", "ZZ,ZZ9.99CR", "$$$,$$9.99-", "**,**9.99DB", "***.**", "----9"],
  ...["+++.++", "$ZZ9V99", "99/99/99", "999B999", "ZZ900", "ZZ9PP", "Z(17)9+", "-(16)9.9(2)", "999 BLANK WHEN ZERO"],
];
const SIZED_BINARIES = ["BINARY-CHAR", "BINARY-SHORT UNSIGNED", "BINARY-LONG", "BINARY-DOUBLE", "NATIVE-2", "NATIVE-8"];

function rpgNumber(name, mostDigits) {
  return (random) => {
    const digits = 1 + random(Math.min(mostDigits, random.pick([4, 9, 18, 38, 63])));
    return `${name}(${digits}:${random(2) * random(digits + 1)})`;
  };
}

function rpgText(name, ...keywords) {
  const varying = (random) => `var${name}(${size(random)}${random(4) ? "" : ":4"})`;
  return (random) =>
    `${random(2) ? varying(random) : `${name}(${size(random)})`} ${random.pick(keywords) ?? ""}`.trim();
}

const formats = (type, names) => oneOf(...names.split(" ").map((name) => `${type}(*${name})`));

/** For each type of elementary item, a maker of its declarations in each language that has it. */
export const DECLARATIONS = {
  alphabetic: { cobol: (random) => `PIC A(${size(random)})${justified(random)}` },
  alphanumeric: {
    cobol: (random) => `PIC X(${size(random)})${justified(random)}`,
    rpg: rpgText("char", "", "", "", "ccsid(819)", "altseq(*none)"),
  },
  "alphanumeric-edited": { cobol: oneOf("PIC XXBXXXX", "PIC XX/XX/XX", "PIC X0X", "PIC BX(17)B", "PIC A9B9A") },
  "numeric-edited": { cobol: (random) => `PIC ${random.pick(EDITED_NUMBERS)}${national(random)}` },
  national: { cobol: (random) => `PIC N(${size(random)})${justified(random)}`, rpg: rpgText("ucs2") },
  "national-edited": { cobol: oneOf("PIC NNBNN", "PIC N/N0N") },
  dbcs: {
    cobol: oneOf((random) => `PIC G(${size(random)}) DISPLAY-1`, "PIC GBG DISPLAY-1"),
    rpg: rpgText("graph"),
  },
  utf8: {
    cobol: (random) => (random(2) ? `PIC U(${size(random)})` : `PIC U BYTE-LENGTH ${size(random)}`),
    rpg: rpgText("char", "ccsid(*utf8)"),
  },
  zoned: { cobol: zoned, rpg: rpgNumber("zoned", 63) },
  packed: {
    cobol: (random, mostDigits) => `${picture(random, mostDigits)} ${random(5) ? "COMP-3" : "COMP-6"}`,
    rpg: rpgNumber("packed", 63),
  },
  binary: {
    cobol: oneOf(
      (random) => `${picture(random, 18)} COMP`,
      (random) => `${picture(random, 18)} COMP-5`,
      (random) => `${picture(random, 38)} ${random.pick(["COMP", "COMP-X"])}`,
      (random) => `PIC X(${1 + random(random.pick([8, 16]))}) COMP-X`,
      oneOf(...SIZED_BINARIES),
    ),
    rpg: oneOf(rpgNumber("bindec", 9), (random) => `${random.pick(["int", "uns"])}(${random.pick([3, 5, 10, 20])})`),
  },
  float: { cobol: oneOf("COMP-1", "COMP-2"), rpg: oneOf("float(4)", "float(8)") },
  "external-float": { cobol: (random) => `PIC ${random.pick(["+9.9(5)E+99", "-99V99E-99"])}${national(random)}` },
  pointer: { cobol: oneOf("POINTER", "PROCEDURE-POINTER"), rpg: oneOf("pointer", "pointer(*proc)") },
  index: { cobol: oneOf("INDEX") },
  indicator: { rpg: oneOf("ind") },
  date: { rpg: formats("date", "iso iso usa eur jis mdy dmy- ymd& jul cymd cmdy cdmy longjul") },
  time: { rpg: formats("time", "iso eur jis hms hms& usa") },
  timestamp: { rpg: oneOf("timestamp", (random) => `timestamp(${random(13)})`) },
};

export const ELEMENTARY_TYPES = ITEM_TYPES.filter((type) => type !== "group");

const MOST_DIGITS = { ibm: 31, hp: 18 };
const TRIES = 8;

/** An item of one of the types, with its `clauses`. A type or a usage that the dialect lacks is drawn again. */
export function randomItem(random, rules, types = ELEMENTARY_TYPES) {
  for (let round = 0; round < 100 * types.length; round++) {
    const declare = DECLARATIONS[random.pick(types)][rules.name === "rpg" ? "rpg" : "cobol"];
    for (let left = TRIES; declare && left > 0; left--) {
      const clauses = declare(random, MOST_DIGITS[rules.name] ?? 38);
      const made = unlessRefused(() => item(clauses, rules));
      if (made) return { clauses, item: made };
    }
  }
  throw new Error(`${rules.name} has none of ${types}`);
}
