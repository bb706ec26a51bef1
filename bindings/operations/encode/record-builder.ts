// Builds a block of records of one layout from columns, and collects every value that would not go in.

import type { BatchState } from "../../batch/state.js";
import type { ArrowColumns } from "../../columns/arrow-column.js";
import { settleCounters } from "../../columns/write/counters.js";
import { type PlacedColumns, type PlacedLeaf, placeColumns, subscriptsAt } from "../../columns/write/placed-columns.js";
import { closeUp, movesItems } from "../../columns/write/spread.js";
import { storeColumns } from "../../columns/write/store-columns.js";
import type { LeafValue } from "../../columns/write/store-value.js";
import { type Diagnostic, faultsOf, ignoreWarning, type Warn } from "../../errors.js";
import type { Kernel } from "../../kernel/kernel.js";
import type { Node, Schema } from "../../layout/schema.js";
import { storeCut, storeExactly } from "./fitting.js";
import { initialRecord } from "./initial-record.js";
import type { InputOptions } from "./options.js";
import { spelledValue } from "./spelling.js";

/** A value that was not stored as it is. Its field has its initial bytes, unless it was cut. */
export interface CellFault {
  readonly row: number;
  readonly node: Node;
  /** Where its field is in the spread records. */
  readonly at: number;
  readonly subscripts: readonly number[];
  /** As plain text, such as -123.45. Nothing for a list, for a counter at odds with its table, and for unreadable text. */
  readonly value?: string;
  readonly fault: Diagnostic;
  readonly isCut?: boolean;
  /** Which value it is. Nothing if the fault is in a list's length or in a counter, which no null can mend. */
  readonly cell?: { readonly column: PlacedLeaf; readonly index: number };
}

export interface EncodedBatch {
  /** The records with every table full. Good until the builder is next used. */
  readonly spread: BatchState;
  /** What they were built from. */
  readonly placed: PlacedColumns;
  /** In no order. */
  readonly faults: CellFault[];
}

/** What a builder needs of a `Workspace`. */
export interface Memory {
  readonly kernel: Kernel;
  take(size: number): Uint8Array;
}

/** Spreadsheets and many CSV writers have no other way to say that a number or a date is missing. */
function isBlank(value: LeafValue, { leaf }: PlacedLeaf): boolean {
  return leaf.valueKind !== "text" && typeof value === "string" && value.trim() === "";
}

export class RecordBuilder {
  private readonly initial: Uint8Array;
  private readonly spread: Uint8Array;
  /** Only where items move up behind a variable table. */
  private readonly stored?: Uint8Array;

  constructor(
    readonly schema: Schema,
    readonly stride: number,
    capacity: number,
    private readonly memory: Memory,
    private readonly options: Pick<InputOptions, "nullAs" | "onInvalid"> = {},
    private readonly warn: Warn = ignoreWarning,
  ) {
    this.initial = initialRecord(schema, stride, options.nullAs ?? []);
    this.spread = memory.take(capacity * stride);
    this.stored = movesItems(schema) ? memory.take(capacity * stride) : undefined;
  }

  build(count: number, placed: PlacedColumns): EncodedBatch {
    const spread = this.initialized(this.spread, count);
    const faults: CellFault[] = [];
    storeColumns(spread, placed.leaves, (column, index, at) => {
      const fault = this.settle(column, index, at);
      if (fault) faults.push(fault);
    });
    settleCounters(spread, placed, true, (node, at, fault) => {
      const isCut = fault.code === "TRUNCATED" && this.options.onInvalid === "cut";
      const place = this.placeOf(node, at);
      faults.push({
        ...place,
        subscripts: node.field.occurs ? place.subscripts.slice(0, -1) : place.subscripts,
        fault,
        isCut,
      });
    });
    return { spread, placed, faults };
  }

  /** The records as they are stored, with the items behind each variable table moved up. */
  closedUp(spread: BatchState): BatchState {
    if (!this.stored) return spread;
    const stored = this.initialized(this.stored, spread.count);
    closeUp(spread, stored);
    return stored;
  }

  /** The same from columns as `writeColumns` takes them. */
  buildFrom(count: number, columns: ArrowColumns): EncodedBatch {
    return this.build(count, placeColumns(this.schema, this.stride, count, Object.entries(columns)));
  }

  private initialized(slots: Uint8Array, count: number): BatchState {
    const { schema, stride, warn } = this;
    const { kernel } = this.memory;
    const bytes = slots.subarray(0, count * stride);
    if (count > 0) kernel.replicate(bytes, 0, bytes.length, this.initial);
    return { schema, kernel, bytes, stride, count, warn };
  }

  private placeOf(node: Node, at: number): Pick<CellFault, "row" | "node" | "at" | "subscripts"> {
    const subscripts = subscriptsAt(node, (at % this.stride) - node.field.offset);
    return { row: Math.floor(at / this.stride), node, at, subscripts };
  }

  private settle(column: PlacedLeaf, index: number, at: number): CellFault | undefined {
    const { node, storage } = column.leaf;
    let value: LeafValue | undefined;
    let fault: Diagnostic | undefined;
    try {
      value = column.values.valueAt(index);
      if (typeof value === "string") value = spelledValue(value, column.leaf);
      fault = isBlank(value, column) ? undefined : storeExactly(value, storage, this.spread, at);
    } catch (error) {
      [fault] = faultsOf(error);
    }
    if (!fault) return undefined;
    const isCut = this.options.onInvalid === "cut" && value !== undefined && storeCut(value, storage, this.spread, at);
    const offset = at % this.stride;
    if (!isCut) this.spread.set(this.initial.subarray(offset, offset + storage.descriptor.length), at);
    return { ...this.placeOf(node, at), value: value?.toString(), fault, isCut, cell: { column, index } };
  }
}
