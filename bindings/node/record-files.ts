// The functions on files that keep to records: init, scan, select, fill, sort and split.

import { totalmem } from "node:os";
import { checkInteger, checkString } from "../arguments.js";
import { advise, fail } from "../errors.js";
import type { ByteSource } from "../framing/input.js";
import { FileInput, refuseReading } from "../framing/read-frames.js";
import { type ReadFormat, readFormatChecks } from "../framing/record-format.js";
import type { FillCounts, FillOptions } from "../operations/fill/fill.js";
import type { InitCounts, InitOptions } from "../operations/init.js";
import type { Reported } from "../operations/operation.js";
import type { ReaderOptions } from "../operations/record-reader.js";
import type { ScanCounts, ScanOptions } from "../operations/scan.js";
import type { SelectCounts, SelectOptions } from "../operations/select.js";
import type { SortCounts } from "../operations/sort/check-order.js";
import type { SortOptions } from "../operations/sort/sort.js";
import { Call, type CallOptions, callOf, type OutOption, refuseTerminal } from "./call.js";
import { statsOfInput } from "./destination.js";
import { openSource } from "./file-source.js";
import type { LayoutSource } from "./layout-source.js";
import { checkTarget, type Guard, isTerminal } from "./output.js";

const MAX_PARTS = 1_000_000;
const MOST_SORT_MEMORY = 2 * 1024 ** 3;

/** An output of records may replace the input if all of that is read. */
function rewriting(data: string | ByteSource, { skip, limit, range }: ReaderOptions): Guard {
  const paths = typeof data === "string" ? [data] : [];
  const isPart = Boolean(skip) || limit !== undefined || range !== undefined;
  return isPart
    ? { keep: paths, reason: "writing only a range of its records would drop the others" }
    : { replaceable: paths };
}

/** Runs an operation that reads records and, if it has an `out`, writes records. */
function runOnRecords<Summary extends object>(
  call: Call<ReaderOptions & OutOption>,
  [source, data]: [LayoutSource, string | ByteSource],
  defaults: object = {},
  isLenient = true,
): Promise<Reported<Summary>> {
  const { options } = call;
  const writes = options.out !== undefined;
  if (writes) refuseTerminal(options.out);
  return call.report(async () => {
    const loaded = await call.load(source, data);
    const chosen = await loaded.choose(isLenient, call.warn);
    const settings = { onWrongFormat: writes ? "fail" : "warn", ...defaults, ...call.settingsOf(chosen, true) };
    return call.run(loaded, data, settings, rewriting(data, options));
  });
}

/**
 * Writes initialized records: as hex digits on a terminal.
 *
 * @example
 * const { written } = await initFile("account.cpy", { count: 1000, out: "new.dat" });
 * written; // => 1000
 */
export async function initFile(
  source: LayoutSource,
  options: InitOptions & OutOption & CallOptions = {},
): Promise<Reported<InitCounts>> {
  const call = await callOf("init", undefined, options, { out: checkTarget });
  return call.report(async () => {
    const loaded = await call.load(source);
    const settings = {
      hex: isTerminal(options.out ?? "-"),
      ...call.settingsOf(await loaded.choose(false, call.warn), false),
    };
    return call.run(loaded, undefined, settings);
  });
}

/**
 * Counts the blank, LOW-VALUES, HIGH-VALUES, zero and invalid values of each field.
 *
 * @example
 * const { fields } = await scanFile("orders.cpy", "orders.dat", { recfm: "vb", fields: ["DISCOUNT"] });
 * fields[0].spaces; // => 4
 */
export async function scanFile(
  source: LayoutSource,
  data: string | ByteSource,
  options: ScanOptions & CallOptions = {},
): Promise<Reported<ScanCounts>> {
  return runOnRecords(await callOf("scan", data, options), [source, data]);
}

/**
 * Counts the records that meet a condition or are of the types given, and writes them if there is an `out`.
 *
 * @example
 * const { records } = await selectFile("orders.cpy", "orders.dat", { recfm: "vb", where: "LINE-COUNT = 1" });
 * records; // => 6
 */
export async function selectFile(
  source: LayoutSource,
  data: string | ByteSource,
  options: SelectOptions & OutOption & CallOptions,
): Promise<Reported<SelectCounts>> {
  const call = await callOf("select", data, options, { out: checkTarget });
  const { out, count = out === undefined } = call.options;
  if (count === (out !== undefined))
    fail("INVALID_ARGUMENT", advise`give either ${{ count: true }} or ${{ out: null }}`);
  return runOnRecords(call, [source, data], { count });
}

/**
 * Copies the records with fields changed or repaired. `out` may be the input.
 *
 * @example
 * const { fields } = await fillFile("orders.cpy", "orders.dat", { recfm: "vb", repair: true, out: "clean.dat" });
 * fields.find(({ name }) => name === "DISCOUNT").repaired; // => 4
 */
export async function fillFile(
  source: LayoutSource,
  data: string | ByteSource,
  options: FillOptions & Required<OutOption> & CallOptions,
): Promise<Reported<FillCounts>> {
  const call = await callOf("fill", data, options, { out: checkTarget });
  const { out, to, changes = [] } = call.options;
  if (out === undefined) fail("INVALID_ARGUMENT", advise`give ${{ out: null }}`);
  // A repair to zero stores no VALUE, so a faulty one need not stop it.
  const isLenient = to !== "value" && [call.options, ...changes].every(({ set, replace }) => !set && !replace);
  return runOnRecords(call, [source, data], {}, isLenient);
}

/**
 * Sorts a file of any size within a limit on memory, or checks that it is sorted. `out` may be the input.
 *
 * @example
 * const { records } = await sortFile("orders.cpy", "orders.dat", { recfm: "vb", keys: ["TOTAL"], out: "sorted.dat" });
 * records; // => 12
 */
export async function sortFile(
  source: LayoutSource,
  data: string | ByteSource,
  options: SortOptions & OutOption & CallOptions & { /** For the sorted runs. */ readonly tempDir?: string },
): Promise<Reported<SortCounts>> {
  const call = await callOf("sort", data, options, { out: checkTarget, tempDir: checkString });
  const { out, check = false } = call.options;
  if (check === (out !== undefined)) fail("INVALID_ARGUMENT", advise`give ${{ check: true }} or ${{ out: null }}`);
  // A container's limit counts, where there is one.
  const memory = Math.min(
    MOST_SORT_MEMORY,
    totalmem() / 4,
    (process.constrainedMemory() || Number.POSITIVE_INFINITY) / 2,
  );
  return runOnRecords(call, [source, data], { memory });
}

/**
 * Cuts a data file at record boundaries into `parts` ranges of about equal size, or fewer if it has fewer records or
 * blocks. Each is a value for the option `range`. Only fixed records can be split without reading the file.
 */
export async function splitFile(
  source: LayoutSource,
  path: string,
  parts: number,
  options: ReadFormat & Pick<ReaderOptions, "types" | "overlays" | "force" | "backend"> & CallOptions = {},
): Promise<string[]> {
  const { RecordReader, readChecks } = await import("../operations/record-reader.js");
  const { splitInput } = await import("../framing/split.js");
  const { types, overlays, force, backend } = readChecks();
  const call = new Call(options, { ...readFormatChecks(1), types, overlays, force, backend });
  checkInteger(parts, "the number of parts", 1, MAX_PARTS);
  const loaded = await call.load(source, checkString(path, "the path"));
  const reader = new RecordReader(call.settingsOf(await loaded.choose(true, call.warn), true));
  let done = 0;
  const onRead = (bytes: number): void => {
    done += bytes;
    options.onProgress?.(done, data.file?.size);
  };
  const data = openSource(path, { signal: options.signal, onRead });
  try {
    const isEmpty = !data.file && path !== "-" && statsOfInput(path)?.isFile() && statsOfInput(path)?.size === 0n;
    const file = isEmpty ? { size: 0, readAt() {}, async advance() {} } : data.file;
    if (!file)
      fail("INVALID_ARGUMENT", "only a regular file that is not compressed can be split, since a range is sought");
    return await splitInput(new FileInput(file, reader.options), reader.schema, reader.options, parts, call.warn);
  } catch (error) {
    return refuseReading(error, data);
  } finally {
    await data.close();
  }
}
