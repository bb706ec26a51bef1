// The facts of GnuCOBOL, as measured from cobc.

import type { SignTables } from "../encoding/signs.js";
import { COBOL_OPTIONS, type Facts, fewestBytes, STANDARD, type Vendor, wordLength } from "./facts.js";
import type { DialectSettings } from "./options.js";

/** Measured from `ALPHABET ... IS EBCDIC`. It differs from page 037 in [ ] ^ | and in most of the upper half. */
const EBCDIC_ORDER =
  "00010203372d2e2f1605250b0c0d0e0f101112133c3d322618193f271c1d1e1f405a7f7b5b6c507d4d5d5c4e6b604b61" +
  "f0f1f2f3f4f5f6f7f8f97a5e4c7e6e6f7cc1c2c3c4c5c6c7c8c9d1d2d3d4d5d6d7d8d9e2e3e4e5e6e7e8e9ade0bd5f6d" +
  "79818283848586878889919293949596979899a2a3a4a5a6a7a8a9c06ad0a10768dc5142434447485253545756586367" +
  "719c9ecbcccddbdddfecfcb0b1b23eb44555cede49699a9bab9fbab8b7aa8a8bb6b5624f6465662021227023727374be" +
  "7677788024158c8d8e41061728299d2a2b2c090aac4aaeaf1b3031fa1a33343536590838bc39a0bfca3afe3b04cfda14" +
  "e18f4675fdebeeed90efb3fbb9eabbff";

const ABSENT = "GnuCOBOL 3.1 has none";

/** D alone is minus, so B is plus. F is NUMERIC in a signed item only with `hostsign`, which `-std=ibm` sets. */
function packedSigns(hasHostSign: boolean): SignTables {
  return {
    name: hasHostSign ? "cobc-hostsign" : "cobc",
    signed: { plus: "ABCEF", minus: "D", numeric: hasHostSign ? "CDF" : "CD" },
    unsigned: { plus: "ABCDEF", minus: "", numeric: "F" },
  };
}

/** As under `-fsign=EBCDIC`, which has no characters for A, B and E. On an EBCDIC page they keep their value. */
const ZONED_SIGNS: SignTables = {
  name: "cobc-zoned",
  signed: { plus: "ACEF", minus: "BD", numeric: "CDF" },
  unsigned: { plus: "F", minus: "", numeric: "F" },
};

function facts({ pointerSize = 8 }: DialectSettings, likeIbm: boolean): Facts {
  return {
    ...STANDARD,
    lacks: { "native-n": ABSENT, "data-32-pointer": ABSENT },
    lenient: true,
    maxDigits: 38,
    binaryLength(usage, digits, signed) {
      if (usage === "comp-x") return fewestBytes(digits, signed);
      return digits <= 2 && (usage === "comp-5" || !likeIbm) ? 1 : wordLength(digits);
    },
    truncatesBinary: !likeIbm,
    littleEndianMachine: true,
    packedSigns: packedSigns(likeIbm),
    zonedSigns: ZONED_SIGNS,
    pointerLength: () => pointerSize,
    slack: "before-last-item",
    odoSlide: false,
    defaultByte: "type",
    ebcdicOrder: EBCDIC_ORDER,
    numberAsEditedValue: !likeIbm,
    nonnumericComparison: "any-as-text",
    quirks: {
      allLiteralDigits: 38,
      wrapsAt64Bits: true,
      roundsComp5Bytes: true,
      movesAnyFigurativeToNumber: true,
      allLiteralIgnoresInsertion: true,
      valueZeroIsBlankWhenZero: true,
      keepsNegativeZero: true,
      truncatesToDouble: true,
      initializesIndexes: true,
      initializesToAnyValue: true,
      keepsInsertionAmongZeros: true,
      widensBlankWhenZero: true,
      ignoresGroupSync: true,
      logicGivesOneOrZero: true,
      directivesIgnoreLevel78: true,
      fillsLongerRedefinition: true,
    },
  };
}

/** GnuCOBOL 3.1.2 on x86-64, with its default configuration. */
export const gnucobol: Vendor = {
  codePage: "latin1",
  options: [...COBOL_OPTIONS, "trunc", "pointerSize"],
  facts: (settings) => facts(settings, false),
};

/** The same under `-std=ibm`. */
export const gnucobolIbm: Vendor = { ...gnucobol, facts: (settings) => facts(settings, true) };
