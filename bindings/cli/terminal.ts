// All that the commands print. Text from a source or from data goes through `printable` first.

import { type Diagnostic, fail, formatDiagnostic, printable } from "../errors.js";
import { standardOutput } from "../node/output.js";

const MAX_WARNINGS = 20;

export function print(text: string): Promise<void> {
  return standardOutput.write(Buffer.from(`${text}\n`));
}

/** JSON escapes most control characters itself, but not DEL and the C1 range. */
export function printJson(value: unknown): Promise<void> {
  const escapeOne = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return print(JSON.stringify(value, undefined, 2).replace(/[\x7f-\x9f\u2028-\u202e\u2066-\u2069]/g, escapeOne));
}

export function report(severity: "error" | "warning", diagnostics: readonly Diagnostic[]): void {
  const shown = severity === "warning" ? diagnostics.slice(0, MAX_WARNINGS) : diagnostics;
  for (const diagnostic of shown) {
    const { message, count } = diagnostic;
    const counted = count === undefined ? message : `${message} (${count} ${count === 1 ? "record" : "records"})`;
    process.stderr.write(`${severity}: ${formatDiagnostic({ ...diagnostic, message: counted })}\n`);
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
  if (out === "-" && process.stdout.isTTY)
    fail("INVALID_ARGUMENT", "records are not written to a terminal; give --out FILE, or redirect the output");
}
