// Makes a file's records, and their framing, from what `encode` made of their cells and from their lossless notes.

import { fromHex } from "../../encoding/charset.js";
import { advise, fail, faultsOf, type Warn } from "../../errors.js";
import { BATCH_BYTES, type Frame, type UsualFraming } from "../../framing/frames.js";
import { hasCounters } from "../../framing/recfm/counted.js";
import { contextOf, MAX_RECORD_BYTES } from "../../framing/recfm/recfm.js";
import { adviceFor, kindOf, type RecordFormat } from "../../framing/record-format.js";
import type { Node, Schema } from "../../layout/schema.js";
import { BatchMethods } from "../../records/methods.js";
import type { CellFault } from "../encode/cells.js";
import type { EncodedBatch } from "../encode/record-builder.js";
import { Encoded } from "./encoded.js";
import { type FramingNote, framingOf } from "./framing-notes.js";
import { bytesOf, lineSize, type Note, readNote, refuseNote } from "./note.js";
import { type PatchedRow, Patcher } from "./patch.js";

/** The rows of one type in a block. */
interface NotedPart {
  readonly notes?: readonly (string | null)[];
  /** Where each is in the block, if the block has several parts. */
  readonly rows?: readonly number[];
}

interface Row extends PatchedRow {
  readonly patcher: Patcher;
}

export interface Restored {
  /** The parts, with the faults that no note has mended, and one for each note that cannot be used. */
  readonly built: EncodedBatch[];
  /** The block's rows in order. Each frame is good until the next is asked for. */
  frames(): Generator<Frame>;
}

/** For the blocks of one file, in order. */
export class Restorer {
  private readonly patchers = new Map<Schema, { readonly columns: readonly Node[]; readonly patcher: Patcher }>();
  private room = new Uint8Array(0);
  private usual?: UsualFraming;
  private notedTrailer?: Uint8Array;
  private hasWritten = false;

  /** A fixed format has its record length. `overlays` are those of all the types. */
  constructor(
    private readonly format: RecordFormat,
    private readonly warn: Warn,
    private readonly overlays: readonly Node[],
  ) {}

  /** For `FrameWriter.finish`. It goes last, even if rows have been added behind its own. */
  get trailer(): Uint8Array | undefined {
    const { trailerBytes = 0 } = this.format;
    if ((this.notedTrailer?.length ?? 0) >= trailerBytes) return this.notedTrailer;
    const cause = "but no note has one: the last record's row may have been dropped";
    return fail("INVALID_ARGUMENT", `the file is to end with a trailer of ${trailerBytes} bytes, ${cause}`);
  }

  private patcherFor({ spread: { schema }, placed }: EncodedBatch): Patcher {
    const columns = [...new Set(placed.leaves.map(({ leaf }) => leaf.node))];
    const last = this.patchers.get(schema);
    if (last?.columns.length === columns.length && columns.every((node, at) => node === last.columns[at]))
      return last.patcher;
    // A group that is null in every row of JSON Lines gives no column, but the notes were made with it.
    const patcher = new Patcher(schema, [...columns, ...this.overlays.filter((node) => schema.nodes.includes(node))]);
    this.patchers.set(schema, { columns, patcher });
    return patcher;
  }

  /** `start` is the number of the block's first row, from 0. */
  restore(parts: readonly NotedPart[], built: readonly EncodedBatch[], start: number): Restored {
    const rows: Row[] = [];
    const mended = built.map((batch, part): EncodedBatch => {
      const { count } = batch.spread;
      const encoded = new Encoded(batch);
      const patcher = this.patcherFor(batch);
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
      this.checkFraming(note, number);
      this.checkLength(note, encoded.state.schema, patcher.space);
      patcher.patch(note, encoded, index);
      if (note.framing?.usual) this.takeUsual(note.framing.usual);
      if (note.framing?.trailer !== undefined) this.notedTrailer = fromHex(note.framing.trailer);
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

  /** Any row may tell it, and it then holds for all that are not yet written. */
  private takeUsual(usual: UsualFraming): void {
    if (this.usual && (usual.mark !== this.usual.mark || usual.isPadded !== this.usual.isPadded))
      refuseNote("it is that of a file whose records end otherwise than those before it");
    if (!this.usual && this.hasWritten) {
      const message = "the first rows have no note that tells how the records end, and were given the default";
      this.warn({ code: "RECORD_FORMAT", message });
    }
    this.usual = usual;
  }

  private checkFraming({ recfm = "f", framing }: Note, number: number): void {
    if (framing && recfm !== kindOf(this.format))
      refuseNote(
        advise`it tells how the record was framed in another format; give ${adviceFor(recfm.slice(0, 20))}, as to decode`,
      );
    if (number > 0 && framing?.header !== undefined)
      refuseNote("it is that of a file's first record, so its row must come first");
  }

  /** Refuses bytes for which the records that are being written have no place. */
  private checkLength({ rest, excess, shortSize, recordLength }: Note, schema: Schema, space: number): void {
    const { recordLength: length = 0 } = this.format;
    const most = Math.max(MAX_RECORD_BYTES, length);
    if (Math.max(excess ?? 0, rest?.length ?? 0) > most) refuseNote(`it makes the record longer than ${most} bytes`);
    if (rest) bytesOf(rest.content, rest.length, space, "*REST");
    const isFixed = kindOf(this.format) === "f";
    if (isFixed && (excess ?? shortSize) !== undefined)
      refuseNote(
        advise`it tells the length of a variable record; give ${{ recfm: "v" }} or whichever format was given to decode`,
      );
    if (!rest || excess !== undefined) return;
    if (!isFixed) refuseNote(advise`it holds the end of a fixed record; give ${{ recfm: "f" }}, as to decode`);
    const noted = recordLength ?? (hasCounters(schema) ? undefined : schema.layout.length + rest.length);
    if (noted === undefined ? rest.length > length : noted !== length)
      refuseNote(
        advise`it holds the end of a record of another length; give ${{ recordLength: noted ?? null }}, as to decode`,
      );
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
      if (row.note?.framing) framings.set(slot, row.note.framing);
      sizes[slot] = this.store(row, bytes.subarray(slot * stride, (slot + 1) * stride));
    }
    const batch = new BatchMethods({ schema, kernel, bytes, stride, count }, start);
    const frame = { batch, ...framingOf(framings, count, contextOf(schema, this.format), this.usual) };
    this.hasWritten = true;
    return kindOf(this.format) === "f" ? frame : { ...frame, sizes };
  }

  /** Closes a record up into a slot of spaces, and returns its size. */
  private store(row: Row, slot: Uint8Array): number {
    const { encoded, patcher, index, note } = row;
    const { spreader, space } = patcher;
    const { rest, excess, shortSize = Number.POSITIVE_INFINITY } = note ?? {};
    const start = index * encoded.state.stride;
    const used = spreader.closeUp(encoded.recordAt(start), slot).stored;
    const kind = kindOf(this.format);
    let size = kind === "lines" ? lineSize(slot, used, space, this.usual?.isPadded) : used;
    if (kind === "f") size = slot.length;
    else if (excess !== undefined) size = used + excess;
    else if (shortSize < used && !patcher.hasValuesPast(slot, shortSize, row, kind === "lines")) size = shortSize;
    const kept = rest ? Math.min(rest.length, size - used) : 0;
    if (rest && kept > 0) slot.set(bytesOf(rest.content, rest.length, space, "*REST").subarray(-kept), size - kept);
    return size;
  }
}
