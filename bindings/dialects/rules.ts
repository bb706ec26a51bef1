// Applies a dialect's options to its vendor's facts.

import { deepFreeze } from "../arguments.js";
import { fromHex } from "../encoding/charset.js";
import { type CodePage, codePage } from "../encoding/code-page.js";
import {
  type AlphabetEntry,
  alphabetCollation,
  type Collation,
  type NamedSequence,
  namedCollation,
} from "../encoding/collation.js";
import type { SignStyle } from "../encoding/integers.js";
import { ownPage } from "../encoding/own-page.js";
import { advise, type Diagnostic, fail, forbid, type Warn, type Wording } from "../errors.js";
import type { Facts, Feature, Vendor } from "./facts.js";
import { gnucobol, gnucobolIbm } from "./gnucobol.js";
import { hp } from "./hp.js";
import { ibm } from "./ibm.js";
import { microfocus } from "./microfocus.js";
import { checkDialect, type Dialect, type DialectName, type DialectSettings } from "./options.js";
import { rpg } from "./rpg.js";

const VENDORS: Readonly<Record<DialectName, Vendor>> = {
  ibm,
  microfocus,
  hp,
  gnucobol,
  "gnucobol-ibm": gnucobolIbm,
  rpg,
};
/** In the order in which a message offers them. */
const COBOL_DIALECTS: readonly DialectName[] = ["microfocus", "gnucobol", "ibm", "hp"];
const COMMON_OPTIONS = [
  "name",
  "codePage",
  "codePageTable",
  "collate",
  "alphabet",
  "signStyle",
  "defaultByte",
  "lenient",
];

/** A vendor's facts with the dialect's options applied. */
export interface Rules extends Facts {
  /** Checked and frozen, with its code page filled in. */
  readonly dialect: Dialect;
  readonly page: CodePage;
  /** No code page was given, so a source's own CODEPAGE or CHARSET may choose one. */
  readonly hasDefaultPage: boolean;
  readonly weights: Uint8Array;
  /** The single-byte HIGH-VALUE and LOW-VALUE. */
  readonly highByte: number;
  readonly lowByte: number;
  readonly quote: string;
  readonly signStyle: SignStyle;
  readonly littleEndianFloat: boolean;
  readonly symbolicBytes: ReadonlyMap<string, number>;
  readonly decimalComma: boolean;
  readonly currencySigns: Readonly<Record<string, string>>;
}

export function pageOf({ name, codePage: pageName, codePageTable }: Dialect): CodePage {
  if (codePageTable === undefined) return codePage(pageName ?? VENDORS[name].codePage);
  const page = ownPage(codePageTable);
  if (pageName === undefined || pageName === page.name) return page;
  // A saved dialect names its table by a hash.
  if (pageName.startsWith("table-"))
    fail("INVALID_ARGUMENT", "codePageTable has changed; if that is meant, drop codePage");
  return fail("INVALID_ARGUMENT", "give only one of codePage and codePageTable");
}

export function hasOption(name: DialectName, option: keyof DialectSettings): boolean {
  return COMMON_OPTIONS.includes(option) || VENDORS[name].options.includes(option);
}

/** Refuses a feature that the dialect lacks, and names one that has it; `what` names it as the source does. */
export function requireFeature(
  { lacks, dialect }: Pick<Rules, "lacks" | "dialect">,
  feature: Feature,
  what: string,
): void {
  const reason = lacks[feature];
  if (!reason) return;
  const others = COBOL_DIALECTS.filter((name) => VENDORS[name] !== VENDORS[dialect.name]);
  const owner = others.find((name) => !VENDORS[name].facts({}, false).lacks[feature]);
  forbid(`no-${feature}`, `${what} is not available: ${reason}${owner ? `; the dialect ${owner} has it` : ""}`);
}

/** Warns of something that is taken here, if the vendor's compiler would refuse it. */
export function warnIfRefused(rules: Rules, warn: Warn, rule: Facts["warnsOf"][number], what: string): void {
  if (!rules.warnsOf.includes(rule)) return;
  warn({ code: "NONCONFORMING", rule, message: `${what} is taken, but the vendor's compiler would refuse it` });
}

export function unlessLenient(fault: Diagnostic): Wording {
  return advise`${fault} (${{ lenient: true }} lets this pass)`;
}

/** Reports a fault that real compilers let pass: as a warning if the dialect is lenient, or else as an error. */
export function tolerate(rules: Rules, warn: Warn, fault: Diagnostic): void {
  if (rules.lenient) warn(fault);
  else fail(fault.code, unlessLenient(fault), fault);
}

function build(dialect: Dialect): Rules {
  const vendor = VENDORS[dialect.name];
  for (const option of Object.keys(dialect)) {
    if (!hasOption(dialect.name, option as keyof DialectSettings)) {
      fail("INVALID_ARGUMENT", `the option ${option} does not apply to the dialect ${dialect.name}`);
    }
  }
  if (dialect.collate && dialect.alphabet) fail("INVALID_ARGUMENT", "give only one of collate, alphabet and locale");
  const page = pageOf(dialect);
  const facts = { ...vendor.facts(dialect, page.isEbcdic), dialect };
  if (dialect.quote === "apost") requireFeature(facts, "apost", "APOST");
  if (dialect.alphabet) requireFeature(facts, "alphabet", "ALPHABET");
  if ((dialect.signStyle === "high-bit" || dialect.signStyle === "fujitsu") && page.isEbcdic) {
    fail("INVALID_ARGUMENT", `the sign style ${dialect.signStyle} needs an ASCII code page, not ${page.name}`);
  }

  const collationOf = (sequence: NamedSequence | readonly AlphabetEntry[]): Collation =>
    typeof sequence === "string"
      ? namedCollation(sequence, page, facts.ebcdicOrder ? fromHex(facts.ebcdicOrder) : undefined)
      : alphabetCollation(sequence, page);
  const symbolicBytes = new Map<string, number>();
  for (const [name, symbol] of Object.entries(dialect.symbolicCharacters ?? {})) {
    requireFeature(facts, "symbolic-characters", "SYMBOLIC CHARACTERS");
    const byte = typeof symbol === "number" ? symbol - 1 : collationOf(symbol.in).positions[symbol.ordinal - 1]?.[0];
    symbolicBytes.set(name, byte ?? forbid("symbolic-ordinal", `the alphabet of ${name} has too few positions`));
  }
  const { weights, positions } = collationOf(dialect.alphabet ?? dialect.collate ?? "native");
  // RPG's ALTSEQ changes weights, but never the bytes of *HIVAL and *LOVAL.
  const followsSequence = facts.language === "cobol";
  const hexadecimalFloat = dialect.floatFormat ? dialect.floatFormat === "hexadecimal" : facts.hexadecimalFloat;
  // The hexadecimal format is the mainframe's, and so is big-endian on any machine.
  const usualFloatOrder = facts.littleEndianMachine && !hexadecimalFloat ? "little" : "big";
  return {
    ...facts,
    hexadecimalFloat,
    littleEndianFloat: (dialect.floatByteOrder ?? usualFloatOrder) === "little",
    littleEndianMachine: dialect.nativeByteOrder ? dialect.nativeByteOrder === "little" : facts.littleEndianMachine,
    lenient: dialect.lenient ?? facts.lenient,
    truncatesBinary: dialect.trunc ? dialect.trunc === "std" : facts.truncatesBinary,
    odoSlide: dialect.odoSlide ?? facts.odoSlide,
    defaultByte: dialect.defaultByte ?? facts.defaultByte,
    dialect: deepFreeze({ ...dialect, codePage: page.name }),
    page,
    hasDefaultPage: dialect.codePage === undefined && dialect.codePageTable === undefined,
    weights,
    highByte: followsSequence ? (positions[positions.length - 1].at(-1) as number) : 0xff,
    lowByte: followsSequence ? positions[0][0] : 0,
    quote: dialect.quote === "apost" ? "'" : '"',
    signStyle: dialect.signStyle ?? (page.isEbcdic ? "ebcdic" : facts.asciiSignStyle),
    symbolicBytes,
    decimalComma: dialect.decimalPoint === "comma",
    currencySigns: dialect.currencySigns ?? { $: "$" },
  };
}

/** Only our own frozen copies are keys: a caller's object may change between calls. */
const known = new WeakMap<Dialect, Rules>();

export function rulesOf(dialect: Dialect): Rules {
  let rules = known.get(dialect);
  if (!rules) {
    rules = build(checkDialect(dialect, "dialect"));
    known.set(rules.dialect, rules);
  }
  return rules;
}
