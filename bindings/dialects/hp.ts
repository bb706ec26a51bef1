// The facts of HP NonStop COBOL.

import { COBOL_OPTIONS, type Feature, LATER_SYNTAX, lacking, STANDARD, type Vendor } from "./facts.js";

const MISSING: readonly Feature[] = [
  "utf8",
  "apost",
  "screen-display",
  "float",
  "comp-x",
  "comp-6",
  "data-32-pointer",
  "procedure-pointer",
  "function-pointer",
  "object-pointer",
];

/** HP COBOL for NonStop TNS/E. */
export const hp: Vendor = {
  codePage: "latin1",
  options: [...COBOL_OPTIONS, "port"],
  facts: ({ port }) => ({
    ...STANDARD,
    lacks: lacking([...MISSING, ...LATER_SYNTAX], "HP NonStop COBOL has none"),
    asciiSignStyle: "high-bit",
    nullByte: 0xff,
    alignment({ usage, length, sync }) {
      if (usage === "index" || (sync && usage !== "sized")) return Math.min(length, 4);
      return usage === "sized" || (usage !== "comp-5" && !port) ? 2 : 1;
    },
    slack: "between-elements",
    allAsNumericValue: "nothing",
    nonnumericComparison: "digits-as-number",
    movesScalingAsZeros: false,
    defaultCopyLibrary: "COPYLIB",
  }),
};
