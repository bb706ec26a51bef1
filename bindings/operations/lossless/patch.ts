// Puts a note's bytes into the record that its cells gave, wherever no cell has been edited.

import { Spreader, shrinkingTables } from "../../columns/spread.js";
import { byteOf } from "../../encoding/code-page.js";
import { currentSize } from "../../items/storage.js";
import type { Node, Schema } from "../../layout/schema.js";
import type { CellFault } from "../encode/cells.js";
import { type Cell, Cells } from "./cells.js";
import { type Encoded, NO_WRITER } from "./encoded.js";
import { bytesOf, type FieldEntry, type FillerEntry, type Note, refuseNote } from "./note.js";
import { isValueOf, textOf } from "./same-value.js";

/** One record of a batch, with its tables at their greatest size. */
interface Subject {
  readonly encoded: Encoded;
  /** Where it is in the batch's bytes. */
  readonly start: number;
  readonly wide: Uint8Array;
  readonly writers: Uint32Array;
  readonly faults: readonly CellFault[];
  readonly mended: Set<CellFault>;
}

/** One record of a batch, and its note if that could be used. */
export interface PatchedRow {
  readonly encoded: Encoded;
  readonly index: number;
  readonly note?: Note;
}

/** For the records of one layout. */
export class Patcher {
  readonly spreader: Spreader;
  readonly space: number;
  private readonly cells: Cells;
  private readonly isCell: Uint8Array;

  /** `columns` are the leaves that the input has. */
  constructor(schema: Schema, columns: readonly Node[]) {
    this.cells = new Cells(schema, columns);
    this.spreader = new Spreader(schema, shrinkingTables(schema));
    this.space = byteOf(schema.rules.page, " ");
    this.isCell = new Uint8Array(schema.layout.length);
  }

  /** Also takes the faults that it mends from the record's. */
  patch({ fields, fillers }: Note, encoded: Encoded, index: number): void {
    if (fields.length + fillers.length === 0) return;
    const start = index * encoded.state.stride;
    const faults = encoded.faults.get(index) ?? [];
    const wide = encoded.recordAt(start);
    const subject: Subject = { encoded, start, wide, writers: encoded.writersAt(start), faults, mended: new Set() };
    const counted = this.cells.counterBytes.map((at) => wide[at]);
    for (const entry of fields) this.putField(entry, this.cells.named(entry.name), subject);
    this.keepValuesInUse(counted, subject);
    if (fillers.length > 0) {
      this.putFillers(fillers, subject);
      this.keepValuesInUse(counted, subject);
    }
    if (subject.mended.size === 0) return;
    const standing = faults.filter((fault) => !subject.mended.has(fault));
    encoded.faults.set(index, standing);
  }

  /**
   * Whether a value lies behind the first `size` bytes of the record as it is stored. Spaces that text is padded with do
   * not count, unless the field was null; in a line, `isPadded`, none do.
   */
  hasValuesPast(stored: Uint8Array, size: number, { encoded, index, note }: PatchedRow, isPadded: boolean): boolean {
    const start = index * encoded.state.stride;
    const wide = encoded.recordAt(start);
    const { spread } = this.spreader.spread(stored.subarray(0, size), wide);
    const wasNull = new Set(note?.fields.flatMap(({ name, isNull }) => (isNull ? name : [])));
    let isFound = false;
    this.cells.each(wide, (leaf, offset, subscripts) => {
      const { storage, node } = leaf;
      const end = offset + (storage.prefix ? storage.prefix + (currentSize(storage, wide, offset) ?? 0) : storage.size);
      if (isFound || end <= spread || encoded.writerOf(node, start + offset) === NO_WRITER) return;
      const isNew = offset >= spread || storage.prefix > 0 || wasNull.has(this.cells.nameOf(leaf, subscripts));
      isFound =
        (isNew && !isPadded) || wide.subarray(Math.max(offset, spread), end).some((byte) => byte !== this.space);
    });
    return isFound;
  }

  private isUnedited(bytes: Uint8Array, { leaf, offset }: Cell, { encoded, start, wide, faults }: Subject): boolean {
    const wasStored = !faults.some(({ cell, at }) => cell && at === start + offset);
    // What was stored tells where a cell spells its value in another way, and where a list has set its counter.
    if (wasStored && isValueOf(textOf(leaf, wide, offset), leaf, bytes)) return true;
    if (wasStored && this.cells.counters.has(leaf.node)) return false;
    return isValueOf(encoded.textAt(leaf.node, start + offset), leaf, bytes);
  }

  /** Where fields overlap, as RPG's may, each byte is restored by the cell that wrote it last. */
  private putField(entry: FieldEntry, cell: Cell, subject: Subject): void {
    const { encoded, start, wide, writers, faults, mended } = subject;
    const { leaf, offset } = cell;
    const bytes = bytesOf(entry.content, leaf.storage.descriptor.length, this.space, entry.name);
    const writer = encoded.writerOf(leaf.node, start + offset);
    if (entry.isNull !== (writer === NO_WRITER)) return;
    if (!entry.isNull && !this.isUnedited(this.cells.inUse(bytes, cell, wide), cell, subject)) return;
    for (let at = 0; at < bytes.length; at++) if (writers[offset + at] === writer) wide[offset + at] = bytes[at];
    for (const fault of faults)
      if (fault.cell && fault.node === leaf.node && fault.at === start + offset) mended.add(fault);
    this.mendCounters(subject, offset, bytes.length);
  }

  /** An element that has been added since, or a column for an item that redefines FILLER, keeps its bytes. */
  private putFillers(fillers: readonly FillerEntry[], subject: Subject): void {
    const { wide, writers } = subject;
    const isCell = this.findCells(wide);
    for (const { offset, length, content } of fillers) {
      if (offset + length > wide.length) refuseNote(`FILLER(${offset + 1}:${length}) is not within the layout`);
      const bytes = bytesOf(content, length, this.space, "FILLER");
      for (let at = offset; at < offset + length; at++) {
        if (!isCell[at] && writers[at] === NO_WRITER) wide[at] = bytes[at - offset];
      }
      this.mendCounters(subject, offset, length);
    }
  }

  /** A counter among bytes that are as they were is no fault, whatever it holds, unless an element has a value. */
  private mendCounters(subject: Subject, offset: number, length: number): void {
    for (const fault of subject.faults) {
      const at = fault.at - subject.start;
      const isCounter = !fault.cell && this.cells.counters.has(fault.node);
      if (isCounter && at >= offset && at < offset + length && !this.hidesValues(subject)) subject.mended.add(fault);
    }
  }

  /** Counters that would hide elements which have been added get back the bytes that `encode` gave them. */
  private keepValuesInUse(counted: readonly number[], subject: Subject): void {
    const { counterBytes } = this.cells;
    const { wide } = subject;
    if (counterBytes.every((at, index) => wide[at] === counted[index]) || !this.hidesValues(subject)) return;
    for (const [index, at] of counterBytes.entries()) wide[at] = counted[index];
  }

  private hidesValues({ wide, writers }: Subject): boolean {
    const { spread } = this.spreader.closeUp(wide, this.isCell);
    const isCell = this.findCells(wide);
    return writers.some((writer, at) => writer !== NO_WRITER && (at >= spread || !isCell[at]));
  }

  /** 1 for each byte of a cell that the record has by its counters. */
  private findCells(wide: Uint8Array): Uint8Array {
    const isCell = this.isCell.fill(0);
    this.cells.each(wide, ({ storage }, offset) => isCell.fill(1, offset, offset + storage.descriptor.length));
    return isCell;
  }
}
