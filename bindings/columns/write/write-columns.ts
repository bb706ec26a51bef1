// `Batch.writeColumns`.

import { isObject, refuseArgument } from "../../arguments.js";
import type { BatchState } from "../../batch/state.js";
import { faultsOf } from "../../errors.js";
import { followsRpgRules } from "../../items/storage.js";
import type { TextField } from "../../kernel/columns/write/fields.js";
import { NOWHERE, type TextValues } from "../../kernel/columns/write/store.js";
import type { Node } from "../../layout/schema.js";
import { occursOf, variableTablesOf } from "../../layout/variable-tables.js";
import type { ArrowColumn } from "../arrow-column.js";
import { hasMovingItems } from "../spread.js";
import { settleCounters } from "./counters.js";
import { hasWholeCharacters, isNullAt } from "./leaf-values.js";
import { stateFor, type WriteColumnsOptions } from "./options.js";
import { type PlacedColumns, type PlacedLeaf, type PlacedList, placeColumns, positionAt } from "./placed-columns.js";
import { storeColumns, storeKernelOf } from "./store-columns.js";
import { storeLeaf } from "./store-value.js";
import { columnFieldOf } from "./stored-field.js";
import { itemAt, type LastWritten, refuseAt, type Span, writeWholeOrNothing } from "./whole-or-nothing.js";
import type { FieldInput } from "./write-record.js";

/** A value for each record: in Arrow's layout, in a typed array, or in a plain array of what `writeRecord` takes. */
export type ColumnInput = ArrowColumn | readonly FieldInput[] | ArrayLike<number> | ArrayLike<bigint>;

/** The text field, if the worst that can happen to a value is to be cut or to have a character that it lacks. */
function riskOf({ leaf: { storage }, values: { stored } }: PlacedLeaf): TextField | "none" | "any" {
  const field = columnFieldOf(storage);
  const plain = field?.kind === "edited" ? field.row : field;
  if (plain?.kind === "text") return stored?.kind === "text" ? plain : "any";
  const isCut = !followsRpgRules(storage) && storage.descriptor.type !== "index";
  return plain?.kind === "number" && stored?.kind === "integer" && isCut ? "none" : "any";
}

function hasAllCharacters(state: BatchState, text: TextValues, field: TextField): boolean {
  const wide = storeKernelOf(state).countWide(text.bytes.subarray(text.starts[0], text.ends.at(-1)), field);
  return wide === 0 || (wide > 0 && hasWholeCharacters(text));
}

function hasRoom({ table, lengths }: PlacedList): boolean {
  const { max } = occursOf(table);
  return lengths.every((length) => length <= max);
}

/** Most calls cannot be refused once their columns are checked, and so need keep no copy of the records. */
function cannotFail(state: BatchState, { leaves, lists }: PlacedColumns): boolean {
  if (state.lengths || variableTablesOf(state.schema).list.length > 0) return false;
  const risks = leaves.map(riskOf);
  if (risks.includes("any") || !lists.every(hasRoom)) return false;
  return risks.every(
    (risk, index) =>
      typeof risk === "string" || hasAllCharacters(state, leaves[index].values.stored as TextValues, risk),
  );
}

/** The bytes of a record that a column may change: those of its field, or of the outermost table around that. */
function spanOf({ leaf: { node, offset, storage } }: PlacedLeaf): Span {
  const [table] = node.tables;
  if (!table) return { offset, length: storage.descriptor.length };
  const { max, stride } = occursOf(table);
  return { offset: table.field.offset, length: max * stride };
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

export function writeColumns(
  given: BatchState,
  columns: Readonly<Record<string, ColumnInput>>,
  options?: WriteColumnsOptions,
): void {
  if (!isObject(columns)) refuseArgument("the columns", "an object of columns by field name", columns);
  const state = stateFor(given, options);
  const { schema, count } = state;
  const stride = hasMovingItems(schema) ? schema.layout.length : state.stride;
  const placed = placeColumns(schema, stride, count, Object.entries(columns));
  if (cannotFail(state, placed)) {
    store(state, placed);
    return;
  }
  const spans = variableTablesOf(schema).list.length > 0 ? undefined : placed.leaves.map(spanOf);
  const write = (spread: BatchState): LastWritten => {
    const last = store(spread, placed);
    settleCounters(spread, placed, false, (node, at, fault) => refuseAt(spread, node, at, fault));
    return last;
  };
  writeWholeOrNothing(state, 0, write, spans);
}
