// The functions on files that convert: decode, encode and recode.

import { extname } from "node:path";
import { type Checks, checkedLater, checkString, listOf, oneOf } from "../arguments.js";
import type { DialectOptions } from "../dialect.js";
import { DIALECT_NAMES, type DialectName } from "../dialects/options.js";
import { withCodePages } from "../encoding/load-pages.js";
import { advise, fail } from "../errors.js";
import type { ByteSource } from "../framing/input.js";
import { parseRange } from "../framing/range.js";
import { type WriteFormat, writeFormatChecks } from "../framing/record-format.js";
import type { Layout } from "../layout/layout.js";
import { loadLayout } from "../layout/schema.js";
import type { DecodeSummary, RejectedRecord } from "../operations/decode/options.js";
import type { DecodeOptions } from "../operations/decode/stream.js";
import type { EncodeSummary, RejectedRow } from "../operations/encode/options.js";
import type { EncodeOptions } from "../operations/encode/stream.js";
import type { RecodeOptions, RecodeSummary } from "../operations/recode/stream.js";
import {
  type CallOptions,
  callOf,
  checkRejectOptions,
  type OutOption,
  type RejectOptions,
  refuseTerminal,
  rejectChecks,
} from "./call.js";
import { withoutGz } from "./file-source.js";
import { dialectOptions, type LayoutSource, type LoadedSource } from "./layout-source.js";
import { type Guard, isTerminal, type Target } from "./output.js";
import { hasTypeMark } from "./run.js";

type OnFiles<Options, Rejected> = Omit<Options, "layouts" | "onReject"> &
  OutOption &
  RejectOptions<Rejected> &
  CallOptions;
type RowFormat = NonNullable<DecodeOptions["format"]>;

/** What `decodeFile` takes. With types, `{type}` in `out` stands for a type's name. */
export interface DecodeFileOptions extends OnFiles<Omit<DecodeOptions, "format">, RejectedRecord> {
  /** By the extension of `out`; else a table of the first records on a terminal, and JSON Lines elsewhere. */
  readonly format?: RowFormat | "table";
}

/** What `encodeFile` takes. */
export interface EncodeFileOptions extends OnFiles<EncodeOptions, RejectedRow> {}

/** The keys of `toFormat` can also be given as their flags are: `toRecfm`, `toBlockSize` and so on. */
type ToFormat = { readonly [Key in keyof WriteFormat as `to${Capitalize<Key>}`]: WriteFormat[Key] };

/** What `recodeFile` takes. The target is the source under other options, or else the layouts `to` and `toLayouts`. */
export interface RecodeFileOptions extends OnFiles<RecodeOptions, RejectedRecord>, ToFormat {
  /** With its own code page, unless one is given. */
  readonly toDialect?: DialectName;
  readonly toCodepage?: string;
  /** The path of a code page of your own. */
  readonly toCodepageTable?: string;
  readonly toSignStyle?: DialectOptions["signStyle"];
  /** Each is `name=value`, for any other option of the dialect. */
  readonly toOption?: readonly string[];
}

const FORMATS_BY_EXTENSION: Readonly<Record<string, RowFormat>> = {
  ".csv": "csv",
  ".jsonl": "jsonl",
  ".ndjson": "jsonl",
  ".arrow": "arrow",
  ".arrows": "arrow",
  ".feather": "arrow",
  ".parquet": "parquet",
};
const ARROW_FILE_EXTENSIONS = [".arrow", ".feather"];

function extensionOf(path: Target | ByteSource): string {
  return typeof path === "string" ? extname(withoutGz(path)).toLowerCase() : "";
}

/** The output is not the input's records, and so must not take its place. */
function keeping(data: string | ByteSource): Guard {
  return { keep: typeof data === "string" ? [data] : [] };
}

function formatOf({ format, out = "-" }: DecodeFileOptions): RowFormat | "table" {
  const extension = extensionOf(out);
  if (format !== undefined) return format;
  if (extension === "") return isTerminal(out) ? "table" : "jsonl";
  const known = Object.keys(FORMATS_BY_EXTENSION).join(", ");
  return (
    FORMATS_BY_EXTENSION[extension] ??
    fail("INVALID_ARGUMENT", advise`${String(out)} ends in none of ${known}; give ${{ format: null }}`)
  );
}

/**
 * Converts records to CSV, JSON Lines, Arrow or Parquet. After a table, `hasMore` says whether records follow it.
 *
 * @example
 * const { written } = await decodeFile("orders.cpy", "orders.dat", { recfm: "vb", out: "orders.csv" });
 * written; // => 12
 */
export async function decodeFile(
  source: LayoutSource,
  data: string | ByteSource,
  options: DecodeFileOptions = {},
): Promise<DecodeSummary & { readonly hasMore?: boolean }> {
  const call = await callOf("decode", data, options, {
    ...rejectChecks(),
    format: oneOf("csv", "jsonl", "arrow", "parquet", "table"),
  });
  const { out = "-", range } = call.options;
  const format = formatOf(call.options);
  checkRejectOptions(call.options);
  if ((format === "arrow" || format === "parquet") && isTerminal(out))
    fail(
      "INVALID_ARGUMENT",
      advise`${format} is not written to a terminal; give ${{ out: null }}, or redirect the output`,
    );
  const defaults =
    format === "table"
      ? { width: (out === "-" && process.stdout.columns) || undefined }
      : {
          format,
          onWrongFormat: "fail",
          // The outputs of ranges can then be joined.
          header: range === undefined || parseRange(range).start === 0,
          arrowFile: ARROW_FILE_EXTENSIONS.includes(extensionOf(out)),
          isMerged: format === "jsonl" && !hasTypeMark(out),
        };
  return call.report(async () => {
    const loaded = await call.load(source, data);
    const settings = { ...defaults, ...call.settingsOf(await loaded.choose(true, call.warn), true) };
    return call.run(loaded, data, settings, keeping(data), format === "table" ? format : "decode");
  });
}

/**
 * Converts CSV, JSON Lines, Arrow or Parquet to records. The input may be a folder of parts, which are read in the
 * order of their names.
 *
 * @example
 * const { written } = await encodeFile("account.cpy", "accounts.csv", { out: "accounts.dat" });
 * written; // => 3
 */
export async function encodeFile(
  source: LayoutSource,
  input: string | ByteSource,
  options: EncodeFileOptions = {},
): Promise<EncodeSummary> {
  const call = await callOf("encode", input, options, rejectChecks());
  checkRejectOptions(call.options);
  refuseTerminal(call.options.out);
  return call.report(async () => {
    const loaded = await call.load(source, input);
    const settings = call.settingsOf(await loaded.choose(false, call.warn), false);
    return call.run(loaded, input, settings, keeping(input));
  });
}

function toKey(key: string): string {
  return `to${key[0].toUpperCase()}${key.slice(1)}`;
}

function targetChecks(): Checks<object> {
  return {
    ...Object.fromEntries(Object.entries(writeFormatChecks(1)).map(([key, check]) => [toKey(key), check])),
    toDialect: oneOf(...DIALECT_NAMES),
    toCodepage: checkedLater,
    toCodepageTable: checkString,
    toSignStyle: checkedLater,
    toOption: listOf(checkString),
  };
}

/** The layouts under the target's dialect, with the record length of their FD. Nothing if the dialect stays. */
async function targetsOf(
  loaded: LoadedSource,
  layouts: readonly Layout[],
  { toDialect, toCodepage, toCodepageTable, toSignStyle, toOption, to }: RecodeFileOptions,
): Promise<{ layouts: Layout[]; recordLength?: number } | undefined> {
  const options = dialectOptions({
    codepage: toCodepage,
    codepageTable: toCodepageTable,
    signStyle: toSignStyle,
    option: toOption,
  });
  if (!toDialect && Object.keys(options).length === 0) return undefined;
  if (to) fail("INVALID_ARGUMENT", advise`${{ to: null }} has its dialect in it; give no other`);
  if (toCodepageTable !== undefined) loaded.paths.add(toCodepageTable);
  const { targetDialect } = await import("../operations/recode/target-dialect.js");
  if (!loaded.layouts) {
    const target = await loaded.choose(true, undefined, (dialect) => targetDialect(dialect, toDialect, options));
    const others = layouts.slice(1).flatMap(({ name }) => target.record(name) ?? []);
    return { layouts: [target.layout, ...others], recordLength: target.file?.recordLength };
  }
  // A saved layout has its sizes and offsets in it, which only its code page and its signs leave as they are.
  const { codePage, codePageTable, signStyle, ...others } = options;
  if ((toDialect ?? layouts[0].dialect.name) !== layouts[0].dialect.name || Object.keys(others).length > 0) {
    const cure = advise`for ${{ toDialect: null }} or ${{ toOption: null }} give its source`;
    fail("INVALID_ARGUMENT", advise`a saved layout is that of one dialect; ${cure}`);
  }
  const changed = (layout: Layout): Layout => {
    const fields = layout.fields.map(({ value, conditions, ...field }) => field);
    return loadLayout({ ...layout, fields, dialect: targetDialect(layout.dialect, toDialect, options) });
  };
  return { layouts: await withCodePages(() => layouts.map(changed)) };
}

/**
 * Rewrites records field by field for another dialect, code page or record format.
 *
 * @example
 * const options = { recfm: "vb", toDialect: "gnucobol", toRecfm: "prefix2", out: "orders.ascii" };
 * const { written } = await recodeFile("orders.cpy", "orders.dat", options);
 * written; // => 12
 */
export async function recodeFile(
  source: LayoutSource,
  data: string | ByteSource,
  options: RecodeFileOptions,
): Promise<RecodeSummary> {
  const call = await callOf("recode", data, options, { ...rejectChecks(), ...targetChecks() });
  const given: Readonly<Record<string, unknown>> = { ...call.options };
  if (!Object.keys(given).some((key) => /^to([A-Z]|$)/.test(key))) {
    const cure = advise`give ${{ toDialect: null }}, ${{ toCodepage: null }} or ${{ toRecfm: null }}`;
    fail("INVALID_ARGUMENT", advise`say what is to change: ${cure}`);
  }
  checkRejectOptions(call.options);
  refuseTerminal(call.options.out);
  const flatKeys = Object.keys(writeFormatChecks(1)).flatMap((key) =>
    toKey(key) in given ? [[key, given[toKey(key)]]] : [],
  );
  return call.report(async () => {
    const loaded = await call.load(source, data);
    const chosen = await loaded.choose(true, call.warn);
    // The records under an FD share their bytes, unless the caller says which one the file holds.
    const settings = call.settingsOf(chosen, true, call.layoutsOf(chosen, chosen.file !== undefined));
    const target = await targetsOf(loaded, settings.layouts, call.options);
    const [to, ...toLayouts] = target?.layouts ?? [];
    const recordLength = call.options.recordLength === undefined ? target?.recordLength : undefined;
    const toFormat = {
      ...(recordLength && { recordLength }),
      ...call.options.toFormat,
      ...Object.fromEntries(flatKeys),
    };
    const all = { onWrongFormat: "fail", ...settings, ...(to && { to, toLayouts }), toFormat };
    return call.run(loaded, data, all, keeping(data));
  });
}
