// `scan`, `select` and `fill` as plain data, so that any thread can run one on any range and add up the summaries.

import { FrameWriter } from "../framing/frame-writer.js";
import type { Frame, FrameOptions } from "../framing/frames.js";
import type { Output } from "../framing/output.js";
import type { Schema } from "../layout/schema.js";
import { addFillSummary, type FillOptions, type FillSummary, fillFrames } from "./fill/fill.js";
import { addScanSummary, type ScanOptions, type ScanSummary, scanFrames } from "./scan.js";
import { addSelectSummary, type SelectSummary, selectFrames } from "./select.js";
import type { Choice } from "./types.js";

interface Options {
  scan: ScanOptions;
  select: Choice;
  fill: FillOptions;
}

export interface Summaries {
  scan: ScanSummary;
  select: SelectSummary;
  fill: FillSummary;
}

export type PassName = keyof Summaries;

/** Its types are those that the data is read with. */
export interface Pass<Name extends PassName> {
  readonly name: Name;
  readonly options: Options[Name];
}

interface Work<Name extends PassName> {
  run(
    frames: AsyncIterable<Frame>,
    schema: Schema,
    options: Options[Name],
    writer?: FrameWriter,
  ): Promise<Summaries[Name]>;
  /** Adds the summary of a later range to `total`. */
  add(total: Summaries[Name], later: Summaries[Name]): void;
}

export const PASSES: { readonly [Name in PassName]: Work<Name> } = {
  scan: { run: scanFrames, add: addScanSummary },
  select: { run: selectFrames, add: addSelectSummary },
  fill: { run: fillFrames, add: addFillSummary },
};

/** Records are written to `output` in the format that they are read in. */
export function runPass<Name extends PassName>(
  { name, options }: Pass<Name>,
  frames: AsyncIterable<Frame>,
  schema: Schema,
  read: FrameOptions,
  output?: Output,
): Promise<Summaries[Name]> {
  const writer = output && new FrameWriter(output, schema, read);
  return PASSES[name].run(frames, schema, { ...options, types: read.types }, writer);
}
