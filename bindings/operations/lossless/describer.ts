// The exact look at some records: it encodes their columns again in memory, and names the bytes that differ.

import type { BatchState } from "../../batch/state.js";
import { BlockReader } from "../../columns/block-reader.js";
import { StructBuilder } from "../../columns/column-builder.js";
import { Spreader, shrinkingTables } from "../../columns/spread.js";
import { byteOf } from "../../encoding/code-page.js";
import type { Frame } from "../../framing/frames.js";
import { kindOf, type ReadFormat } from "../../framing/record-format.js";
import { allocateBytes } from "../../kernel/backend.js";
import type { Kernel } from "../../kernel/kernel.js";
import { RecordBuilder } from "../encode/record-builder.js";
import type { Cells } from "./cells.js";
import { Encoded, NO_WRITER } from "./encoded.js";
import { contentOf, lineSize, type Note } from "./note.js";

function differ(left: Uint8Array, right: Uint8Array, start: number, end: number): boolean {
  for (let at = start; at < end; at++) if (left[at] !== right[at]) return true;
  return false;
}

/** The selected ones of `count` records from `first`. */
interface Choice {
  readonly first: number;
  readonly count: number;
  readonly selected: Uint8Array;
}

/** For the records of one layout. */
export class Describer {
  private readonly reader: BlockReader;
  private readonly columns: StructBuilder;
  private readonly builder: RecordBuilder;
  private readonly spreader: Spreader;
  private readonly space: number;
  private readonly wide: Uint8Array;
  private readonly scratch: Uint8Array;

  /** `decoding` reads the cells that are written. */
  constructor(
    decoding: BlockReader,
    private readonly cells: Cells,
    private readonly format: ReadFormat,
    kernel: Kernel,
  ) {
    const { schema, settings } = decoding;
    const { length } = schema.layout;
    this.reader = new BlockReader(schema, kernel.backend, cells.plan, { ...settings, asText: false });
    this.columns = new StructBuilder(this.reader.columns);
    const take = (size: number): Uint8Array => allocateBytes(size, kernel.backend === "js" ? "js" : "auto").bytes;
    this.builder = new RecordBuilder(schema, length, this.reader.rows.capacity, { kernel, take });
    this.spreader = new Spreader(schema, shrinkingTables(schema));
    this.space = byteOf(schema.rules.page, " ");
    this.wide = new Uint8Array(length);
    this.scratch = new Uint8Array(length);
  }

  /** Gives `take` each record's note, without its framing, and its place among those chosen. */
  describe(frame: Frame, state: BatchState, chosen: Choice, take: (note: Note, at: number) => void): void {
    const { reader, columns } = this;
    const { bytes, stride, lengths } = state;
    const capacity = reader.capacityAt(stride);
    const end = chosen.first + chosen.count;
    for (let first = chosen.first, done = 0; first < end; first += capacity) {
      reader.read(state, first, Math.min(capacity, end - first), chosen.selected);
      const { count } = reader.rows;
      if (count === 0) continue;
      columns.add(1);
      const encoded = new Encoded(this.builder.buildFrom(count, columns.finishMembers()));
      for (let row = 0; row < count; row++) {
        const index = reader.indexes[row];
        const record = bytes.subarray(index * stride, index * stride + (lengths?.[index] ?? stride));
        take(this.noteOf(record, frame.sizes?.[index] ?? stride, frame, encoded, row), done++);
      }
    }
  }

  /** `bytes` has the spaces that a short line, or text that is read as padded, stands for. The file has `size` of them. */
  private noteOf(bytes: Uint8Array, size: number, frame: Frame, encoded: Encoded, row: number): Note {
    const { wide, spreader, space } = this;
    const recfm = kindOf(this.format);
    const note: Note = { fields: [], fillers: [] };
    // What the record lacks is taken as it was encoded, so that only what it has can differ.
    const made = encoded.recordAt(row * wide.length);
    wide.set(made);
    const reach = spreader.spread(bytes, wide);
    const isWhole = reach.stored < bytes.length || reach.spread === wide.length;
    if (
      !isWhole ||
      encoded.faults.has(row) ||
      differ(wide, made, 0, reach.spread) ||
      this.cells.hiddenCounterBytes.length > 0
    )
      this.addDifferences(note, encoded, row, reach.spread);
    const used = isWhole ? reach.stored : spreader.closeUp(wide, this.scratch).stored;
    const rest = size > used ? bytes.subarray(used, size) : undefined;
    if (rest?.some((byte) => byte !== space)) {
      note.rest = { length: rest.length, content: contentOf(rest, space) };
      if (recfm === "f" && size > wide.length && this.cells.counters.size > 0) note.recordLength = size;
    }
    const usualSize = recfm === "lines" ? lineSize(bytes, used, space, frame.usual?.isPadded) : used;
    if (recfm === "f" || recfm === "typed" || size === usualSize) return note;
    return size < used ? { ...note, shortSize: size } : { ...note, excess: size - used };
  }

  /** `reach` is where the record ends in the layout. */
  private addDifferences(note: Note, encoded: Encoded, row: number, reach: number): void {
    const { wide, cells, space } = this;
    const start = row * wide.length;
    const made = encoded.recordAt(start);
    const isCell = this.scratch.fill(0);
    // A field that was refused must be named whatever its bytes. So must a counter with no column, which CSV can only guess.
    for (const { at } of encoded.faults.get(row) ?? []) made[at - start] = ~wide[at - start];
    for (const at of cells.hiddenCounterBytes) made[at] = ~wide[at];
    const writers = cells.hasSharedBytes ? encoded.writersAt(start) : undefined;
    cells.each(wide, (leaf, offset, subscripts) => {
      const end = offset + leaf.storage.descriptor.length;
      isCell.fill(1, offset, end);
      // A null for a field that the record ends in is named too, so that a value in its place is known for an edit.
      const isCut = offset < reach && reach < end;
      const differs = differ(wide, made, offset, end);
      if (!differs && !isCut) return;
      const isNull = encoded.writerOf(leaf.node, start + offset) === NO_WRITER;
      // A null restores only the bytes that no other cell has.
      const isOwn = (at: number): boolean =>
        writers?.[offset + at] === NO_WRITER && wide[offset + at] !== made[offset + at];
      if (isNull ? writers && !isCut && !wide.subarray(offset, end).some((_, at) => isOwn(at)) : !differs) return;
      note.fields.push({
        name: cells.nameOf(leaf, subscripts),
        content: contentOf(wide.subarray(offset, end), space),
        isNull,
      });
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
