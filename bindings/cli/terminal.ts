// All that the commands print. Text from a source or from data goes through `printable` first.

import { type Diagnostic, fail, formatDiagnostic, printable } from "../errors.js";
import type { Output } from "../framing/output.js";
import { isStandardOutput, isTerminal, standardOutput } from "../node/output.js";
import { inFlags } from "../operations/flags.js";

const MAX_WARNINGS = 20;

const standardError: Output = { write: async (bytes) => void process.stderr.write(bytes) };

/** Where a command's summary goes: to standard output, unless its records do. */
export function summaryOutput(out: string): Output {
  return isStandardOutput(out) ? standardError : standardOutput;
}

export function print(text: string, output: Output = standardOutput): Promise<void> {
  return output.write(Buffer.from(`${text}\n`));
}

/** JSON escapes most control characters itself, but not DEL and the C1 range. */
export function printJson(value: unknown, output?: Output): Promise<void> {
  const escapeOne = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return print(
    JSON.stringify(value, undefined, 2).replace(/[\x7f-\x9f\u2028-\u202e\u2066-\u2069]/g, escapeOne),
    output,
  );
}

/** A command numbers records from 1. */
function recordsOf({ count, record }: Diagnostic): string {
  if (record === undefined) return count === undefined ? "" : ` (${countOf(count, "record")})`;
  if (count === undefined) return ` (record ${record + 1})`;
  return count === 1 ? ` (1 record: record ${record + 1})` : ` (${count} records, first record ${record + 1})`;
}

export function report(severity: "error" | "warning", diagnostics: readonly Diagnostic[]): void {
  const shown = severity === "warning" ? diagnostics.slice(0, MAX_WARNINGS) : diagnostics;
  for (const diagnostic of shown) {
    const message = inFlags(diagnostic).message + recordsOf(diagnostic);
    process.stderr.write(`${severity}: ${formatDiagnostic({ ...diagnostic, message, record: undefined })}\n`);
  }
  if (shown.length < diagnostics.length)
    process.stderr.write(`and ${diagnostics.length - shown.length} more warnings\n`);
}

/** Rows of cells in aligned columns. Those named in `rightAligned`, by index, hold numbers. */
export function formatTable(rows: readonly (readonly string[])[], rightAligned: readonly number[]): string {
  const widths = rows[0].map((_, column) => rows.reduce((width, row) => Math.max(width, row[column].length), 0));
  const pad = (cell: string, column: number): string =>
    rightAligned.includes(column) ? cell.padStart(widths[column]) : cell.padEnd(widths[column]);
  return rows.map((row) => printable(row.map(pad).join("  ").trimEnd())).join("\n");
}

export function refuseTerminal(out: string): void {
  if (isTerminal(out))
    fail("INVALID_ARGUMENT", "records are not written to a terminal; give --out FILE, or redirect the output");
}

export function countOf(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}
