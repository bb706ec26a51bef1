// The factory `dialect`.

import { checkString, isObject, oneOf, refuseArgument } from "./arguments.js";
import {
  checkDialect,
  DIALECT_NAMES,
  type Dialect,
  type DialectName,
  type DialectSettings,
} from "./dialects/options.js";
import { pageOf, rulesOf } from "./dialects/rules.js";
import { type AlphabetEntry, localeAlphabet } from "./encoding/collation.js";
import type { CodePageTable } from "./encoding/own-page.js";
import { fail } from "./errors.js";
import { readAlphabet } from "./source/cobol/alphabet.js";
import { Cursor } from "./syntax/tokens.js";

/** What `dialect` takes. */
export interface DialectOptions extends Omit<DialectSettings, "alphabet" | "codePageTable"> {
  /** A custom collating sequence: the phrases of an ALPHABET clause as text, such as `'"Z" THRU "A"'`, or as data. */
  readonly alphabet?: string | readonly AlphabetEntry[];
  /** Collates as this locale does, character by character. The order is worked out now and saved as an alphabet. */
  readonly locale?: string;
  /** A code page of your own, in place of `codePage`: the character of each of the 256 bytes. */
  readonly codePageTable?: CodePageTable;
}

function sequenceOf({ locale, alphabet }: DialectOptions, settings: Dialect): DialectSettings["alphabet" | "collate"] {
  if (locale !== undefined) return localeAlphabet(checkString(locale, "locale"), pageOf(settings));
  if (typeof alphabet !== "string") return alphabet;
  const cursor = Cursor.over(alphabet);
  const entries = readAlphabet(cursor, settings.quote === "apost" ? "'" : '"');
  cursor.expectEnd();
  return entries;
}

/**
 * A vendor's rules with its options, as frozen plain data.
 *
 * @example
 * const rules = dialect("microfocus", { collate: "ebcdic" });
 * parseLayout("01 N PIC 99 COMP.", rules).length; // => 1
 */
export function dialect(name: DialectName, options: DialectOptions = {}): Dialect {
  oneOf(...DIALECT_NAMES)(name, "the dialect's name");
  if (!isObject(options as unknown)) refuseArgument("options", "an object", options);
  const { locale, alphabet, ...rest } = options;
  if ([locale, alphabet, rest.collate].filter((given) => given !== undefined).length > 1) {
    fail("INVALID_ARGUMENT", "give only one of collate, alphabet and locale");
  }
  const settings = checkDialect({ ...rest, name }, "dialect");
  const sequence = sequenceOf(options, settings);
  return rulesOf({ ...settings, ...(typeof sequence === "string" ? { collate: sequence } : { alphabet: sequence }) })
    .dialect;
}
