// The one error class, and warnings, which have the same shape.

/** What kind of fault an error or warning reports. Codes are stable; messages are not. */
export type ErrorCode =
  | "INVALID_ARGUMENT"
  | "OUT_OF_RANGE"
  | "BACKEND_UNAVAILABLE"
  | "LIMIT_EXCEEDED"
  | "SYNTAX"
  | "SOURCE_ENCODING"
  | "MISSING_MEMBER"
  | "NO_DATA"
  | "INVALID_DECLARATION"
  | "INVALID_VALUE"
  | "NOT_ALLOWED"
  | "TRUNCATED"
  | "OBSOLETE"
  | "NONCONFORMING"
  | "COMPARED_AS_TEXT"
  | "UNMAPPABLE_CHARACTER"
  | "UNKNOWN_NAME"
  | "AMBIGUOUS_NAME"
  | "INVALID_LAYOUT"
  | "INVALID_DATA"
  | "SHORT_RECORD"
  | "RECORD_FORMAT"
  | "CODE_PAGE_MISMATCH"
  | "IO";

/** A position in source text. Lines and columns count from 1. */
export interface Place {
  readonly file?: string;
  readonly line?: number;
  readonly column?: number;
  /** The text of that line, with tabs expanded. */
  readonly sourceLine?: string;
}

/** Options that go together, with their values. `null` stands for a value that only the user can give. */
export type Advice = Readonly<Record<string, string | number | boolean | readonly string[] | null>>;

/** Text that names options, and the same options as data. */
export interface Wording {
  readonly message: string;
  /** The options that the message names, in its order: mostly ways to go on. */
  readonly advice?: readonly Advice[];
}

/** As a caller of the library writes them: `options.delimiter`, or `{ recfm: "v", headerBytes: 10 }`. */
export function spellOptions(advice: Advice): string {
  const entries = Object.entries(advice);
  if (entries.length === 1 && entries[0][1] === null) return `options.${entries[0][0]}`;
  return `{ ${entries.map(([name, value]) => `${name}: ${value === null ? "..." : JSON.stringify(value)}`).join(", ")} }`;
}

function wordingOf(part: string | number | Advice | Wording): Wording {
  if (typeof part !== "object") return { message: String(part) };
  if ("message" in part) return part as Wording;
  const advice = Object.fromEntries(Object.entries(part).filter(([, value]) => value !== undefined));
  return { message: spellOptions(advice), advice: [advice] };
}

/** The tag for a message that names options, which stand in it as objects. It may also hold other such messages. */
export function advise(
  texts: TemplateStringsArray,
  ...parts: readonly (string | number | Advice | Wording)[]
): Wording {
  const wordings = parts.map(wordingOf);
  const message = texts.map((text, index) => text + (wordings[index]?.message ?? "")).join("");
  const advice = wordings.flatMap((wording) => wording.advice ?? []);
  return advice.length > 0 ? { message, advice } : { message };
}

/** A fault as plain data. Warnings have this shape, and so does each entry of `FigurativeError.errors`. */
export interface Diagnostic extends Place, Wording {
  readonly code: ErrorCode;
  /** The vendor's rule that was broken, such as `"value-too-long"`. */
  readonly rule?: string;
  /** The name of the item or field. */
  readonly item?: string;
  /** For a fault in data, how many records have it. */
  readonly count?: number;
  /** For a fault in data, the index of the first record that has it, counted as `Batch.start` is. */
  readonly record?: number;
  /** For a fault in a data file, its byte offset. */
  readonly offset?: number;
}

export type Details = Omit<Diagnostic, "code" | "message">;

/** Receives warnings. */
export type Warn = (warning: Diagnostic) => void;

/** For work whose warnings have been given already, or say nothing to the caller. */
export const ignoreWarning: Warn = () => {};

/** The only error that this library throws. The message names the place, the cause and, where known, the cure. */
export class FigurativeError extends Error {
  override readonly name = "FigurativeError";
  readonly code: ErrorCode;
  readonly rule?: string;
  readonly item?: string;
  readonly file?: string;
  readonly line?: number;
  readonly column?: number;
  readonly offset?: number;
  readonly advice?: readonly Advice[];
  /** Every fault found. The properties above describe the first. */
  readonly errors: readonly Diagnostic[];

  /** @internal */
  constructor(errors: readonly Diagnostic[]) {
    super(errors.map(formatDiagnostic).join("\n"));
    const [first] = errors;
    this.code = first.code;
    this.rule = first.rule;
    this.item = first.item;
    this.file = first.file;
    this.line = first.line;
    this.column = first.column;
    this.offset = first.offset;
    this.advice = first.advice;
    this.errors = errors;
  }
}

// The build shortens the names of classes.
Object.defineProperty(FigurativeError, "name", { value: "FigurativeError" });

export function fail(code: ErrorCode, message: string | Wording, details: Details = {}): never {
  throw new FigurativeError([{ ...details, code, ...wordingOf(message) }]);
}

/** Refuses what a vendor's rule forbids. */
export function forbid(rule: string, message: string | Wording): never {
  return fail("NOT_ALLOWED", message, { rule });
}

/** The faults of one of our errors, with the details that they lack added. Any other exception is thrown on. */
export function faultsOf(error: unknown, details: Details = {}): Diagnostic[] {
  if (!(error instanceof FigurativeError)) throw error;
  return error.errors.map((fault) => ({ ...details, ...fault }));
}

/** Runs `work`, adding the place or the item to the faults that it throws. */
export function withDetails<Result>(details: Details, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    throw new FigurativeError(faultsOf(error, details));
  }
}

/** Replaces control and direction characters, so that text from a file cannot drive a terminal. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\u2028-\u202e\u2066-\u2069]/gu, "\ufffd");
}

const EXCERPT_WIDTH = 140;

/** A diagnostic as text: place, item, message and rule, then the source line with a caret. */
export function formatDiagnostic(diagnostic: Diagnostic): string {
  const { file, line, column, sourceLine, item, message, rule, record } = diagnostic;
  const place = [file, line, line && column].filter(Boolean).join(":");
  const parts = [place && !file ? `line ${place}` : place, item, message];
  const first = record === undefined ? "" : ` (first at record index ${record})`;
  const heading = printable(parts.filter(Boolean).join(": ") + first + (rule ? ` [${rule}]` : ""));
  if (sourceLine === undefined || column === undefined) return heading;
  const start = Math.max(0, column - EXCERPT_WIDTH + 20);
  const excerpt = printable(sourceLine.slice(start, start + EXCERPT_WIDTH).trimEnd());
  return `${heading}\n  ${excerpt}\n  ${" ".repeat(column - 1 - start)}^`;
}

/** Adds a warning to a list. One that repeats adds to the count of the first, so the list stays short. */
export function addWarning(warnings: Diagnostic[], warning: Diagnostic): void {
  const index = warnings.findIndex(
    ({ code, item, message }) => code === warning.code && item === warning.item && message === warning.message,
  );
  if (index < 0) warnings.push(warning);
  else if (warning.count) warnings[index] = { ...warnings[index], count: (warnings[index].count ?? 0) + warning.count };
}
