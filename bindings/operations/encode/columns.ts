// Tells what a column of the input is from its name: a field, the notes of --lossless, or one to pass over.

import { nameKey } from "../../columns/plan.js";
import { type Diagnostic, FigurativeError, fail, faultsOf } from "../../errors.js";
import { LOSSLESS_COLUMN } from "../lossless/column.js";
import { type EncodeSettings, optionName, shown } from "./options.js";

/** A name as people type it: with spaces around it or for its hyphens, in either case, its accents apart or not. */
export function spellingsOf(name: string): string[] {
  const plain = name.normalize("NFC").trim();
  return [...new Set([plain, plain.replace(/\s+/g, "-")])];
}

export function isIgnored(name: string, { ignoreColumns = [] }: EncodeSettings): boolean {
  const keyOf = (text: string): string => nameKey(spellingsOf(text)[0]);
  return ignoreColumns.some((ignored) => keyOf(ignored) === keyOf(name));
}

export function isNotes(name: string): boolean {
  return name.trim().toLowerCase() === LOSSLESS_COLUMN;
}

/** What `find` gives for the first spelling of a name that it knows. */
export function findColumn<Found>(name: string, settings: EncodeSettings, find: (spelling: string) => Found): Found {
  let first: Diagnostic | undefined;
  for (const spelling of spellingsOf(name)) {
    try {
      return find(spelling);
    } catch (error) {
      first ??= faultsOf(error)[0];
    }
  }
  const { code, message } = first as Diagnostic;
  if (code !== "UNKNOWN_NAME" && code !== "SYNTAX")
    throw new FigurativeError([{ code, message: `the column ${shown(name)}: ${message}` }]);
  const guess = /; did you mean .*\?$/.exec(message)?.[0];
  const advice = guess ? `${guess} If not, give` : "; give";
  return fail(
    "UNKNOWN_NAME",
    `the column ${shown(name)} names no field${advice} ${optionName(settings, "ignoreColumns")} to pass over it`,
  );
}
