// The driver that runs any operation on files and threads.

import { tmpdir } from "node:os";
import { extname } from "node:path";
import { advise, type Diagnostic, fail } from "../errors.js";
import type { ByteSource, Source } from "../framing/input.js";
import type { Output } from "../framing/output.js";
import { parseRange } from "../framing/range.js";
import {
  type Job,
  type Piece,
  REJECTS,
  rejectsTo,
  type Setup,
  type Sink,
  sinkOf,
  wholeResult,
} from "../operations/operation.js";
import type { CallOptions } from "./call.js";
import { openSource, refuseUnnamedGzip, unlessAborted, withoutGz } from "./file-source.js";
import { threadsFor, type Workers } from "./jobs/threads.js";
import { loadOperation, type OperationName } from "./operations.js";
import { type Guard, type Target, withOutputs } from "./output.js";
import { ScratchFiles } from "./scratch.js";

const TYPE_MARK = "{type}";

/** Plain data, from which a worker makes its own job. */
export interface WorkerSetup {
  readonly settings: Setup;
  readonly path: string;
  readonly tempDir: string;
  readonly scratchFile?: number;
}

export interface FileRun extends CallOptions {
  readonly name: OperationName;
  readonly settings: Setup & { readonly range?: string; readonly force?: boolean };
  /** With none, progress is that of the output. */
  readonly data?: string | ByteSource;
  readonly out?: Target;
  readonly rejects?: Target;
  readonly onReject?: (rejected: never) => unknown;
  readonly tempDir?: string;
  readonly guard: Guard;
  readonly workers: Workers;
  /** Those of the data are added to it, also on failure. */
  readonly warnings: Diagnostic[];
}

export function hasTypeMark(out: Target): boolean {
  return typeof out === "string" && out.includes(TYPE_MARK);
}

/** A type's name goes where `{type}` is, or else before the extension. */
function targetsOf(out: Target, typeNames: readonly (string | undefined)[]): Target[] {
  if ((out === "-" || typeof out !== "string") && typeNames.length > 1) {
    const cure = advise`give ${{ out: null }}, or ${{ format: "jsonl" }}`;
    fail("INVALID_ARGUMENT", advise`each type needs a file of its own in this format; ${cure}`);
  }
  return typeNames.map((name) => {
    if (name === undefined || typeof out !== "string") return out;
    const safeName = name.replace(/[\\/:*?"<>|]/g, "_");
    if (hasTypeMark(out)) return out.replaceAll(TYPE_MARK, () => safeName);
    const end = withoutGz(out).length - extname(withoutGz(out)).length;
    return typeNames.length > 1 ? `${out.slice(0, end)}.${safeName}${out.slice(end)}` : out;
  });
}

/** The bytes that are to be read, if they can be read at any offset. */
function sizeOf({ file, parts }: Source, range: string | undefined): number | undefined {
  if (parts)
    return parts.every((part) => part.file) ? parts.reduce((sum, part) => sum + (part.file?.size ?? 0), 0) : undefined;
  return file && range !== undefined ? parseRange(range).end - parseRange(range).start : file?.size;
}

class Progress {
  total?: number;
  /** With pieces, what is read to cut them is not counted. */
  countsReads = true;
  private done = 0;

  constructor(private readonly onProgress: CallOptions["onProgress"]) {}

  readonly add = (bytes: number): void => {
    this.done = Math.min(this.done + bytes, this.total ?? Number.POSITIVE_INFINITY);
    this.onProgress?.(this.done, this.total);
  };

  readonly onRead = (bytes: number): void => {
    if (this.countsReads) this.add(bytes);
  };

  end(): void {
    if (this.total !== undefined && this.done < this.total) this.add(this.total);
  }
}

async function* resultsOf(
  run: FileRun,
  job: Job<Piece, unknown, object>,
  { source, scratch, progress }: { source: Source; scratch: ScratchFiles; progress: Progress },
  sink: Sink,
): AsyncGenerator<unknown> {
  const { settings, data, jobs, signal } = run;
  const { total: bytes = 0 } = progress;
  const threads = bytes > 0 ? threadsFor(jobs, bytes, job.spills) : 1;
  progress.countsReads = false;
  const pieces = threads > 1 ? await job.pieces?.(source, threads) : undefined;
  progress.countsReads = !pieces;
  if (!pieces) return yield* wholeResult(job, source, sink);
  const setup = (): WorkerSetup => {
    return {
      settings,
      path: data as string,
      tempDir: scratch.folder,
      scratchFile: job.spills ? scratch.create() : undefined,
    };
  };
  const { runPieces } = await import("./jobs/run-pieces.js");
  yield* runPieces({
    newWorker: run.workers.take,
    ...{ setup, threads, areAskedFor: jobs !== undefined || job.spills === true, bytes, pieces, signal },
    work: (piece, own) => job.run(source, piece, own),
    outputs: sink.output,
    warn: sink.warn,
    onDone: progress.add,
  });
}

/** Resolves to the job's summary. No file is replaced unless all has gone well. */
export async function runOnFiles(run: FileRun): Promise<object> {
  const { name, settings, data, out = "-", rejects, onReject, signal, warnings } = run;
  const scratch = new ScratchFiles(run.tempDir ?? tmpdir());
  const job = await (await loadOperation(name)).prepare({ ...settings, scratch });
  const progress = new Progress(run.onProgress);
  const source = openSource(data ?? [], { signal, onRead: progress.onRead }, name === "encode");
  const watched = (output: Output): Output => ({
    write(bytes) {
      if (data === undefined) progress.add(bytes.length);
      signal?.throwIfAborted();
      return unlessAborted(output.write(bytes), signal);
    },
  });
  try {
    if (!settings.force) await refuseUnnamedGzip(source);
    progress.total = sizeOf(source, settings.range);
    const keep = [...(run.guard.keep ?? []), ...(source.parts ?? []).flatMap((part) => part.name ?? [])];
    const produce = async (open: (target: Target) => Output): Promise<object> => {
      const outputs = new Map(
        targetsOf(out, job.outputs ?? [undefined]).map((target, index) => [index, watched(open(target))]),
      );
      if (rejects !== undefined) outputs.set(REJECTS, watched(open(rejects)));
      else if (onReject) outputs.set(REJECTS, watched(rejectsTo(onReject)));
      const sink = sinkOf((index) => outputs.get(index) as Output, warnings);
      const summary = await job.finish(resultsOf(run, job, { source, scratch, progress }, sink), sink);
      progress.end();
      return summary;
    };
    return await withOutputs(produce, { ...run.guard, keep }, (warning) => warnings.push(warning), signal);
  } finally {
    scratch.keepOnly();
    await source.close();
  }
}
