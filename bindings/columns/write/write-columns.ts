// `Batch.writeColumns`.

import { isObject, refuseArgument } from "../../arguments.js";
import type { BatchState } from "../../batch/state.js";
import { faultsOf } from "../../errors.js";
import { followsRpgRules } from "../../items/storage.js";
import { hasKernel, NOWHERE } from "../../kernel/columns/write/store.js";
import type { Node } from "../../layout/schema.js";
import { occursOf, variableTablesOf } from "../../layout/variable-tables.js";
import type { ArrowColumn } from "../arrow-column.js";
import { hasMovingItems } from "../spread.js";
import { settleCounters } from "./counters.js";
import { hasWholeCharacters, isNullAt } from "./leaf-values.js";
import { type PlacedColumns, type PlacedLeaf, type PlacedList, placeColumns, positionAt } from "./placed-columns.js";
import { storeColumns, storeKernelOf } from "./store-columns.js";
import { storeLeaf } from "./store-value.js";
import { columnFieldOf } from "./stored-field.js";
import { itemAt, type LastWritten, refuseAt, writeWholeOrNothing } from "./whole-or-nothing.js";
import type { FieldInput } from "./write-record.js";

/** A value for each record: in Arrow's layout, in a typed array, or in a plain array of what `writeRecord` takes. */
export type ColumnInput = ArrowColumn | readonly FieldInput[] | ArrayLike<number> | ArrayLike<bigint>;

/** Whether no value can be refused: the worst that can happen to one is to be cut, or a trial finds that all fit. */
function isSafe(state: BatchState, { leaf: { storage }, values, count }: PlacedLeaf): boolean {
  const { stored, validity } = values;
  const field = columnFieldOf(storage);
  if (!field || !stored || !hasKernel(stored, field)) return false;
  const kernel = storeKernelOf(state);
  const plain = field.kind === "edited" ? field.row : field;
  if (plain.kind === "text" && stored.kind === "text") {
    const wide = kernel.countWide(stored.bytes.subarray(stored.starts[0], stored.ends.at(-1)), plain);
    return wide === 0 || (wide > 0 && hasWholeCharacters(stored));
  }
  const isCut = !followsRpgRules(storage) && storage.descriptor.type !== "index";
  return (
    (plain.kind === "number" && stored.kind === "integer" && isCut) || kernel.takesAll(stored, validity, plain, count)
  );
}

function hasRoom({ table, lengths }: PlacedList): boolean {
  const { max } = occursOf(table);
  return lengths.every((length) => length <= max);
}

/** Most calls cannot be refused once their columns are checked, and so need keep no copy of the records. */
function cannotFail(state: BatchState, { leaves, lists }: PlacedColumns): boolean {
  if (state.lengths || variableTablesOf(state.schema).list.length > 0) return false;
  return lists.every(hasRoom) && leaves.every((column) => isSafe(state, column));
}

function lastWritten({ count, stride }: BatchState, { leaves }: PlacedColumns): LastWritten {
  let found: { node: Node; end: number }[] | undefined;
  const find = (): { node: Node; end: number }[] => {
    const last = new Array<{ node: Node; end: number }>(count);
    for (const column of leaves) {
      const { node, offset, storage } = column.leaf;
      for (let index = 0; index < column.count; index++) {
        const position = positionAt(column, stride, index);
        if (position === NOWHERE || isNullAt(column.values, index)) continue;
        const record = Math.floor(position / stride);
        const end = (position % stride) + offset + storage.descriptor.length;
        if (end > (last[record]?.end ?? 0)) last[record] = { node, end };
      }
    }
    return last;
  };
  return (record) => {
    found ??= find();
    return found[record];
  };
}

function store(state: BatchState, placed: PlacedColumns): LastWritten {
  storeColumns(state, placed.leaves, ({ leaf: { node, storage }, values }, index, at) => {
    try {
      storeLeaf(values.valueAt(index), storage, state.bytes, at, (warning) =>
        state.warn({ ...warning, item: itemAt(state, node, at) }),
      );
    } catch (error) {
      refuseAt(state, node, at, faultsOf(error)[0]);
    }
  });
  return lastWritten(state, placed);
}

export function writeColumns(state: BatchState, columns: Readonly<Record<string, ColumnInput>>): void {
  if (!isObject(columns)) refuseArgument("the columns", "an object of columns by field name", columns);
  const { schema, count } = state;
  const stride = hasMovingItems(schema) ? schema.layout.length : state.stride;
  const placed = placeColumns(schema, stride, count, Object.entries(columns));
  if (cannotFail(state, placed)) {
    store(state, placed);
    return;
  }
  writeWholeOrNothing(state, 0, (spread) => {
    const last = store(spread, placed);
    settleCounters(spread, placed, false, (node, at, fault) => refuseAt(spread, node, at, fault));
    return last;
  });
}
