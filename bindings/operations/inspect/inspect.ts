// The library's `inspect`: from a source and unknown bytes to the options that read them.

import {
  type Checks,
  checkBoolean,
  checkedLater,
  checkShape,
  checkString,
  isBytes,
  isObject,
  listOf,
  oneOf,
  pickOptions,
} from "../../arguments.js";
import {
  checkDialect,
  DIALECT_NAMES,
  type Dialect,
  type DialectName,
  type DialectSettings,
} from "../../dialects/options.js";
import { type Advice, ignoreWarning } from "../../errors.js";
import { type ByteSource, type Source, sourceOf } from "../../framing/input.js";
import { checkCombination, type ReadFormat, readFormatChecks } from "../../framing/record-format.js";
import type { Layout } from "../../layout/layout.js";
import { dataFileOf } from "../../source/fellow-records.js";
import type { Language, SourceRecord } from "../../source/members.js";
import { buildAll, chooseRecord, type ParseOptions, parseChecks, readRecords } from "../../source/parse.js";
import { layoutsAs } from "../../syntax/as.js";
import { flagsOf } from "../flags.js";
import { sinkOf } from "../operation.js";
import type { Data } from "./sampling.js";
import type { Declarations, DialectChange } from "./subjects.js";
import { type Findings, optionsOf, type Way } from "./way.js";

/** What is known of the records already. It is taken as fixed. */
export interface KnownOptions extends ReadFormat {
  readonly types?: readonly string[];
  readonly overlays?: readonly string[];
  readonly as?: readonly string[];
  readonly padText?: boolean;
  readonly onInvalid?: "fail" | "null";
}

/** What `inspect` takes. */
export interface InspectOptions
  extends KnownOptions,
    ParseOptions,
    Pick<DialectSettings, "codePage" | "signStyle" | "floatFormat" | "signlessPacked"> {
  /** A name leaves the dialect's options open. */
  readonly dialect?: DialectName | Dialect;
}

/** Another reading that fits as well, and gives other values. */
export interface Alternative {
  /** All of them, in place of the best reading's. */
  readonly flags: string[];
  readonly reason: string;
  /** A field that differs, with a value under the best reading and under this one. `null` is no valid value. */
  readonly field?: string;
  readonly chosen?: string | null;
  readonly value?: string | null;
}

/** The best reading of a file. It is sure if it has no alternatives. */
export interface Inspection {
  /** The words to give `figurative decode`, with those that were given. */
  readonly flags: string[];
  readonly alternatives: Alternative[];
  /** The evidence, in sentences. */
  readonly notes: string[];
  /** The first records, as a table of text. */
  readonly preview: string;
}

const PREVIEW_RECORDS = 3;
const PREVIEW_WIDTH = 100;

export function knownChecks(): Checks<KnownOptions> {
  return {
    ...readFormatChecks(1),
    types: listOf(checkString),
    overlays: listOf(checkString),
    as: listOf(checkString),
    padText: checkBoolean,
    onInvalid: oneOf("fail", "null"),
  };
}

/** A source whose records can be read under any dialect. `settings` are those of the dialect that the user gave. */
export interface OpenSource {
  records(change: (dialect: Dialect) => Dialect): readonly SourceRecord[];
  isFixed(option: string): boolean;
  readonly record?: string;
}

export function withChange(given: Dialect, { dialect, ...settings }: DialectChange, hasOwnPage: boolean): Dialect {
  const { name, codePage, ...others } = given;
  return { ...others, name: dialect ?? name, ...(hasOwnPage && { codePage }), ...settings };
}

function declarationsOf(source: OpenSource, as: readonly string[]): Declarations {
  return {
    record: source.record,
    isOpen: (option) => !source.isFixed(option),
    under(change) {
      const records = source.records((given) => withChange(given, change, source.isFixed("codePage")));
      if (as.length === 0) return records;
      const built = records.flatMap((record) =>
        record.isStandalone && records.length > 1 ? [] : buildOrNothing(record),
      );
      const held = layoutsAs(
        built.map(({ layout }) => layout),
        as,
      );
      return built.map(({ record }, index) => ({ ...record, build: () => held[index] }));
    },
  };
}

function buildOrNothing(record: SourceRecord): { record: SourceRecord; layout: Layout }[] {
  return buildAll([record]).layouts.map((layout) => ({ record, layout }));
}

/** What `decode` takes besides the main layout. */
export type FoundOptions = KnownOptions & { readonly layouts?: readonly Layout[] };

export async function findReading(
  source: OpenSource,
  data: Source,
  known: KnownOptions,
): Promise<Findings & { readonly data: Data }> {
  if (known.recfm !== undefined || known.lengthField !== undefined) checkCombination(known);
  // Few programs that load this module call it.
  const [{ dataOf }, { findingsOf }] = await Promise.all([import("./sampling.js"), import("./findings.js")]);
  const sample = await dataOf(data, known);
  return { ...(await findingsOf(declarationsOf(source, known.as ?? []), sample, known)), data: sample };
}

function defined<Options extends object>(options: Options): Options {
  return Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined)) as Options;
}

/** What `decode` is to be called with, and the first records as it then reads them. */
export async function decodingOf(
  source: OpenSource,
  { way, names, data }: Findings & { readonly data: Data },
  known: KnownOptions,
): Promise<{ layout: Layout; options: FoundOptions; preview: string }> {
  const records = source.records((given) => withChange(given, way.change, source.isFixed("codePage")));
  const chosen = names.map((name) => chooseRecord(records, name));
  const [layout, ...others] = chosen.map((record) => record.build());
  const fileLength = dataFileOf(chosen[0], records, ignoreWarning)?.recordLength ?? 0;
  const { types, overlays, as, padText, onInvalid } = joinedOptions(known as Advice, way) as KnownOptions;
  const own = {
    ...(fileLength > layout.length && { recordLength: fileLength }),
    ...known,
    ...way.format,
    types,
    overlays,
    as,
    padText,
    onInvalid,
  };
  const options = defined({ ...own, layouts: others.length > 0 ? others : undefined });
  const layouts = layoutsAs([layout, ...others], as ?? []);
  const trailerBytes = data.isHeadWhole ? way.format.trailerBytes : undefined;
  const settings = { ...own, layouts, trailerBytes, limit: PREVIEW_RECORDS, force: true, backend: "js" as const };
  const { tabulating } = await import("../decode/table.js");
  const job = await tabulating.prepare({ ...settings, width: PREVIEW_WIDTH });
  let preview = "";
  const output = {
    async write(bytes: Uint8Array) {
      preview += new TextDecoder().decode(bytes);
    },
  };
  await job.run(
    sourceOf(data.head),
    undefined,
    sinkOf(() => output, []),
  );
  return { layout, options, preview: preview.trimEnd() };
}

/** Lists that were given go on with what was found. */
export function joinedOptions(given: Advice, way: Way): Advice {
  const found = Object.entries(optionsOf(way)).map(([name, value]) => {
    const before = given[name];
    return [name, Array.isArray(before) ? [...before, ...(value as string[])] : value];
  });
  return { ...given, ...Object.fromEntries(found) };
}

export function inspectionOf({ way, others, notes }: Findings, given: Advice): Omit<Inspection, "preview"> {
  const flagsFor = (each: Way): string[] => flagsOf(joinedOptions(given, each));
  const alternatives = others.map(({ way: other, reason, difference }): Alternative => {
    const { field, chosen = null, value = null } = difference ?? {};
    return { flags: flagsFor(other), reason, ...(field !== undefined && { field, chosen, value }) };
  });
  return { flags: flagsFor(way), alternatives, notes: [...notes] };
}

/** Bytes in memory are sampled all over, as a file is. */
export function sampledSource(bytes: ByteSource): Source {
  const source = sourceOf(bytes);
  if (!isBytes(bytes)) return source;
  const readAt = (target: Uint8Array, position: number): void =>
    target.set(bytes.subarray(position, position + target.length));
  return { ...source, file: { size: bytes.length, readAt, advance: async () => {} } };
}

function settingChecks(): Checks<Pick<InspectOptions, "codePage" | "signStyle" | "floatFormat" | "signlessPacked">> {
  return { codePage: checkedLater, signStyle: checkedLater, floatFormat: checkedLater, signlessPacked: checkBoolean };
}

/**
 * Finds how to read a file: its record, format, code page, dialect, types and overlays. Only a sample is read. If
 * nothing fits, the error names the likeliest cause.
 *
 * @example
 * const bytes = Buffer.from("Alice 012\nBruno 345\nCarla 678\n");
 * const found = await inspect("01 R. 05 NAME PIC X(6). 05 N PIC 999.", bytes);
 * const names = [];
 * for await (const record of readRecords(found.layout, bytes, found.options)) names.push(record.NAME);
 * names; // => ["Alice", "Bruno", "Carla"]
 */
export async function inspect(
  source: string | Uint8Array,
  data: ByteSource,
  options: InspectOptions = {},
): Promise<Inspection & { readonly layout: Layout; readonly options: FoundOptions }> {
  const sampled = sampledSource(data);
  try {
    const checked = checkShape<InspectOptions>(options, "options", {
      ...knownChecks(),
      ...parseChecks(),
      ...settingChecks(),
      dialect: (value, name) => (isObject(value) ? checkDialect(value, name) : oneOf(...DIALECT_NAMES)(value, name)),
    });
    const { name, ...base } = typeof checked.dialect === "object" ? checked.dialect : { name: checked.dialect };
    const settings: DialectSettings = { ...base, ...pickOptions(checked, settingChecks()) };
    const dialectFor = (language: Language): Dialect =>
      checkDialect({ ...settings, lenient: true, name: name ?? (language === "cobol" ? "ibm" : "rpg") }, "dialect");
    const { codePage, codePageTable } = dialectFor("cobol");
    const open: OpenSource = {
      record: checked.record,
      isFixed: (option) =>
        option === "dialect"
          ? name !== undefined
          : option in settings || (option === "codePage" && "codePageTable" in settings),
      records: (change) =>
        readRecords(
          source,
          (language) => change(dialectFor(language)),
          { name: name ?? "ibm", codePage, codePageTable },
          checked,
        ),
    };
    const known = pickOptions(checked, knownChecks()) as KnownOptions;
    const findings = await findReading(open, sampled, known);
    const { record, defines } = checked;
    const given = defined({ record, defines, ...known, dialect: name, ...pickOptions(checked, settingChecks()) });
    return { ...inspectionOf(findings, given as Advice), ...(await decodingOf(open, findings, known)) };
  } finally {
    await sampled.close();
  }
}
