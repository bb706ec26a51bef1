// Builds a block of records of one layout from columns, and collects every value that would not go in.

import type { BatchState } from "../../batch/state.js";
import type { ArrowColumns } from "../../columns/arrow-column.js";
import { hasMovingItems } from "../../columns/spread.js";
import { closeUp } from "../../columns/spread-batch.js";
import { settleCounters } from "../../columns/write/counters.js";
import { type PlacedColumns, type PlacedLeaf, placeColumns } from "../../columns/write/placed-columns.js";
import { storeColumns } from "../../columns/write/store-columns.js";
import type { LeafValue } from "../../columns/write/store-value.js";
import { type Diagnostic, faultsOf, ignoreWarning, type Warn } from "../../errors.js";
import type { RowMemory } from "../../formats/row-memory.js";
import { displayName } from "../../layout/names.js";
import type { Schema } from "../../layout/schema.js";
import { type CellFault, placeOf } from "./cells.js";
import { storeCut, storeExactly } from "./fitting.js";
import { initialRecord } from "./initial-record.js";
import type { EncodingOptions } from "./options.js";
import { Overlaps } from "./overlaps.js";
import { spelledValue } from "./spelling.js";

export interface EncodedBatch {
  /** The records with every table full. Good until the builder is next used. */
  readonly spread: BatchState;
  /** What they were built from. */
  readonly placed: PlacedColumns;
  /** In no order. */
  readonly faults: CellFault[];
}

export class RecordBuilder {
  readonly overlaps: Overlaps;
  private readonly initial: Uint8Array;
  private readonly spread: Uint8Array;
  /** Only where items move up behind a variable table. */
  private readonly stored?: Uint8Array;

  constructor(
    readonly schema: Schema,
    readonly stride: number,
    capacity: number,
    private readonly memory: Pick<RowMemory, "kernel" | "take">,
    private readonly options: Pick<EncodingOptions, "nullAs" | "onInvalid"> = {},
    private readonly warn: Warn = ignoreWarning,
  ) {
    this.initial = initialRecord(schema, stride, options.nullAs ?? []);
    this.spread = memory.take(capacity * stride);
    this.stored = hasMovingItems(schema) ? memory.take(capacity * stride) : undefined;
    this.overlaps = new Overlaps(schema, memory.take(capacity * stride), (column, index, bytes, at) => {
      const { value, fault } = this.store(column, index, bytes, at, ignoreWarning);
      return value !== undefined && !fault;
    });
  }

  /** Without `reconciles`, the later of two columns that share bytes stands, as lossless notes count on. */
  build(count: number, placed: PlacedColumns, reconciles = false): EncodedBatch {
    const spread = this.initialized(this.spread, count);
    let faults: CellFault[] = [];
    storeColumns(spread, placed.leaves, (column, index, at) => {
      const fault = this.settle(column, index, at);
      if (fault) faults.push(fault);
    });
    if (reconciles) faults = faults.concat(this.overlaps.reconcile(spread, placed.leaves));
    settleCounters(spread, reconciles ? this.overlaps.withCounters(placed) : placed, true, (node, at, fault) => {
      const isCut = fault.code === "TRUNCATED" && this.options.onInvalid === "cut";
      const place = placeOf(node, at, this.stride);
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

  /** Gives no value for text that stands for a null, or for what cannot be read. */
  private store(column: PlacedLeaf, index: number, bytes: Uint8Array, at: number, warn: Warn) {
    const outcome: { value?: LeafValue; fault?: Diagnostic } = {};
    try {
      let value: LeafValue | undefined = column.values.valueAt(index);
      outcome.value = value;
      if (typeof value === "string") value = spelledValue(value, column.leaf, warn);
      return value === undefined ? {} : { value, fault: storeExactly(value, column.leaf.storage, bytes, at) };
    } catch (error) {
      [outcome.fault] = faultsOf(error);
      return outcome;
    }
  }

  private settle(column: PlacedLeaf, index: number, at: number): CellFault | undefined {
    const { node, storage } = column.leaf;
    const warn: Warn = (warning) => this.warn({ ...warning, item: displayName(this.schema, node) });
    const { value, fault } = this.store(column, index, this.spread, at, warn);
    if (!fault) return undefined;
    const isCut = this.options.onInvalid === "cut" && value !== undefined && storeCut(value, storage, this.spread, at);
    const offset = at % this.stride;
    if (!isCut) this.spread.set(this.initial.subarray(offset, offset + storage.descriptor.length), at);
    return { ...placeOf(node, at, this.stride), value: value?.toString(), fault, isCut, cell: { column, index } };
  }
}
