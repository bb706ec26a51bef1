// `Batch.writeColumns`.

import { isObject, refuseArgument } from "../../arguments.js";
import type { BatchState } from "../../batch/state.js";
import { faultsOf } from "../../errors.js";
import { followsRpgRules } from "../../items/storage.js";
import { NOWHERE } from "../../kernel/columns/write/store.js";
import type { Node } from "../../layout/schema.js";
import { occursOf, variableTablesOf } from "../../layout/variable-tables.js";
import type { ArrowColumn } from "../arrow-column.js";
import { settleCounters } from "./counters.js";
import { type Feed, type Feeds, feedsOf, type ListFeed, positionAt } from "./feeds.js";
import { hasWholeCharacters, isNullAt } from "./leaf-values.js";
import { movesItems } from "./spread.js";
import { storeFeeds, storeKernelOf } from "./store-feeds.js";
import { storeLeaf } from "./store-value.js";
import { storedFieldOf } from "./stored-field.js";
import { itemAt, type LastWritten, refuseAt, writeWholeOrNothing } from "./whole-or-nothing.js";
import type { FieldInput } from "./write-record.js";

/** A value for each record: in Arrow's layout, in a typed array, or in a plain array of what `writeRecord` takes. */
export type ColumnInput = ArrowColumn | readonly FieldInput[] | ArrayLike<number> | ArrayLike<bigint>;

/** Whether the worst that can happen to a value is to be cut, which is no refusal. */
function isSafe(state: BatchState, { leaf, values }: Feed): boolean {
  const { stored } = values;
  const field = storedFieldOf(leaf.storage);
  if (field?.kind === "number") return stored?.kind === "integer" && !followsRpgRules(leaf.storage);
  if (field?.kind !== "text" || stored?.kind !== "text") return false;
  const text = stored.bytes.subarray(stored.starts[0], stored.ends.at(-1));
  const wide = storeKernelOf(state).countWide(text, field);
  return wide === 0 || (wide > 0 && hasWholeCharacters(stored));
}

function hasRoom({ table, lengths }: ListFeed): boolean {
  const { max } = occursOf(table);
  return lengths.every((length) => length <= max);
}

/** Most calls cannot be refused once their columns are checked, and so need keep no copy of the records. */
function cannotFail(state: BatchState, { leaves, lists }: Feeds): boolean {
  if (state.lengths || variableTablesOf(state.schema).list.length > 0) return false;
  return lists.every(hasRoom) && leaves.every((feed) => isSafe(state, feed));
}

function lastWritten({ count, stride }: BatchState, { leaves }: Feeds): LastWritten {
  let found: { node: Node; end: number }[] | undefined;
  const find = (): { node: Node; end: number }[] => {
    const last = new Array<{ node: Node; end: number }>(count);
    for (const feed of leaves) {
      const { node, offset, storage } = feed.leaf;
      for (let index = 0; index < feed.count; index++) {
        const position = positionAt(feed, stride, index);
        if (position === NOWHERE || isNullAt(feed.values, index)) continue;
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

function store(state: BatchState, feeds: Feeds): LastWritten {
  storeFeeds(state, feeds.leaves, ({ leaf: { node, storage }, values }, index, at) => {
    try {
      storeLeaf(values.valueAt(index), storage, state.bytes, at, (warning) =>
        state.warn({ ...warning, item: itemAt(state, node, at) }),
      );
    } catch (error) {
      refuseAt(state, node, at, faultsOf(error)[0]);
    }
  });
  return lastWritten(state, feeds);
}

export function writeColumns(state: BatchState, columns: Readonly<Record<string, ColumnInput>>): void {
  if (!isObject(columns)) refuseArgument("the columns", "an object of columns by field name", columns);
  const { schema, count } = state;
  const stride = movesItems(schema) ? schema.layout.length : state.stride;
  const feeds = feedsOf(schema, stride, count, Object.entries(columns));
  if (cannotFail(state, feeds)) {
    store(state, feeds);
    return;
  }
  writeWholeOrNothing(state, 0, (spread) => {
    const last = store(spread, feeds);
    settleCounters(spread, feeds, false, (node, at, fault) => refuseAt(spread, node, at, fault));
    return last;
  });
}
