// Gives the rows of a decoded block their lossless notes. Only those that are in doubt are encoded again and compared.

import { Locator } from "../../batch/locator.js";
import type { BatchState } from "../../batch/state.js";
import type { BlockReader } from "../../columns/block-reader.js";
import { advise, fail, ignoreWarning } from "../../errors.js";
import { MAX_ROW_BYTES } from "../../formats/text/line-reader.js";
import { stateOf } from "../../framing/batch-views.js";
import type { Frame, FrameOptions } from "../../framing/frames.js";
import { hasCounters } from "../../framing/recfm/counted.js";
import { contextOf } from "../../framing/recfm/recfm.js";
import { kindOf } from "../../framing/record-format.js";
import { kernelsFor } from "../../kernel/backend.js";
import { FRAMING_KERNELS } from "../../kernel/framing.js";
import { bitmapLength } from "../../kernel/operands.js";
import { Cells } from "./cells.js";
import { Describer } from "./describer.js";
import { type FramingNote, framingNotes } from "./framing-notes.js";
import { type Note, noteText } from "./note.js";
import { Screen } from "./screen.js";

/** What is worked out once for a frame. */
interface Surroundings {
  readonly frame: Frame;
  readonly state: BatchState;
  readonly framings: ReadonlyMap<number, FramingNote>;
  /** 1 for each record whose size is not the usual one, or that has more than spaces behind the bytes in use. */
  readonly oddEnds: Uint8Array;
  /** A bitmap, for the records of a block that get the exact look. */
  readonly looked: Uint8Array;
}

/** The rest is for the row's other cells. */
const MOST_TEXT_NOTE_BYTES = MAX_ROW_BYTES - 1024 * 1024;

/** For the records of one type. */
export class NoteTaker {
  private readonly cells: Cells;
  private screen?: Screen;
  private describer?: Describer;
  private last?: Surroundings;

  /** `reader` reads the cells that are written. With `isFiltered`, any row may be the first. */
  constructor(
    private readonly reader: BlockReader,
    private readonly format: FrameOptions,
    private readonly isFiltered: boolean,
  ) {
    const leaves = reader.sources.flatMap(({ leaf }) => leaf?.node ?? []);
    this.cells = new Cells(reader.schema, leaves);
  }

  /** One for each row of the block that the reader has just read from the frame. */
  notesOf(frame: Frame): (string | null)[] {
    const { reader, cells, format } = this;
    const { indexes, rows } = reader;
    if (this.last?.frame !== frame) this.last = this.survey(frame);
    const { state, framings, oddEnds, looked } = this.last;
    this.screen ??= new Screen(reader, cells, state.kernel.backend);
    const doubts = this.screen.doubtfulRows(state);
    const notes = new Array<string | null>(rows.count).fill(null);
    const doubtful: number[] = [];
    for (let row = 0; row < rows.count; row++) {
      const index = indexes[row];
      if (doubts[row] | oddEnds[index]) {
        doubtful.push(row);
        looked[index >> 3] |= 1 << (index & 7);
      } else if (framings.size > 0 && framings.has(index)) notes[row] = this.textOf({ fields: [], fillers: [] }, index);
    }
    if (doubtful.length === 0) return notes;
    this.describer ??= new Describer(reader, cells, format, state.kernel);
    const [first, last] = [indexes[doubtful[0]], indexes[doubtful[doubtful.length - 1]]];
    this.describer.describe(frame, state, { first, count: last - first + 1, selected: looked }, (note, at) => {
      notes[doubtful[at]] = this.textOf(note, indexes[doubtful[at]]);
    });
    looked.fill(0, first >> 3, (last >> 3) + 1);
    return notes;
  }

  private textOf(note: Note, index: number): string | null {
    const { frame, framings } = this.last as Surroundings;
    const text = noteText(
      { ...note, recfm: kindOf(this.format), framing: framings.get(index) },
      frame.batch.start + index,
    );
    if (text && text.length > MOST_TEXT_NOTE_BYTES && this.reader.settings.asText) {
      const size = `${text.length} bytes, more than the ${MOST_TEXT_NOTE_BYTES} that a row of text has room for`;
      const cure = advise`give ${{ format: "arrow" }} or ${{ format: "parquet" }}`;
      fail("LIMIT_EXCEEDED", advise`the lossless note would have ${size}; ${cure}`, {
        record: frame.batch.start + index,
      });
    }
    return text;
  }

  private survey(frame: Frame): Surroundings {
    const { schema } = this.reader;
    const state = { ...stateOf(frame.batch), schema, warn: ignoreWarning };
    const context = contextOf(schema, this.format);
    const { bytes, stride, count, kernel } = state;
    const oddEnds = new Uint8Array(count);
    const kind = kindOf(this.format);
    if (kind === "f" ? stride > schema.layout.length || hasCounters(schema) : kind !== "typed") {
      const used = new Locator({ ...state, lengths: undefined }).bytesInUse();
      const sizes = frame.sizes ?? new Uint32Array(count).fill(stride);
      const trimmed = kind === "f" || (kind === "lines" && !frame.usual?.isPadded) ? sizes.slice() : sizes;
      if (trimmed !== sizes)
        kernelsFor(FRAMING_KERNELS, kernel.backend).trimSizes(bytes, stride, context.space, trimmed);
      for (let index = 0; index < count; index++) {
        const usual = trimmed === sizes ? used[index] : Math.min(used[index], trimmed[index]);
        oddEnds[index] = Number(usual !== (kind === "f" ? trimmed : sizes)[index]);
      }
    }
    if (frame.usual?.isIndexed) {
      const message = "a Micro Focus indexed file cannot be written, so encode will not give it back";
      stateOf(frame.batch).warn({ code: "RECORD_FORMAT", message });
    }
    const framings = framingNotes(frame, context, this.isFiltered);
    return { frame, state, framings, oddEnds, looked: new Uint8Array(bitmapLength(count)) };
  }
}

/** For a frame with no records. */
export function warnOfUnnoted({ batch, header, trailer }: Frame): void {
  if (!header?.length && !trailer?.length) return;
  const message = "the data has no record, so no lossless note can hold its header or trailer";
  stateOf(batch).warn({ code: "RECORD_FORMAT", message });
}
