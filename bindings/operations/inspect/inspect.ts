// The library's `inspect`: from a source and unknown bytes to the options that read them.

import {
  type Checks,
  checkBoolean,
  checkedLater,
  checkFunction,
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
import type { Advice } from "../../errors.js";
import { type ByteSource, type Source, sourceOf } from "../../framing/input.js";
import { checkCombination, type ReadFormat, readFormatChecks } from "../../framing/record-format.js";
import type { Layout } from "../../layout/layout.js";
import { dataFileOf } from "../../source/fellow-records.js";
import type { Language, SourceRecord } from "../../source/members.js";
import { buildAll, chooseRecord, type ParseOptions, readRecords } from "../../source/parse.js";
import { layoutsAs } from "../../syntax/as.js";
import { flagsOf } from "../flags.js";
import { type Findings, findingsOf, type Given, optionsOf, type Way } from "./findings.js";
import { dataOf } from "./sampling.js";
import type { Declarations, DialectChange } from "./subjects.js";

/** What is known of the records already. It is taken as fixed. */
export interface KnownOptions extends ReadFormat {
  readonly types?: readonly string[];
  readonly overlays?: readonly string[];
  readonly as?: readonly string[];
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
}

export function knownChecks(): Checks<KnownOptions> {
  return { ...readFormatChecks(1), types: listOf(checkString), overlays: listOf(checkString), as: listOf(checkString) };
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

export async function findReading(source: OpenSource, data: Source, known: KnownOptions): Promise<Findings> {
  if (known.recfm !== undefined || known.lengthField !== undefined) checkCombination(known);
  return findingsOf(declarationsOf(source, known.as ?? []), await dataOf(data, known), known as Given);
}

/** Lists that were given go on with what was found. */
export function joinedOptions(given: Advice, way: Way): Advice {
  const found = Object.entries(optionsOf(way)).map(([name, value]) => {
    const before = given[name];
    return [name, Array.isArray(before) ? [...before, ...(value as string[])] : value];
  });
  return { ...given, ...Object.fromEntries(found) };
}

export function inspectionOf({ way, others, notes }: Findings, given: Advice): Inspection {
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

function parseChecks(): Checks<ParseOptions> {
  return {
    file: checkString,
    resolve: checkFunction,
    language: oneOf("cobol", "rpg", "dds"),
    format: oneOf("fixed", "free", "tandem"),
    encoding: checkString,
    defines: listOf(checkString),
    record: checkString,
  };
}

/**
 * Finds how to read a file: its record, format, code page, dialect, types and overlays. Only a sample is read. If
 * nothing fits, the error names the likeliest cause.
 *
 * @example
 * const { layout, options, alternatives } = await inspect(copybook, bytes);
 * if (alternatives.length === 0) for await (const chunk of decode(layout, bytes, options)) write(chunk);
 */
export async function inspect(
  source: string | Uint8Array,
  data: ByteSource,
  options: InspectOptions = {},
): Promise<
  Inspection & { readonly layout: Layout; readonly options: KnownOptions & { readonly layouts?: readonly Layout[] } }
> {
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
    const { format, change, types = known.types } = findings.way;
    const records = open.records((given) => withChange(given, change, open.isFixed("codePage")));
    const [main, ...others] = findings.names.map((each) => chooseRecord(records, each));
    const [layout, layouts] = [main.build(), others.map((record) => record.build())];
    const fileLength = dataFileOf(main, records, () => {})?.recordLength ?? 0;
    const { overlays, as } = joinedOptions(known as Advice, findings.way) as KnownOptions;
    const decoding = {
      ...(fileLength > layout.length && { recordLength: fileLength }),
      ...known,
      ...format,
      types,
      overlays,
      as,
      layouts: others.length > 0 ? layouts : undefined,
    };
    const { record, defines } = checked;
    const given = { record, defines, ...known, dialect: name, ...pickOptions(checked, settingChecks()) };
    const isSet = ([, value]: [string, unknown]): boolean => value !== undefined;
    return {
      ...inspectionOf(findings, Object.fromEntries(Object.entries(given).filter(isSet)) as Advice),
      layout,
      options: Object.fromEntries(Object.entries(decoding).filter(isSet)),
    };
  } finally {
    await sampled.close();
  }
}
