// Brings the counters of variable tables into agreement with the lists and elements that were stored.

import type { BatchState } from "../../batch/state.js";
import { type Diagnostic, faultsOf } from "../../errors.js";
import { NOWHERE } from "../../kernel/columns/write/store.js";
import { readCount } from "../../kernel/single/counter.js";
import type { Node } from "../../layout/schema.js";
import { describeAbsence, occursOf, type VariableTable, variableTablesOf } from "../../layout/variable-tables.js";
import { isEmptyAt } from "./leaf-values.js";
import { type PlacedColumns, type PlacedLeaf, type PlacedList, positionAt } from "./placed-columns.js";
import { storePlain, storeValue } from "./store-value.js";

/** `at` is where the item is in the records' bytes. A list that is too long is reported as TRUNCATED. */
export type ReportFault = (node: Node, at: number, fault: Diagnostic) => void;

/** What the columns say of one instance of a counter. */
interface Count {
  readonly table: VariableTable;
  /** The length of a list. */
  listed: number;
  /** The highest subscript that has a value. */
  needed: number;
  isGiven: boolean;
}

/** How far from its first the element of the table at `depth`, and of those around it, is. */
function outerDisplacement({ tables }: Node, depth: number, displacement: number): number {
  let rest = displacement;
  for (let level = 0; level < depth; level++) rest %= occursOf(tables[level]).stride;
  return displacement - rest;
}

export class Counters {
  /** By where the counter is in the records' bytes. */
  private readonly counts = new Map<number, Count>();

  constructor(
    private readonly state: BatchState,
    private readonly report: ReportFault,
  ) {}

  /** Notes the length of the list at a position, as `Instances` has them. */
  addList(node: Node, position: number, length: number): void {
    const { max } = occursOf(node);
    const report = (code: Diagnostic["code"], message: string): void =>
      this.report(node, position + node.field.offset, { code, message });
    if (length > max) report("TRUNCATED", `${length} elements are more than the ${max} that the table has room for`);
    const table = node.counter && variableTablesOf(this.state.schema).byNode.get(node);
    if (!table) return;
    const count = this.countAt(table, position);
    const used = Math.min(length, max);
    if (count.listed < 0) count.listed = used;
    else if (count.listed !== used) {
      report(
        "INVALID_VALUE",
        `it has ${used} elements, but ${table.counter.field.name} also counts a list of ${count.listed}`,
      );
    }
  }

  /** Notes an element of the table that was chosen by a subscript. */
  addElement(table: VariableTable, position: number): void {
    const { node } = table;
    const displacement = position % this.state.stride;
    const within = displacement - outerDisplacement(node, node.tables.length - 1, displacement);
    const count = this.countAt(table, position);
    count.needed = Math.max(count.needed, Math.floor(within / occursOf(node).stride) + 1);
  }

  addGiven(table: VariableTable, position: number): void {
    this.countAt(table, position).isGiven = true;
  }

  /** A list sets its counter. With `countsElements`, so do single elements, unless the counter was given too. */
  settle(countsElements: boolean): void {
    const { bytes, schema, warn } = this.state;
    for (const [at, { table, listed, needed, isGiven }] of this.counts) {
      const { counter, node, max } = table;
      if (listed >= 0 && isGiven && readCount(bytes, at, table) !== listed) {
        const message = `it was set to the number of elements of ${node.field.name}, and not to its own value`;
        warn({ code: "INVALID_VALUE", item: counter.field.name, message, count: 1 });
      }
      if (listed >= 0) this.store(counter, at, listed);
      else if (countsElements && !isGiven) this.store(counter, at, needed);
      const count = readCount(bytes, at, table);
      if (count < 0) this.report(counter, at, describeAbsence(schema, table.invalid, counter.field.name));
      else if (count < needed) {
        const message = `it counts ${count} of ${max} elements, but ${node.field.name}(${needed}) has a value`;
        this.report(counter, at, { code: "OUT_OF_RANGE", message });
      }
    }
  }

  private store(counter: Node, at: number, count: number): void {
    const { bytes } = this.state;
    if (storePlain(count, counter.storage, bytes, at)) return;
    const refuse = (): void =>
      this.report(counter, at, { code: "OUT_OF_RANGE", message: `it is too small to count ${count} elements` });
    try {
      storeValue(count, counter.storage, bytes, at, refuse);
    } catch (error) {
      faultsOf(error);
      refuse();
    }
  }

  private countAt(table: VariableTable, position: number): Count {
    const { counter } = table;
    const displacement = position % this.state.stride;
    const own = outerDisplacement(counter, counter.tables.length, displacement);
    const at = position - displacement + own + counter.field.offset;
    let count = this.counts.get(at);
    if (!count) {
      count = { table, listed: -1, needed: 0, isGiven: false };
      this.counts.set(at, count);
    }
    return count;
  }
}

/** The variable tables among the outermost `depth` tables of an item. */
export function tablesAround({ schema }: BatchState, node: Node, depth: number): VariableTable[] {
  const { byNode } = variableTablesOf(schema);
  return node.tables.slice(0, depth).flatMap((table) => byNode.get(table) ?? []);
}

function addList(counters: Counters, state: BatchState, list: PlacedList): void {
  const { table, lengths, count, subscripted } = list;
  const around = tablesAround(state, table, subscripted);
  for (let index = 0; index < count; index++) {
    if (lengths[index] < 0) continue;
    const position = positionAt(list, state.stride, index);
    counters.addList(table, position, lengths[index]);
    for (const outer of around) counters.addElement(outer, position);
  }
}

function addLeaf(counters: Counters, state: BatchState, column: PlacedLeaf): void {
  const { node } = column.leaf;
  const around = tablesAround(state, node, column.subscripted);
  const counted = variableTablesOf(state.schema).list.find(({ counter }) => counter === node);
  for (let index = 0; index < column.count && (counted || around.length > 0); index++) {
    const position = positionAt(column, state.stride, index);
    if (position === NOWHERE || isEmptyAt(column.values, index)) continue;
    if (counted) counters.addGiven(counted, position);
    for (const table of around) counters.addElement(table, position);
  }
}

/** Precondition: the columns have been stored. */
export function settleCounters(
  state: BatchState,
  placed: PlacedColumns,
  countsElements: boolean,
  report: ReportFault,
): void {
  const counters = new Counters(state, report);
  for (const list of placed.lists) addList(counters, state, list);
  for (const column of placed.leaves) addLeaf(counters, state, column);
  counters.settle(countsElements);
}
