import { COBOL_OPTIONS, STANDARD, type Vendor } from "./facts.js";

const ABSENT = "IBM Enterprise COBOL has none";
const WORKSTATION = "the locale has a DBCS or EUC code page";

/** IBM Enterprise COBOL for z/OS. */
export const ibm: Vendor = {
  codePage: "037",
  options: [...COBOL_OPTIONS, "trunc", "pointerSize", "arith", "zwb", "workstationEncoding"],
  facts: ({ pointerSize = 4, arith = "extend", zwb = true, workstationEncoding = "single-byte" }) => ({
    ...STANDARD,
    lacks: {
      "comp-x": ABSENT,
      "comp-6": ABSENT,
      "native-n": ABSENT,
      "screen-display": ABSENT,
      ...(workstationEncoding !== "single-byte" && { "symbolic-characters": WORKSTATION, alphabet: WORKSTATION }),
    },
    maxDigits: arith === "extend" ? 31 : 18,
    hexadecimalFloat: true,
    // Mainframe text that was translated to ASCII has { and letters for its signed digits.
    asciiSignStyle: "ebcdic",
    pointerLength: (kind) => (kind === "procedure" ? 8 : kind === "data-32" ? 4 : pointerSize),
    indexLength: pointerSize,
    alignment({ usage, length, sync }) {
      if (!sync) return 1;
      if (usage === "float") return length;
      return Math.min(length, usage === "pointer" || usage === "index" ? pointerSize : 4);
    },
    bansAllLiteralIn: ["call", "inspect", "invoke", "stop", "string"],
    allowsFigurativeArgument: false,
    dropsSignAsText: zwb,
  }),
};
