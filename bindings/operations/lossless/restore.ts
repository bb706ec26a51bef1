// Makes a file's records, and their framing, from what `encode` made of their cells and from their lossless notes.

import { fromHex } from "../../encoding/charset.js";
import { faultsOf } from "../../errors.js";
import { BATCH_BYTES, type Frame } from "../../framing/frames.js";
import { type FramingNote, NoteFramer } from "../../framing/framing-notes.js";
import { MAX_RECORD_BYTES } from "../../framing/recfm/format.js";
import { kindOf, type RecordFormat } from "../../framing/record-format.js";
import type { Schema } from "../../layout/schema.js";
import { BatchMethods } from "../../records/methods.js";
import type { CellFault, EncodedBatch } from "../encode/record-builder.js";
import { Encoded } from "./encoded.js";
import { bytesOf, type Note, readNote, refuseNote } from "./note.js";
import { Patcher } from "./patch.js";
import { lineSize } from "./spread.js";

/** The rows of one type in a block. */
interface NotedPart {
  readonly notes?: readonly (string | null)[];
  /** Where each is in the block, if the block has several parts. */
  readonly rows?: readonly number[];
}

/** A record that has been patched. */
interface Row {
  readonly encoded: Encoded;
  readonly patcher: Patcher;
  readonly index: number;
  readonly note?: Note;
}

export interface Restored {
  /** The parts, with the faults that no note has mended, and one for each note that cannot be used. */
  readonly built: EncodedBatch[];
  /** The block's rows in order. Each frame is good until the next is asked for. */
  frames(): Generator<Frame>;
}

/** For the blocks of one file, in order. */
export class Restorer {
  /** For `FrameWriter.finish`. It goes last, even if rows have been added behind its own. */
  trailer: Uint8Array | undefined;
  private readonly patchers = new Map<Schema, Patcher>();
  private readonly framer: NoteFramer;
  private room = new Uint8Array(0);
  private isPadded = false;

  /** A fixed format has its record length. */
  constructor(private readonly format: RecordFormat) {
    this.framer = new NoteFramer(format);
  }

  /** `start` is the number of the block's first row, from 0. */
  restore(parts: readonly NotedPart[], built: readonly EncodedBatch[], start: number): Restored {
    const rows: Row[] = [];
    const mended = built.map((batch, part): EncodedBatch => {
      const { schema, count } = batch.spread;
      const encoded = new Encoded(batch);
      const patcher = this.patchers.get(schema) ?? new Patcher(schema);
      this.patchers.set(schema, patcher);
      for (let index = 0; index < count; index++) {
        const row = parts[part].rows?.[index] ?? index;
        const text = parts[part].notes?.[index];
        const note = text ? this.apply(text, { encoded, patcher, index }, start + row) : undefined;
        rows[row] = { encoded, patcher, index, note };
      }
      return { ...batch, faults: [...encoded.faults.values()].flat() };
    });
    return { built: mended, frames: () => this.frames(rows, start) };
  }

  private apply(text: string, { encoded, patcher, index }: Row, number: number): Note | undefined {
    try {
      const note = readNote(text);
      this.check(note, number, patcher.space);
      patcher.patch(note, encoded, index);
      if (note.framing?.usual) this.isPadded = note.framing.usual.isPadded === true;
      if (note.framing?.trailer !== undefined) this.trailer = fromHex(note.framing.trailer);
      return note;
    } catch (error) {
      const { schema, stride } = encoded.state;
      const fault: CellFault = {
        row: index,
        node: schema.root,
        at: index * stride,
        subscripts: [],
        fault: faultsOf(error)[0],
      };
      encoded.faults.set(index, [fault]);
      return undefined;
    }
  }

  private check({ recfm, framing, rest, excess = 0 }: Note, number: number, space: number): void {
    if (framing && recfm !== kindOf(this.format)) {
      const flag = recfm === "length-field" ? "--length-field" : `--recfm ${recfm}`;
      refuseNote(`it tells how the record was framed in another format; give ${flag}, as to decode`);
    }
    if (number > 0 && (framing?.header ?? framing?.usual) !== undefined) {
      refuseNote("it is that of a file's first record, so its row must come first");
    }
    const most = Math.max(MAX_RECORD_BYTES, this.format.recordLength ?? 0);
    if (Math.max(excess, rest?.length ?? 0) > most) refuseNote(`it makes the record longer than ${most} bytes`);
    if (rest) bytesOf(rest.content, rest.length, space, "*REST");
  }

  private slotBytes({ encoded, note }: Row): number {
    if (kindOf(this.format) === "f") return this.format.recordLength as number;
    return encoded.state.schema.layout.length + (note?.excess ?? 0);
  }

  /** In runs, so that one long record does not make a whole block's slots long. */
  private *frames(rows: readonly Row[], start: number): Generator<Frame> {
    for (let first = 0, end = 0; first < rows.length; first = end) {
      let stride = 0;
      for (; end < rows.length; end++) {
        const wider = Math.max(stride, this.slotBytes(rows[end]));
        if (end > first && (end - first + 1) * wider > BATCH_BYTES) break;
        stride = wider;
      }
      yield this.frameOf(rows.slice(first, end), stride, start + first);
    }
  }

  private frameOf(rows: readonly Row[], stride: number, start: number): Frame {
    const { schema, kernel } = rows[0].encoded.state;
    const count = rows.length;
    if (count * stride > this.room.length) this.room = new Uint8Array(count * stride);
    const bytes = this.room.subarray(0, count * stride).fill(rows[0].patcher.space);
    const framings = new Map<number, FramingNote>();
    const sizes = new Uint32Array(count);
    for (const [slot, row] of rows.entries()) {
      if (row.note?.framing) framings.set(slot, { ...row.note.framing, trailer: undefined });
      sizes[slot] = this.store(row, bytes.subarray(slot * stride, (slot + 1) * stride));
    }
    const frame = this.framer.frame(new BatchMethods({ schema, kernel, bytes, stride, count }, start), framings);
    return kindOf(this.format) === "f" ? frame : { ...frame, sizes };
  }

  /** Closes a record up into a slot of spaces, and returns its size. */
  private store({ encoded, patcher, index, note }: Row, slot: Uint8Array): number {
    const { spreader, space } = patcher;
    const { rest, excess, shortSize = Number.POSITIVE_INFINITY } = note ?? {};
    const start = index * encoded.state.stride;
    const used = spreader.gather(encoded.recordAt(start), slot).stored;
    const kind = kindOf(this.format);
    let size = kind === "lines" ? lineSize(slot, used, space, this.isPadded) : used;
    if (kind === "f") size = slot.length;
    else if (excess !== undefined) size = used + excess;
    else if (shortSize < used && !patcher.hasValuesPast(slot, shortSize, encoded, start)) size = shortSize;
    const kept = rest ? Math.min(rest.length, size - used) : 0;
    if (rest && kept > 0) slot.set(bytesOf(rest.content, rest.length, space, "*REST").subarray(-kept), size - kept);
    return size;
  }
}
