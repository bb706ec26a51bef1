// From a source, as the functions on files take it, and their options to layouts.

import { dirname } from "node:path";
import { type Checks, checkedLater, checkString, isBytes, isObject, listOf, oneOf, pickOptions } from "../arguments.js";
import { type DialectOptions, dialect } from "../dialect.js";
import { checkDialect, DIALECT_NAMES, type Dialect, type DialectName } from "../dialects/options.js";
import { codePageName } from "../encoding/code-page.js";
import { withCodePages } from "../encoding/load-pages.js";
import { readTableFile } from "../encoding/table-file.js";
import { advise, fail, ignoreWarning, type Warn, withDetails } from "../errors.js";
import { ByteQueue } from "../framing/byte-queue.js";
import type { Layout } from "../layout/layout.js";
import { loadLayout } from "../layout/schema.js";
import type { SourceFormat } from "../source/cobol/format.js";
import { MAX_SOURCE_BYTES, savedLayoutText } from "../source/decode.js";
import { type DataFile, dataFileOf, doubtsAboutDefault, peersOf } from "../source/fellow-records.js";
import type { Language, Resolver, SourceRecord } from "../source/members.js";
import { buildAll, chooseRecord, readRecords, recordNamed } from "../source/parse.js";
import { isStandardInput, openSource } from "./file-source.js";
import { folderResolver, readSourceFile } from "./source-files.js";

/** The path or the bytes of a copybook, RPG source, DDS or a saved layout; or layouts, the main one first. */
export type LayoutSource = string | Uint8Array | Layout | readonly Layout[];

type WithFlag = Pick<
  DialectOptions,
  | "codePage"
  | "collate"
  | "alphabet"
  | "locale"
  | "quote"
  | "signStyle"
  | "numcls"
  | "numproc"
  | "floatFormat"
  | "signlessPacked"
>;

/** How a source is read, and under which dialect. Layouts, saved or not, have their dialect in them. */
export interface SourceFileOptions extends WithFlag {
  /** `ibm` by default, and `rpg` for RPG and DDS. */
  readonly dialect?: DialectName | Dialect;
  /** The same as `codePage`, as its flag spells it. */
  readonly codepage?: string;
  /** The path of a code page of your own. */
  readonly codepageTable?: string;
  readonly lenient?: boolean;
  /** Each is `name=value`, for any other option of the dialect. */
  readonly option?: readonly string[];
  /** The first by default. */
  readonly record?: string;
  /** Folders in which members are looked for, before the source's own. */
  readonly copyPath?: readonly string[];
  readonly language?: Language;
  readonly sourceFormat?: SourceFormat;
  readonly sourceEncoding?: string;
  /** Each is `NAME` or `NAME=VALUE`. */
  readonly defines?: readonly string[];
  /** The same as `defines`, as its flag spells it. */
  readonly define?: readonly string[];
}

/** `dialect` checks them. */
function withFlagChecks(): Checks<WithFlag> {
  const later = checkedLater;
  return {
    ...{ codePage: later, collate: later, alphabet: later, locale: later, quote: later },
    ...{ signStyle: later, numcls: later, numproc: later, floatFormat: later, signlessPacked: later },
  };
}

export function sourceChecks(): Checks<SourceFileOptions> {
  return {
    ...withFlagChecks(),
    dialect: (value, name) => (isObject(value) ? checkDialect(value, name) : oneOf(...DIALECT_NAMES)(value, name)),
    codepage: checkedLater,
    codepageTable: checkString,
    lenient: checkedLater,
    option: listOf(checkString),
    record: checkString,
    copyPath: listOf(checkString),
    language: oneOf("cobol", "rpg", "dds"),
    sourceFormat: oneOf("fixed", "free", "tandem"),
    sourceEncoding: checkString,
    defines: listOf(checkString),
    define: listOf(checkString),
  };
}

/** A value is JSON if it can be, and else text: trunc=bin, pointerSize=8, levels=["MF"]. */
function parseOption(text: string): [string, unknown] {
  const [, name, value] =
    /^(\w+)=(.*)$/s.exec(text) ?? fail("INVALID_ARGUMENT", advise`${{ option: null }} takes name=value, not "${text}"`);
  try {
    return [name, JSON.parse(value)];
  } catch {
    return [name, value];
  }
}

/** Only those that are given. */
export function dialectOptions(options: SourceFileOptions): DialectOptions {
  const { codepage, codepageTable: path, option = [] } = options;
  return {
    ...(codepage !== undefined && { codePage: codepage }),
    ...(path !== undefined && { codePageTable: readTableFile(readSourceFile(path), path) }),
    ...pickOptions(options, withFlagChecks()),
    ...Object.fromEntries(option.map(parseOption)),
  };
}

async function readStandardInput(): Promise<Uint8Array> {
  const queue = new ByteQueue();
  const input = openSource("-");
  for await (const chunk of input.chunks()) {
    queue.add(chunk);
    if (queue.length > MAX_SOURCE_BYTES) break;
  }
  await input.close();
  return queue.bytes;
}

/** The records of what `layout --json` wrote, or the one of a layout saved from the library. */
function savedLayouts(text: string): Layout[] {
  let saved: unknown = text;
  try {
    saved = JSON.parse(text);
  } catch {
    // loadLayout says what is wrong with it.
  }
  return isObject(saved) && Array.isArray(saved.records) && saved.records.length > 0
    ? saved.records
    : [saved as Layout];
}

export type DialectChange = (dialect: Dialect) => Dialect;

/** The record that an operation works on, and the others of its source. */
export interface ChosenSource {
  readonly layout: Layout;
  /** The FD or SD that it stands under. */
  readonly file?: DataFile;
  /** The caller gave the layouts themselves, and so means them all. */
  readonly isGiven: boolean;
  /** The level-01 records under the same FD, or under none if it has none. Those with faults are left out. */
  peers(): Layout[];
  /** Any record of the source. Its faults are thrown and its warnings reported. */
  record(name: string): Layout | undefined;
}

/** A source that has been read once, and can be parsed under any dialect. */
export class LoadedSource {
  /** The files that have been read for it, which no output may replace. */
  readonly paths = new Set<string>();
  /** Layouts have one dialect only, which no change alters. */
  readonly layouts?: readonly Layout[];
  private readonly settings: DialectOptions;

  private constructor(
    private readonly content: Uint8Array | readonly Layout[],
    readonly options: SourceFileOptions,
    readonly path?: string,
  ) {
    const saved = isBytes(content)
      ? withDetails(path === undefined ? {} : { file: path }, () => savedLayoutText(content))
      : undefined;
    this.layouts = isBytes(content) ? (saved === undefined ? undefined : savedLayouts(saved)) : content;
    this.settings = dialectOptions(options);
    if (this.layouts && (options.dialect || Object.keys(this.settings).length > 0))
      fail("INVALID_ARGUMENT", "a saved layout has its dialect in it; drop the dialect and its options");
    for (const read of [path, options.codepageTable]) if (read !== undefined) this.paths.add(read);
  }

  /** "-" is standard input. */
  static async read(source: LayoutSource, options: SourceFileOptions): Promise<LoadedSource> {
    if (typeof source === "string")
      return new LoadedSource(
        isStandardInput(source) ? await readStandardInput() : readSourceFile(source),
        options,
        source,
      );
    if (Array.isArray(source) && source.length === 0) fail("INVALID_ARGUMENT", "the list of layouts is empty");
    return new LoadedSource(isBytes(source) ? source : [source].flat(), options);
  }

  private resolver(file: string | undefined): Resolver {
    const resolve = folderResolver([...(this.options.copyPath ?? []), ...(file === undefined ? [] : [dirname(file)])]);
    return (request) => {
      const found = resolve(request);
      if (typeof found === "object" && "file" in found) this.paths.add(found.file);
      return found;
    };
  }

  /** To be called within `withCodePages`. `isLenient` is for work that stores no VALUE, which a faulty one need not stop. */
  records(isLenient: boolean, change: DialectChange = (same) => same): SourceRecord[] {
    const { layouts, options, path } = this;
    if (layouts)
      return layouts.map((layout) => ({
        name: String(layout?.name),
        isStandalone: false,
        build: () => loadLayout(layout),
      }));
    const { name, ...base } = typeof options.dialect === "object" ? options.dialect : { name: options.dialect };
    const settings: DialectOptions = {
      ...base,
      ...((options.lenient || isLenient) && { lenient: true }),
      ...this.settings,
    };
    const dialectFor = (language: Language): Dialect =>
      change(dialect(name ?? (language === "cobol" ? "ibm" : "rpg"), settings));
    const { codePage, codePageTable } = settings;
    const hint = { name: name ?? "ibm", codePage: codePage && codePageName(codePage), codePageTable } as Dialect;
    const file = path === "-" ? undefined : path;
    const { language, sourceFormat: format, sourceEncoding: encoding, defines = options.define } = options;
    return readRecords(this.content, dialectFor, hint, {
      file,
      resolve: this.resolver(file),
      language,
      format,
      encoding,
      defines,
    });
  }

  async choose(isLenient: boolean, warn: Warn = ignoreWarning, change?: DialectChange): Promise<ChosenSource> {
    const { record } = this.options;
    const { records, chosen, layout, file, doubts } = await withCodePages(() => {
      const records = this.records(isLenient, change);
      const chosen = chooseRecord(records, record, this.path);
      const layout = chosen.build();
      const doubts = record === undefined ? doubtsAboutDefault(layout, records) : [];
      return { records, chosen, layout, doubts, file: dataFileOf(chosen, records, (doubt) => doubts.push(doubt)) };
    });
    for (const warning of [...doubts, ...(layout.warnings ?? [])]) warn(warning);
    const isGiven = !isBytes(this.content);
    if (isGiven) await withCodePages(() => records.map(({ build }) => build()));
    return {
      layout,
      file,
      isGiven,
      peers: () => buildAll(peersOf(chosen, records)).layouts,
      record(name) {
        const named = recordNamed(records, name);
        const built = named === chosen ? layout : named?.build();
        for (const warning of built?.warnings ?? []) warn(warning);
        return built;
      },
    };
  }
}
