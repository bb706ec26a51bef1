// The first half of a sort: cuts the records into sorted runs, and notes how they were framed.

import type { Frame } from "../../framing/frames.js";
import type { RunBuilder } from "./run-builder.js";
import type { RunWriter } from "./stored-runs.js";

/** What writing the records again needs to know of them. Plain data. */
export interface Framing extends Pick<Frame, "header" | "trailer" | "usual" | "continues"> {
  readonly count: number;
  readonly longest: number;
  readonly hasSizes: boolean;
  readonly largestBlock: number;
  /** The first record's. A last line with no end gets it when it is no longer the last. */
  readonly mark: number;
}

export const NO_FRAMING: Framing = { count: 0, longest: 0, hasSizes: false, largestBlock: 0, mark: 0 };

export function joinFraming(earlier: Framing, later: Framing): Framing {
  const first = earlier === NO_FRAMING ? later : earlier;
  return {
    ...first,
    count: earlier.count + later.count,
    longest: Math.max(earlier.longest, later.longest),
    hasSizes: earlier.hasSizes || later.hasSizes,
    largestBlock: Math.max(earlier.largestBlock, later.largestBlock),
    trailer: later.trailer,
  };
}

function largestOf(values: Uint32Array | undefined, count: number): number {
  let largest = 0;
  for (let index = 0; values && index < count; index++) if (values[index] > largest) largest = values[index];
  return largest;
}

function framingOf(
  { batch, sizes, marks, blocks, header, trailer, usual, continues }: Frame,
  longest: number,
): Framing {
  return {
    count: batch.count,
    longest,
    hasSizes: sizes !== undefined,
    largestBlock: largestOf(blocks, batch.count),
    mark: marks?.[0] ?? 0,
    header: header?.slice(),
    trailer: trailer?.slice(),
    usual,
    continues,
  };
}

export function storeRun(builder: RunBuilder, writer: RunWriter): void {
  for (const chunk of builder.drain()) writer.write(chunk);
  writer.endRun();
}

/** `spill` is called when the builder is full, and must empty it. The last records stay in the builder. */
export async function collectRuns(
  frames: AsyncIterable<Frame>,
  builder: RunBuilder,
  spill: () => void,
): Promise<Framing> {
  let framing = NO_FRAMING;
  for await (const frame of frames) {
    while (frame.batch.count > 0 && !builder.add(frame)) spill();
    framing = joinFraming(framing, framingOf(frame, builder.longest));
  }
  return framing;
}
