// Puts a note's bytes into the record that its cells gave, wherever no cell has been edited.

import { byteOf } from "../../encoding/code-page.js";
import type { Schema } from "../../layout/schema.js";
import type { CellFault } from "../encode/record-builder.js";
import { type Cell, Cells } from "./cells.js";
import { type Encoded, NO_WRITER } from "./encoded.js";
import { bytesOf, type FieldEntry, type FillerEntry, type Note, refuseNote } from "./note.js";
import { isValueOf, textOf } from "./same-value.js";
import { Spreader } from "./spread.js";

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

/** For the records of one layout. */
export class Patcher {
  readonly spreader: Spreader;
  readonly space: number;
  private readonly cells: Cells;
  private readonly isCell: Uint8Array;

  constructor(schema: Schema) {
    this.cells = new Cells(schema);
    this.spreader = new Spreader(schema);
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

  /** Whether any value, other than spaces, lies behind the first `size` bytes of the record as it is stored. */
  hasValuesPast(stored: Uint8Array, size: number, encoded: Encoded, start: number): boolean {
    const wide = encoded.recordAt(start);
    const writers = encoded.writersAt(start);
    const { spread } = this.spreader.spread(stored.subarray(0, size), wide);
    for (let at = spread; at < wide.length; at++) if (writers[at] !== NO_WRITER && wide[at] !== this.space) return true;
    return false;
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
    if (!entry.isNull && !this.isUnedited(bytes, cell, subject)) return;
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
    const { spread } = this.spreader.gather(wide, this.isCell);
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
