// Takes the lossless notes of records: it encodes their columns again in memory, and names the bytes that differ.

import type { BatchState } from "../../batch/state.js";
import { BlockReader } from "../../columns/block-reader.js";
import type { ReadSettings } from "../../columns/leaf-column.js";
import { readWith } from "../../columns/read.js";
import { byteOf } from "../../encoding/code-page.js";
import { ignoreWarning } from "../../errors.js";
import { stateOf } from "../../framing/batch-views.js";
import type { Frame } from "../../framing/frames.js";
import { type FramingNote, framingNotes } from "../../framing/framing-notes.js";
import { kindOf, type ReadFormat } from "../../framing/record-format.js";
import { allocateBytes } from "../../kernel/backend.js";
import { hasBit } from "../../kernel/operands.js";
import type { Schema } from "../../layout/schema.js";
import { BatchMethods } from "../../records/methods.js";
import { RecordBuilder } from "../encode/record-builder.js";
import { Cells } from "./cells.js";
import { Encoded, NO_WRITER } from "./encoded.js";
import { contentOf, type Note, noteText } from "./note.js";
import { lineSize, Spreader } from "./spread.js";

function differ(left: Uint8Array, right: Uint8Array, start: number, end: number): boolean {
  for (let at = start; at < end; at++) if (left[at] !== right[at]) return true;
  return false;
}

/** A record of a file. */
interface Stored {
  /** With the spaces that a short line, or text that is read as padded, stands for. */
  readonly bytes: Uint8Array;
  /** The bytes that it has in the file. */
  readonly size: number;
  readonly framing?: FramingNote;
  /** The file's lines keep their trailing spaces. */
  readonly isPadded?: boolean;
}

/** For the records of one layout. */
export class NoteTaker {
  private readonly cells: Cells;
  private readonly spreader: Spreader;
  private readonly space: number;
  private readonly wide: Uint8Array;
  private readonly scratch: Uint8Array;
  private reader?: BlockReader;
  private building?: { readonly builder: RecordBuilder; readonly capacity: number };

  /** `settings` are those with which the cells are written. */
  constructor(
    private readonly schema: Schema,
    private readonly format: ReadFormat,
    private readonly settings: ReadSettings,
  ) {
    this.cells = new Cells(schema);
    this.spreader = new Spreader(schema);
    this.space = byteOf(schema.rules.page, " ");
    this.wide = new Uint8Array(schema.layout.length);
    this.scratch = new Uint8Array(schema.layout.length);
  }

  /** One for each record of the frame; null for those that are not selected. */
  notesOf(frame: Frame, selected?: Uint8Array): (string | null)[] {
    const state = { ...stateOf(frame.batch), schema: this.schema, warn: ignoreWarning };
    const { bytes, stride, count, lengths } = state;
    const encoded = this.encodedAgain(state);
    const framings = framingNotes({ ...frame, batch: new BatchMethods(state) }, this.format);
    const notes = new Array<string | null>(count).fill(null);
    for (let index = 0; index < count; index++) {
      if (selected && !hasBit(selected, index)) continue;
      const record = bytes.subarray(index * stride, index * stride + (lengths?.[index] ?? stride));
      const size = frame.sizes?.[index] ?? stride;
      const stored = { bytes: record, size, framing: framings.get(index), isPadded: frame.usual?.isPadded };
      notes[index] = noteText(this.noteOf(stored, encoded, index));
    }
    return notes;
  }

  private encodedAgain(state: BatchState): Encoded {
    const { schema, count, kernel } = state;
    this.reader ??= new BlockReader(schema, kernel.backend, this.cells.plan, { ...this.settings, asText: false });
    if (!this.building || count > this.building.capacity) {
      const take = (size: number): Uint8Array => allocateBytes(size, kernel.backend === "js" ? "js" : "auto").bytes;
      this.building = {
        builder: new RecordBuilder(schema, schema.layout.length, count, { kernel, take }),
        capacity: count,
      };
    }
    return new Encoded(this.building.builder.buildFrom(count, readWith(state, this.reader)));
  }

  private noteOf({ bytes, size, framing, isPadded }: Stored, encoded: Encoded, index: number): Note {
    const { wide, spreader, space } = this;
    const recfm = kindOf(this.format);
    const note: Note = { fields: [], fillers: [], recfm, framing };
    // What the record lacks is taken as it was encoded, so that only what it has can differ.
    const made = encoded.recordAt(index * wide.length);
    wide.set(made);
    const reach = spreader.spread(bytes, wide);
    if (encoded.faults.has(index) || differ(wide, made, 0, reach.spread)) this.addDifferences(note, encoded, index);
    const isWhole = reach.stored < bytes.length || reach.spread === wide.length;
    const used = isWhole ? reach.stored : spreader.gather(wide, this.scratch).stored;
    const rest = size > used ? bytes.subarray(used, size) : undefined;
    if (rest?.some((byte) => byte !== space)) note.rest = { length: rest.length, content: contentOf(rest, space) };
    const usualSize = recfm === "lines" ? lineSize(bytes, used, space, isPadded) : used;
    if (recfm === "f" || size === usualSize) return note;
    return size < used ? { ...note, shortSize: size } : { ...note, excess: size - used };
  }

  private addDifferences(note: Note, encoded: Encoded, index: number): void {
    const { wide, cells, space } = this;
    const start = index * wide.length;
    const made = encoded.recordAt(start);
    const isCell = this.scratch.fill(0);
    // A field that was refused must be named whatever its bytes. So must a counter with no column, which CSV can only guess.
    const refused = encoded.faults.get(index)?.map(({ at }) => at - start) ?? [];
    for (const at of [...refused, ...cells.hiddenCounterBytes]) made[at] = ~wide[at];
    cells.each(wide, (leaf, offset, subscripts) => {
      const end = offset + leaf.storage.descriptor.length;
      isCell.fill(1, offset, end);
      if (!differ(wide, made, offset, end)) return;
      const content = contentOf(wide.subarray(offset, end), space);
      const isNull = encoded.writerOf(leaf.node, start + offset) === NO_WRITER;
      note.fields.push({ name: cells.nameOf(leaf, subscripts), content, isNull });
    });
    for (let offset = isCell.indexOf(0); offset >= 0; ) {
      const next = isCell.indexOf(1, offset);
      const end = next < 0 ? wide.length : next;
      if (differ(wide, made, offset, end)) {
        note.fillers.push({ offset, length: end - offset, content: contentOf(wide.subarray(offset, end), space) });
      }
      offset = isCell.indexOf(0, end);
    }
  }
}

/** For a frame with no records. */
export function warnOfUnnoted({ batch, header, trailer }: Frame): void {
  if (!header?.length && !trailer?.length) return;
  const message = "the data has no record, so no lossless note can hold its header or trailer";
  stateOf(batch).warn({ code: "RECORD_FORMAT", message });
}
