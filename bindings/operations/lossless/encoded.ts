// Records as `encode` makes them from cells alone, which both sides of --lossless start from.

import type { BatchState } from "../../batch/state.js";
import { isNullAt } from "../../columns/write/leaf-values.js";
import { type PlacedLeaf, positionAt } from "../../columns/write/placed-columns.js";
import { faultsOf } from "../../errors.js";
import { NOWHERE } from "../../kernel/columns/write/store.js";
import type { Node } from "../../layout/schema.js";
import type { CellFault } from "../encode/cells.js";
import type { EncodedBatch } from "../encode/record-builder.js";

interface Source {
  readonly column: PlacedLeaf;
  readonly number: number;
  readonly index: number;
}

/** The cells of a batch that have a value, by where their fields are in its bytes. */
interface Values {
  /** For the first byte of each, the number of its column from 1, and its index there. */
  readonly placed: Uint32Array;
  readonly indexes: Uint32Array;
  /** Those that start where another does, as RPG's subfields may. */
  readonly others: Map<number, Source[]>;
}

/** In place of the number of a column. */
export const NO_WRITER = 0;
const SPACE = 0x20;

/** As to `encode`, a blank is a null in all but text. */
function hasValue({ values, leaf }: PlacedLeaf, index: number): boolean {
  if (isNullAt(values, index)) return false;
  const { stored } = values;
  if (leaf.valueKind === "text" || stored?.kind !== "text") return true;
  for (let at = stored.starts[index]; at < stored.ends[index]; at++) if (stored.bytes[at] > SPACE) return true;
  return false;
}

export class Encoded {
  /** With every table at its greatest size. */
  readonly state: BatchState;
  /** By the index of their record. */
  readonly faults = new Map<number, CellFault[]>();
  private found?: Values;

  constructor(private readonly batch: EncodedBatch) {
    this.state = batch.spread;
    for (const fault of batch.faults) if (!this.faults.get(fault.row)?.push(fault)) this.faults.set(fault.row, [fault]);
  }

  /** The record that starts at `start` in the batch's bytes. */
  recordAt(start: number): Uint8Array {
    return this.state.bytes.subarray(start, start + this.state.schema.layout.length);
  }

  /** For each byte of that record, the number of the last column that wrote a value there. */
  writersAt(start: number): Uint32Array {
    const { placed, others } = this.values();
    const writers = new Uint32Array(this.state.schema.layout.length);
    const add = (offset: number, number: number): void => {
      const end = offset + this.batch.placed.leaves[number - 1].leaf.storage.descriptor.length;
      for (let at = offset; at < end; at++) if (writers[at] < number) writers[at] = number;
    };
    for (let offset = 0; offset < writers.length; offset++) {
      if (placed[start + offset] === NO_WRITER) continue;
      add(offset, placed[start + offset]);
      for (const { number } of others.get(start + offset) ?? []) add(offset, number);
    }
    return writers;
  }

  /** NO_WRITER for a cell that is null, or that the input does not have. */
  writerOf(node: Node, at: number): number {
    return this.sourceOf(node, at)?.number ?? NO_WRITER;
  }

  /** The cell as the input has it. Nothing for a null, or for what cannot be read. */
  textAt(node: Node, at: number): string | undefined {
    const source = this.sourceOf(node, at);
    try {
      return source && String(source.column.values.valueAt(source.index));
    } catch (error) {
      faultsOf(error);
      return undefined;
    }
  }

  private sourceOf(node: Node, at: number): Source | undefined {
    const { placed, indexes, others } = this.values();
    if (placed[at] === NO_WRITER) return undefined;
    const column = this.batch.placed.leaves[placed[at] - 1];
    if (column.leaf.node === node) return { column, number: placed[at], index: indexes[at] };
    return others.get(at)?.find((other) => other.column.leaf.node === node);
  }

  /** Most batches have no notes, and never ask. */
  private values(): Values {
    if (this.found) return this.found;
    const { length } = this.state.bytes;
    this.found = { placed: new Uint32Array(length), indexes: new Uint32Array(length), others: new Map() };
    for (const [index, column] of this.batch.placed.leaves.entries()) this.addValues(column, index + 1, this.found);
    return this.found;
  }

  private addValues(column: PlacedLeaf, number: number, { placed, indexes, others }: Values): void {
    const { offset } = column.leaf;
    for (let index = 0; index < column.count; index++) {
      const position = positionAt(column, this.state.stride, index);
      if (position === NOWHERE || !hasValue(column, index)) continue;
      const start = position + offset;
      if (placed[start] !== NO_WRITER) others.set(start, [...(others.get(start) ?? []), { column, number, index }]);
      else {
        placed[start] = number;
        indexes[start] = index;
      }
    }
  }
}
