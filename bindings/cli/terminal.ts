// A command's standard streams, and all that it prints. Text from a source or from data goes through `printable` first.

import { fstatSync, statSync } from "node:fs";
import type { Writable } from "node:stream";
import { type Diagnostic, FigurativeError } from "../index.js";
import { inFlags, writeOutput } from "../node/index.js";
import { ProgressBar } from "./progress.js";

const MAX_WARNINGS = 20;

/** The options that are lists, by the flags that give one entry each. */
const LISTS: Readonly<Record<string, string>> = {
  field: "fields",
  ignoreColumn: "ignoreColumns",
  key: "keys",
  overlay: "overlays",
  type: "types",
};

/** What stands for the standard streams where a command is run within another program. */
export interface Streams {
  readonly stdin: Uint8Array;
  readonly stdout: Writable;
  readonly stderr: Writable;
}

/** As commander gives them. The library checks all but these. */
export interface Flags {
  readonly json?: boolean;
  readonly out?: string;
  readonly rejects?: string;
  readonly [flag: string]: unknown;
}

/** Replaces control and direction characters, so that text from a file cannot drive a terminal. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\u2028-\u202e\u2066-\u2069]/gu, "\ufffd");
}

export function refuse(message: string): never {
  throw new FigurativeError([{ code: "INVALID_ARGUMENT", message }]);
}

export function countOf(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

/** A command numbers records from 1. */
function recordsOf({ count, record }: Diagnostic): string {
  if (record === undefined) return count === undefined ? "" : ` (${countOf(count, "record")})`;
  if (count === undefined) return ` (record ${record + 1})`;
  return count === 1 ? ` (1 record: record ${record + 1})` : ` (${count} records, first record ${record + 1})`;
}

/** JSON escapes most control characters itself, but not DEL and the C1 range. */
export function jsonOf(value: unknown): string {
  const escapeOne = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return JSON.stringify(value, undefined, 2).replace(/[\x7f-\x9f\u2028-\u202e\u2066-\u2069]/g, escapeOne);
}

/** Rows of cells in aligned columns. Those named in `rightAligned`, by index, hold numbers. */
export function formatTable(rows: readonly (readonly string[])[], rightAligned: readonly number[]): string {
  const widths = rows[0].map((_, column) => rows.reduce((width, row) => Math.max(width, row[column].length), 0));
  const pad = (cell: string, column: number): string =>
    rightAligned.includes(column) ? cell.padStart(widths[column]) : cell.padEnd(widths[column]);
  return rows.map((row) => printable(row.map(pad).join("  ").trimEnd())).join("\n");
}

/** Also under another name, such as /dev/stdout. */
export function isStandardOutput(path: string): boolean {
  if (path === "-" || path === "/dev/null") return path === "-";
  try {
    const [named, own] = [statSync(path), fstatSync(1)];
    return named.ino === own.ino && named.dev === own.dev;
  } catch {
    return false;
  }
}

export class Terminal {
  status = 0;
  private readonly bar = new ProgressBar();
  private readonly warnings: Diagnostic[] = [];

  constructor(private readonly streams?: Streams) {}

  /** A command's file arguments, as the library takes them. It refuses two that are standard input. */
  inputs(...paths: string[]): (string | Uint8Array)[] {
    const isOnly = paths.filter((path) => path === "-").length === 1;
    return paths.map((path) => (path === "-" && isOnly ? (this.streams?.stdin ?? path) : path));
  }

  /** A command's flags as the library's options. */
  options<Options>({ json, ...flags }: Flags): Options {
    const entries = Object.entries(flags).map(([flag, value]) => {
      const isOutput = value === "-" && (flag === "out" || flag === "rejects");
      return [LISTS[flag] ?? flag, isOutput ? (this.streams?.stdout ?? value) : value];
    });
    return { ...Object.fromEntries(entries), onProgress: this.bar.update, onWarning: this.warn };
  }

  /** Those that come together are printed together, so that many about the source do not hide one about the data. */
  readonly warn = (warning: Diagnostic): void => {
    if (this.warnings.push(warning) === 1) queueMicrotask(() => this.settle());
  };

  /** Clears the progress bar, and prints the warnings that wait. */
  settle(): void {
    this.bar.clear();
    const warnings = this.warnings.splice(0);
    if (warnings.length > 0) this.report("warning", warnings.slice(0, MAX_WARNINGS));
    if (warnings.length > MAX_WARNINGS) this.note(`and ${warnings.length - MAX_WARNINGS} more warnings`);
  }

  report(severity: "error" | "warning", diagnostics: readonly Diagnostic[]): void {
    for (const diagnostic of diagnostics.map(inFlags)) {
      const shown = { ...diagnostic, message: diagnostic.message + recordsOf(diagnostic), record: undefined };
      this.note(`${severity}: ${new FigurativeError([shown]).message}`);
    }
  }

  /** On standard error. */
  note(text: string): void {
    this.settle();
    const { stderr } = this.streams ?? process;
    // There is nowhere to report that it cannot be written.
    if (stderr.listenerCount("error") === 0) stderr.on("error", () => {});
    stderr.write(`${text}\n`);
  }

  print(text: string): Promise<void> {
    this.settle();
    return writeOutput(this.streams?.stdout ?? "-", Buffer.from(`${text}\n`));
  }
}
