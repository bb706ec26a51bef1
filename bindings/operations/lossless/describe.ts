// The notes of a whole frame, until the decoder asks for those of each block.

import { BlockReader } from "../../columns/block-reader.js";
import type { ReadSettings } from "../../columns/leaf-column.js";
import { planColumns } from "../../columns/plan.js";
import { stateOf } from "../../framing/batch-views.js";
import type { Frame, FrameOptions } from "../../framing/frames.js";
import type { Schema } from "../../layout/schema.js";
import { NoteTaker as BlockNoteTaker } from "./note-taker.js";

export { warnOfUnnoted } from "./note-taker.js";

export class NoteTaker {
  private made?: [BlockReader, BlockNoteTaker];

  constructor(
    private readonly schema: Schema,
    private readonly format: FrameOptions,
    private readonly settings: ReadSettings,
  ) {}

  notesOf(frame: Frame, selected?: Uint8Array): (string | null)[] {
    const state = stateOf(frame.batch);
    const reader =
      this.made?.[0] ?? new BlockReader(this.schema, state.kernel.backend, planColumns(this.schema), this.settings);
    this.made ??= [reader, new BlockNoteTaker(reader, this.format, false)];
    const notes = new Array<string | null>(state.count).fill(null);
    const capacity = reader.capacityAt(state.stride);
    for (let first = 0; first < state.count; first += capacity) {
      reader.read(state, first, Math.min(capacity, state.count - first), selected);
      for (const [row, note] of this.made[1].notesOf(frame).entries()) notes[reader.indexes[row]] = note;
    }
    return notes;
  }
}
