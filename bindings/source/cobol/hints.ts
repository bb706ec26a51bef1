// What to say of a word that stands where a clause or a usage should.

import { suggestion } from "../../arguments.js";
import { advise, type Wording } from "../../errors.js";

/** One COMP-n is no guess at another, however close: they differ in storage. */
function namesStorage(word: string): boolean {
  return /^COMP(?!UTATIONAL$)|\d|-[A-Z]$/.test(word);
}

/** "; did you mean ...?" for one of `words` that is close and `cures` the fault; or other advice, or nothing. */
export function hintAt(word: string, words: readonly string[], cures: (guess: string) => boolean): string | Wording {
  const key = word.replace(/^COMPUTATIONAL/, "COMP");
  if (/^COMP-?3-?U$/.test(key))
    return advise`; for packed items with no sign, write COMP-3 and give ${{ signlessPacked: true }}`;
  const isSameButForHyphens = (other: string): boolean => other.replaceAll("-", "") === key.replace(/[-_]/g, "");
  const safe = words.filter((other) => isSameButForHyphens(other) || !(namesStorage(other) || namesStorage(key)));
  const hint = suggestion(key, safe);
  const guess = /(\S+)\?$/.exec(hint)?.[1];
  return guess && cures(guess) ? hint : "";
}
