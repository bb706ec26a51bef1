// Options as the command spells them.

import { type Advice, type Diagnostic, spellOptions } from "../errors.js";

/** The options whose flag is not their name with hyphens. */
const FLAG_NAMES: Readonly<Record<string, string>> = {
  codePage: "codepage",
  codePageTable: "codepage-table",
  defines: "define",
  fields: "field",
  ignoreColumns: "ignore-column",
  keys: "key",
  overlays: "overlay",
  types: "type",
};

function flagOf(option: string): string {
  const hyphenated = option.replace(/^toFormat\./, "to-").replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`);
  return FLAG_NAMES[option] ?? hyphenated;
}

/** The words of a command line that gives these options. */
export function flagsOf(options: Advice): string[] {
  return Object.entries(options).flatMap(([option, value]) => {
    const flag = flagOf(option);
    if (value === false) return [`--no-${flag}`];
    if (value === true || value === null) return [`--${flag}`];
    return [value].flat().flatMap((one) => [`--${flag}`, String(one)]);
  });
}

/** Words as a shell reads them back. */
export function commandLine(words: readonly string[]): string {
  const quoted = (word: string): string => (/["$`\\!]/.test(word) ? `'${word.replaceAll("'", `'\\''`)}'` : `"${word}"`);
  return words.map((word) => (/^[\w@%+=:,./-]+$/.test(word) ? word : quoted(word))).join(" ");
}

function spellFlags(advice: Advice): string {
  const line = commandLine(flagsOf(advice));
  if (advice.onInvalid === "reject") return `${line} --rejects FILE`;
  return advice.out === null || advice.rejects === null ? `${line} FILE` : line;
}

/** The same error or warning, with the options that its message names spelt as the command's flags. */
export function inFlags(diagnostic: Diagnostic): Diagnostic {
  let { message } = diagnostic;
  for (const advice of diagnostic.advice ?? [])
    message = message.replace(spellOptions(advice), () => spellFlags(advice));
  return { ...diagnostic, message };
}
