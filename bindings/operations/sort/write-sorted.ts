// The second half of a sort: merges the runs, in as many passes as memory demands, and writes the records.

import { emptyBatch } from "../../framing/batch-views.js";
import { FrameWriter } from "../../framing/frame-writer.js";
import type { Output } from "../../framing/output.js";
import type { RecordFormat } from "../../framing/record-format.js";
import { ENTRY_HEAD_BYTES } from "../../kernel/sort-space.js";
import type { Schema } from "../../layout/schema.js";
import { BatchMethods } from "../../records/methods.js";
import type { Scratch } from "../operation.js";
import type { Framing } from "./collect-runs.js";
import { type MergeSettings, mergeRuns } from "./merger.js";
import type { SortSettings } from "./run-builder.js";
import { type RunReader, RunWriter, readerOf, type StoredRun } from "./stored-runs.js";

/** Each run is read this much at a time: few calls, and all the buffers together still in the cache. */
const BUFFER_BYTES = 256 * 1024;
/** The buffers take this share of the budget at most, since the memory of the first half may not be freed yet. */
const BUFFER_SHARE = 1 / 8;
const MAX_MERGED_RUNS = 512;

function mergeSettings({ width, backend }: SortSettings, longest: number, stride: number): MergeSettings {
  return { width, backend, stride, bufferBytes: Math.max(BUFFER_BYTES, ENTRY_HEAD_BYTES + width + longest) };
}

function mergeToRun(runs: readonly RunReader[], writer: RunWriter, settings: MergeSettings): void {
  const { stride, width } = settings;
  for (const { bytes, count, sizes } of mergeRuns(runs, { ...settings, keepsEntries: true })) {
    let end = 0;
    for (let index = 0; index < count; index++) {
      const length = ENTRY_HEAD_BYTES + width + sizes[index];
      if (end < index * stride) bytes.copyWithin(end, index * stride, index * stride + length);
      end += length;
    }
    writer.write(bytes.subarray(0, end));
  }
  writer.endRun();
}

/** Merges neighbours, which keeps the order stable, until one merge can take all that are left. */
export function fewEnoughRuns(
  stored: readonly StoredRun[],
  scratch: Scratch,
  settings: SortSettings,
  { longest }: Framing,
): RunReader[] {
  const merging = mergeSettings(settings, longest, ENTRY_HEAD_BYTES + settings.width + longest);
  const affordable = Math.floor((settings.budget * BUFFER_SHARE) / merging.bufferBytes);
  const most = Math.min(MAX_MERGED_RUNS, Math.max(4, affordable));
  const readersOf = (some: readonly StoredRun[]): RunReader[] => some.map((run) => readerOf(scratch, run));
  let runs = stored;
  while (runs.length > most) {
    const writer = new RunWriter(scratch);
    for (let first = 0; first < runs.length; first += most)
      mergeToRun(readersOf(runs.slice(first, first + most)), writer, merging);
    scratch.keepOnly(writer.file);
    runs = writer.runs;
  }
  return readersOf(runs);
}

export interface SortedOutput {
  readonly output: Output;
  readonly schema: Schema;
  readonly format: RecordFormat;
}

export async function writeSorted(
  readers: readonly RunReader[],
  framing: Framing,
  settings: SortSettings,
  { output, schema, format }: SortedOutput,
): Promise<void> {
  const { longest, hasSizes, largestBlock, mark, header, trailer, usual, continues } = framing;
  const writer = new FrameWriter(output, schema, { ...format, blockSize: largestBlock || undefined });
  const stride = Math.max(longest, schema.layout.length);
  const margins = { header, usual, continues };
  if (framing.count === 0) await writer.write({ ...margins, batch: emptyBatch(schema) });
  let start = 0;
  for (const { kernel, bytes, count, sizes, marks } of mergeRuns(readers, mergeSettings(settings, longest, stride))) {
    const batch = new BatchMethods({ schema, kernel, bytes, stride, count }, start);
    const unended = format.recfm === "lines" ? marks.indexOf(0) : -1;
    if (unended >= 0) marks[unended] = mark;
    await writer.write(hasSizes ? { ...margins, batch, sizes, marks } : { ...margins, batch });
    start += count;
  }
  await writer.finish(trailer);
}
