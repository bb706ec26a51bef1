// The work of `select`: counts the records that meet a condition or have a type, and writes them.

import { stateOf } from "../framing/batch-views.js";
import type { FrameWriter } from "../framing/frame-writer.js";
import type { Frame } from "../framing/frames.js";
import { OR } from "../kernel/kernel.js";
import type { Schema } from "../layout/schema.js";
import { type Choice, Chooser, warnUntyped } from "./types.js";

export interface SelectSummary {
  records: number;
  recordsRead: number;
}

/** With no writer the records are only counted. */
export async function selectFrames(
  frames: AsyncIterable<Frame>,
  schema: Schema,
  choice: Choice,
  writer?: FrameWriter,
): Promise<SelectSummary> {
  const chooser = new Chooser(schema, choice);
  const summary = { records: 0, recordsRead: 0 };
  for await (const frame of frames) {
    const { batch } = frame;
    const { chosen, untyped } = chooser.choose(batch);
    const [selected, ...others] = chosen;
    for (const other of others) if (selected && other?.length) stateOf(batch).kernel.combineBits(selected, other, OR);
    warnUntyped(batch, untyped, "is not selected");
    summary.records += selected ? batch.countWhere(selected) : batch.count;
    summary.recordsRead += batch.count;
    await writer?.write(frame, selected);
  }
  await writer?.finish();
  return summary;
}

export function addSelectSummary(total: SelectSummary, later: SelectSummary): void {
  total.records += later.records;
  total.recordsRead += later.recordsRead;
}
