// Tells from a name in the input what it stands for: a type, a field, the notes, or a column to pass over.

import { nameKey } from "../columns/plan.js";
import { advise, type Diagnostic, fail, faultsOf } from "../errors.js";
import type { Schema } from "../layout/schema.js";
import { declaredName, RECORD_COLUMN } from "./column-names.js";
import { type RowRequest, shown } from "./rows.js";

/** What pandas calls its index when it saves it, and when it has read that from a CSV file. */
const PANDAS_INDEX = /^(__index_level_\d+__|Unnamed: 0(\.\d+)*)$/;

function plainSpelling(name: string): string {
  return name.normalize("NFC").trim();
}

/**
 * A name as people type it: with spaces around it or for its hyphens, in either case, its accents apart or not. One
 * that was made for SQL comes first as what it was made from, since each miss costs a search for a suggestion.
 */
export function spellingsOf(name: string, schema: Schema): string[] {
  const plain = plainSpelling(name);
  const declared = /_|^[^A-Z]*$/.test(plain) ? declaredName(schema, plain) : undefined;
  return [...new Set([declared ?? plain, plain, plain.replace(/\s+/g, "-")])];
}

export function isIgnored(name: string, { options: { ignoreColumns = [] } }: RowRequest): boolean {
  return ignoreColumns.some((ignored) => nameKey(plainSpelling(ignored)) === nameKey(plainSpelling(name)));
}

export function isNotes(name: string, request: RowRequest): boolean {
  return name.trim().toLowerCase() === request.notesColumn && !isIgnored(name, request);
}

export function passOverIndex(name: string, { warn }: RowRequest): "ignored" {
  const column = name ? `the column ${shown(name)}` : "the first column, which has no name,";
  warn({ code: "UNKNOWN_NAME", message: `${column} was taken for an index of pandas, and passed over` });
  return "ignored";
}

/** What `find` gives for the first spelling of a name that it knows. */
export function findColumn<Found>(
  name: string,
  schema: Schema,
  request: RowRequest,
  find: (spelling: string) => Found,
): Found | "ignored" {
  if (isIgnored(name, request)) return "ignored";
  let first: Diagnostic | undefined;
  for (const spelling of spellingsOf(name, schema)) {
    try {
      return find(spelling);
    } catch (error) {
      first ??= faultsOf(error)[0];
    }
  }
  if (name.trim().toLowerCase() === RECORD_COLUMN) return "ignored";
  if (PANDAS_INDEX.test(name)) return passOverIndex(name, request);
  const { code, message } = first as Diagnostic;
  if (code !== "UNKNOWN_NAME" && code !== "SYNTAX") fail(code, `the column ${shown(name)}: ${message}`);
  const guess = /; did you mean .*\?$/.exec(message)?.[0];
  const cure = advise`${guess ? `${guess} If not, give` : "; give"} ${{ ignoreColumns: null }} to pass over it`;
  return fail("UNKNOWN_NAME", advise`the column ${shown(name)} names no field${cure}`);
}

/** The index of the type that a row names, or with no name, of the one that the whole file is of. */
export function typeNamed(name: string | undefined, { types, defaultType }: RowRequest): number {
  if (name === undefined) {
    const cause = `the rows do not say which of the ${types.length} types they are`;
    return defaultType ?? fail("INVALID_ARGUMENT", advise`${cause}; name one with ${{ types: null }}`);
  }
  const index = types.findIndex((type) => nameKey(type.name) === nameKey(name));
  if (index >= 0) return index;
  return fail("UNKNOWN_NAME", advise`the row is of the type ${shown(name)}; name every type with ${{ types: null }}`);
}
