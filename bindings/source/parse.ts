// From a source in any language to its layouts.

import {
  type Checks,
  checkFunction,
  checkShape,
  checkString,
  isBytes,
  listOf,
  oneOf,
  suggestion,
} from "../arguments.js";
import type { Dialect } from "../dialects/options.js";
import { type Rules, rulesOf } from "../dialects/rules.js";
import { type CodePage, codePage } from "../encoding/code-page.js";
import { type Diagnostic, FigurativeError, fail, faultsOf } from "../errors.js";
import type { Layout } from "../layout/layout.js";
import type { Line } from "../syntax/tokens.js";
import type { SourceFormat } from "./cobol/format.js";
import { readCobol } from "./cobol/reader.js";
import { readDds } from "./dds/reader.js";
import { isEbcdic, sourceLines } from "./decode.js";
import { detectLanguage } from "./language.js";
import { type Language, Reading, type Resolver, type SourceRecord } from "./members.js";
import { readRpg } from "./rpg/reader.js";

/** How to read a source. Everything is detected unless it is given. */
export interface SourceOptions {
  /** The source's name, for errors and as a hint to its language. */
  readonly file?: string;
  /** Finds the members that COPY, /COPY, EXTNAME and REF name. */
  readonly resolve?: Resolver;
  readonly language?: Language;
  /** Of COBOL source. */
  readonly format?: SourceFormat;
  /** Of source given as bytes: `"utf-8"`, `"utf-16le"`, `"utf-16be"` or a code page. */
  readonly encoding?: string;
  /** `NAME` or `NAME=VALUE`: COBOL's compilation variables, constants and toggles, and RPG's conditions. */
  readonly defines?: readonly string[];
}

/** What `parseLayout` takes. */
export interface ParseOptions extends SourceOptions {
  /** The record's name. The default is the first level-01 record, data structure or record format. */
  readonly record?: string;
}

function sourceChecks(): Checks<SourceOptions> {
  return {
    file: checkString,
    resolve: checkFunction,
    language: oneOf("cobol", "rpg", "dds"),
    format: oneOf("fixed", "free", "tandem"),
    encoding: checkString,
    defines: listOf(checkString),
  };
}

export function parseChecks(): Checks<ParseOptions> {
  return { ...sourceChecks(), record: checkString };
}

function checkLanguage(language: Language, rules: Rules, file: string | undefined): void {
  if ((language === "cobol") === (rules.language === "cobol")) return;
  const cure = language === "cobol" ? "a COBOL dialect such as ibm" : "the dialect rpg";
  const message = `the source is ${language.toUpperCase()}, which needs ${cure}, not ${rules.dialect.name}`;
  fail("INVALID_ARGUMENT", message, { file });
}

function recordsIn(language: Language, lines: Line[], reading: Reading, options: SourceOptions): SourceRecord[] {
  const { file, format, defines = [] } = options;
  if (language === "cobol") {
    const fallbackName = /([^\\/.]+)[^\\/]*$/.exec(file?.slice(-255) ?? "")?.[1].toUpperCase() ?? "RECORD";
    return readCobol(lines, reading, { format, defines, fallbackName });
  }
  const records = language === "rpg" ? readRpg(lines, reading, defines) : readDds(lines, reading);
  if (records.length > 0) return records.sort((left, right) => Number(left.isStandalone) - Number(right.isStandalone));
  const missing = reading.warnings.filter(({ code }) => code === "MISSING_MEMBER");
  const message = `the source declares no data (it was read as ${language.toUpperCase()})`;
  throw new FigurativeError([{ code: "NO_DATA", message, file }, ...missing]);
}

/** The records of a source, the default one first. `dialectFor` is asked once the language is known. */
export function readRecords(
  source: unknown,
  dialectFor: (language: Language) => Dialect,
  hint: Dialect | undefined,
  options: SourceOptions,
): SourceRecord[] {
  const { file, encoding } = options;
  const hinted = hint && rulesOf(hint);
  const readIn = (ebcdicPage: CodePage): { records: SourceRecord[]; reading: Reading } => {
    const decoding = { file, encoding, ebcdicPage };
    const warnings: Diagnostic[] = [];
    const lines = sourceLines(source, { ...decoding, warn: (warning) => warnings.push(warning) });
    const language = options.language ?? detectLanguage(lines, file, hinted?.language ?? "cobol");
    const rules = rulesOf(dialectFor(language));
    checkLanguage(language, rules, file);
    const reading = new Reading(rules, decoding, options.resolve);
    warnings.forEach(reading.warn);
    return { records: recordsIn(language, lines, reading, options), reading };
  };
  const assumed = hinted?.page.isEbcdic ? hinted.page : codePage("037");
  const { records, reading } = readIn(assumed);
  // EBCDIC source that names its own code page is written in it.
  const named = reading.chosenPage;
  const wasMisread = named?.isEbcdic && named !== assumed && !encoding && isBytes(source) && isEbcdic(source);
  return wasMisread ? readIn(named).records : records;
}

export function recordNamed(records: readonly SourceRecord[], name: string): SourceRecord | undefined {
  return records.find((record) => record.name.toUpperCase() === name.toUpperCase());
}

export function chooseRecord(records: readonly SourceRecord[], name: string | undefined, file?: string): SourceRecord {
  if (name === undefined) return records[0];
  const record = recordNamed(records, name);
  if (record) return record;
  const names = records.map((each) => each.name);
  const listed = `; the source has ${names.slice(0, 8).join(", ")}${names.length > 8 ? " ..." : ""}`;
  return fail("UNKNOWN_NAME", `there is no record ${name}${suggestion(name, names) || listed}`, { file });
}

function recordsOf(source: unknown, dialect: Dialect | undefined, options: SourceOptions): SourceRecord[] {
  return readRecords(source, (language) => dialect ?? { name: language === "cobol" ? "ibm" : "rpg" }, dialect, options);
}

/**
 * Reads one record from a COBOL copybook or program, RPG source or DDS, given as text or as the file's bytes.
 * The dialect defaults to `ibm` for COBOL and `rpg` for the others. All the record's faults are thrown together.
 *
 * @example
 * const layout = parseLayout("01 R. 05 NAME PIC XX VALUE 'Al'. 05 AMOUNT PIC 999 COMP-3.");
 * layout.fields.map(({ name, offset }) => [name, offset]); // => [["R", 0], ["NAME", 0], ["AMOUNT", 2]]
 */
export function parseLayout(source: string | Uint8Array, dialect?: Dialect, options: ParseOptions = {}): Layout {
  const { record, ...rest } = checkShape<ParseOptions>(options, "options", parseChecks());
  return chooseRecord(recordsOf(source, dialect, rest), record, rest.file).build();
}

/** Reads every record of a source. Those with faults are left out, and their faults listed. */
export function parseLayouts(
  source: string | Uint8Array,
  dialect?: Dialect,
  options: SourceOptions = {},
): { layouts: Layout[]; errors: Diagnostic[] } {
  return buildAll(recordsOf(source, dialect, checkShape(options, "options", sourceChecks())));
}

export function buildAll(records: readonly SourceRecord[]): { layouts: Layout[]; errors: Diagnostic[] } {
  const layouts: Layout[] = [];
  const errors: Diagnostic[] = [];
  for (const record of records) {
    try {
      layouts.push(record.build());
    } catch (error) {
      errors.push(...faultsOf(error));
    }
  }
  return { layouts, errors };
}
