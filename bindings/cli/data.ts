// What the commands that read a data file have in common.

import { checkShape } from "../arguments.js";
import { planTypes, type TypePlan } from "../batch/record-types.js";
import { type Diagnostic, fail } from "../errors.js";
import { withWarnings } from "../framing/batch-views.js";
import type { Frame, FrameOptions, TypeTexts } from "../framing/frames.js";
import type { Output } from "../framing/output.js";
import { parseRange } from "../framing/range.js";
import { checkReadOptions } from "../framing/read-batches.js";
import {
  kindOf,
  type RecordFormat,
  readFormatChecks,
  takesOption,
  writeFormatChecks,
} from "../framing/record-format.js";
import { type Schema, schemaOf } from "../layout/schema.js";
import { type Progress, readDataFile } from "../node/data-file.js";
import { statsOfInput } from "../node/destination.js";
import { type DataWork, runDataPieces } from "../node/jobs/data-pieces.js";
import { threadsFor } from "../node/jobs/run-pieces.js";
import { type Guard, withOutput, withOutputs } from "../node/output.js";
import type { Batch } from "../records/batch.js";
import { wrap } from "../records/create.js";
import { type DataFlags, formatOf } from "./flags.js";
import { withProgress } from "./progress.js";
import { type ChosenSource, chosenSource } from "./source.js";
import { refuseTerminal, report } from "./terminal.js";

/**
 * Larger than the library's. With smaller batches V8 finds the work between the kernel calls hot, and spends more on
 * compiling it, in every thread, than staying in the L2 cache wins back on a file of gigabytes.
 */
const COMMAND_BATCH_BYTES = 2 * 1024 * 1024;

type JobFlags = DataFlags & Pick<FrameOptions, "batchBytes">;

/** The format with the record length that the source gives it: its FD's, and at least that of the longest type. */
export function formatFor({ layout, file }: ChosenSource, format: RecordFormat, typesLength = 0): RecordFormat {
  const least = Math.max(layout.length, typesLength);
  checkShape<RecordFormat>(format, "options", { ...readFormatChecks(1), ...writeFormatChecks(1) });
  const { recordLength = Math.max(least, file?.recordLength ?? 0) } = format;
  if (recordLength < least)
    fail("INVALID_ARGUMENT", `a record length of ${recordLength} is less than the ${least} bytes of the layout`);
  const minRecordLength = takesOption(format, "minRecordLength") ? file?.minLength : undefined;
  return {
    ...format,
    ...(recordLength > layout.length && { recordLength }),
    ...(minRecordLength && { minRecordLength }),
  };
}

/** The level 01s that `--type` may name, the chosen one first, and its texts. */
export function typeTextsOf(source: ChosenSource, texts: readonly string[] | undefined): TypeTexts | undefined {
  if (!texts) return undefined;
  const named = texts.flatMap((text) => source.record(text.trim().split(/\s+/)[0]) ?? []);
  const all = [source.layout, ...named, ...source.peers()];
  return { layouts: all.filter(({ name }, index) => all.findIndex((other) => other.name === name) === index), texts };
}

/** With no FD, nothing says whether the source's other records are in the same file. */
function warnOfOtherLengths({ layout, file, peers }: ChosenSource): void {
  const others = file ? [] : peers().filter(({ length }) => length !== layout.length);
  if (others.length === 0) return;
  const { name, length } = others.reduce((longest, other) => (other.length > longest.length ? other : longest));
  const cure = `if the file holds both, give --record-length ${Math.max(length, layout.length)}`;
  const message = `records are cut at the ${layout.length} bytes of ${layout.name}, but ${name} has ${length}; ${cure}`;
  report("warning", [{ code: "RECORD_FORMAT", message }]);
}

export class DataJob {
  readonly schema: Schema;
  /** A batch of no records, on which a call is checked before any data is read. */
  readonly empty: Batch;
  readonly types: TypePlan | undefined;
  readonly options: FrameOptions;
  /** It has an output open, so data that looks like another format stops it. */
  writes = false;
  private readonly jobs: number | undefined;

  private constructor(
    readonly source: ChosenSource,
    readonly path: string,
    flags: JobFlags,
  ) {
    const { skip, limit, range, padText, backend, force, batchBytes = COMMAND_BATCH_BYTES } = flags;
    const { layout } = source;
    const types = typeTextsOf(source, flags.type);
    this.schema = schemaOf(layout);
    this.jobs = flags.jobs;
    this.types = types && planTypes(types.layouts, types.texts);
    const { minRecordLength, ...format } = formatFor(source, formatOf(flags), this.types?.length);
    const checked = checkReadOptions({ ...format, skip, limit, range, padText, backend }, layout.length);
    this.options = { ...checked, batchBytes, types, force, asFlags: true };
    this.empty = wrap(layout, new Uint8Array(0), { backend });
    if (kindOf(format) === "f" && !types && flags.recordLength === undefined) warnOfOtherLengths(source);
  }

  static async open(source: string, data: string, flags: JobFlags, isLenient: boolean): Promise<DataJob> {
    if (source === "-" && data === "-") fail("INVALID_ARGUMENT", "only one of SOURCE and DATA can be standard input");
    return new DataJob(await chosenSource(source, flags, isLenient), data, flags);
  }

  private async watched<Result>(
    work: (warnings: Diagnostic[], progress: Progress) => Promise<Result>,
  ): Promise<Result> {
    const warnings: Diagnostic[] = [];
    try {
      return await withProgress((progress) => work(warnings, progress));
    } finally {
      report("warning", warnings);
    }
  }

  /** Gives the frames to `work`, with a progress bar, and then prints the batches' warnings. */
  run<Result>(work: (frames: AsyncIterable<Frame>) => Promise<Result>): Promise<Result> {
    const { path, schema, options, writes } = this;
    return this.watched((warnings) => work(withWarnings(readDataFile(path, schema, { ...options, writes }), warnings)));
  }

  /** 1 for what cannot be cut into pieces: a pipe, or a part that is counted in records. */
  get threads(): number {
    const { skip, limit } = this.options;
    const stats = this.path === "-" ? undefined : statsOfInput(this.path);
    if (!stats?.isFile() || stats.size === 0n || skip || limit !== undefined) return 1;
    return threadsFor(this.jobs, this.knownSize);
  }

  /** As `run`, on worker threads. Only if there is more than one of `threads`. */
  runInPieces<Setup, Result>(work: DataWork<Setup, Result>): Promise<void> {
    const { path, schema, options, writes } = this;
    const file = { path, schema, options: { ...options, writes }, bytes: this.knownSize };
    return this.watched((warnings, progress) => runDataPieces(file, work, this.threads, warnings, progress));
  }

  /** Gives each frame to `visit`, until that returns false. */
  read(visit: (frame: Frame) => unknown): Promise<void> {
    return this.run(async (frames) => {
      for await (const frame of frames) if ((await visit(frame)) === false) break;
    });
  }

  /** For outputs that are not the input's records, and so must not take its place. */
  withOutputs<Result>(produce: (open: (path: string) => Output) => Promise<Result>): Promise<Result> {
    this.writes = true;
    return withOutputs(produce, { keep: [this.path] });
  }

  /** For an output of records, which may replace the input if all of that is read. */
  rewrite<Result>(out: string, produce: (output: Output) => Promise<Result>): Promise<Result> {
    refuseTerminal(out);
    this.writes = true;
    const { skip, limit, range } = this.options;
    const reason = "writing only a range of its records would drop the others";
    const isPart = Boolean(skip) || limit !== undefined || range !== undefined;
    const guard: Guard = isPart ? { keep: [this.path], reason } : { replaceable: [this.path] };
    return withOutput(out, produce, guard);
  }

  /** The bytes that will be read, as far as that is known beforehand. */
  get knownSize(): number {
    const { recordLength = this.schema.layout.length, skip = 0, limit, range } = this.options;
    if (range !== undefined) return parseRange(range).end - parseRange(range).start;
    const size = this.path === "-" ? 0 : Number(statsOfInput(this.path)?.size ?? 0);
    if (kindOf(this.options) !== "f") return skip || limit !== undefined ? 0 : size;
    return Math.min(Math.max(0, size - skip * recordLength), (limit ?? size) * recordLength);
  }
}
