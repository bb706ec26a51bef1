// The dialect that records are recoded to, from the source's dialect and what the user wants changed.

import { type DialectOptions, dialect } from "../../dialect.js";
import type { Dialect, DialectName } from "../../dialects/options.js";

/** What tells how to read the declarations, and so holds under any COBOL vendor. */
const OF_THE_SOURCE: readonly string[] = ["quote", "decimalPoint", "currencySigns", "symbolicCharacters", "nsymbol"];
/** What tells how the bytes of one code page are used. */
const OF_THE_PAGE: readonly string[] = ["codePage", "codePageTable", "signStyle", "collate", "alphabet", "defaultByte"];

/** Another vendor starts from its own defaults. The same one keeps its options, but not those of another code page. */
export function targetDialect(
  { name: from, ...settings }: Dialect,
  name: DialectName = from,
  options: DialectOptions,
): Dialect {
  const changes = Object.entries(options).filter(([, value]) => value !== undefined);
  const isKept = (key: string): boolean => {
    if (name !== from) return OF_THE_SOURCE.includes(key);
    return !OF_THE_PAGE.includes(key) || !changes.some(([changed]) => changed.startsWith("codePage"));
  };
  const kept = Object.entries(settings).filter(([key]) => isKept(key));
  return dialect(name, { ...Object.fromEntries([...kept, ...changes]), lenient: true });
}
