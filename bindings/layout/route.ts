// Decides, once for a field, which counters say whether a record has it, where it is and how long it is.

import { type Target, targetOf } from "./names.js";
import { isRedefined, itemsUnder, type Node, type Schema } from "./schema.js";
import {
  hasShrinkingElements,
  occursOf,
  runStart,
  type SlidingTable,
  type VariableTable,
  type VariableTables,
  variableTablesOf,
} from "./variable-tables.js";

/** A group can be longer as the receiver of a move than as its sender or in a compare. */
export type Role = "sender" | "receiver";

/** One instance of a variable table. */
export interface CountedTable {
  readonly table: VariableTable;
  /** Where the layout has its counter. */
  readonly counterOffset: number;
}

/** The field lies in this element, from 1, of a variable table. */
export interface Gate extends CountedTable {
  readonly subscript: number;
}

/** How to measure a group that holds variable tables. */
export interface GroupMeasure {
  /** Where the layout has the group's end. */
  readonly end: number;
  /** It has its greatest length, as far as the record goes. */
  readonly isGreatest: boolean;
  /** A table at its end that moves nothing, but whose unused elements are no part of the group. */
  readonly lastTable?: CountedTable;
  /** The absence of a part that lies past the group's current end. */
  readonly pastEnd: number;
}

export interface Route {
  /** In the layout, with every table full. */
  readonly offset: number;
  readonly length: number;
  /** Where the layout has the item, whose shift a part of it shares. */
  readonly anchor: number;
  readonly gates: readonly Gate[];
  readonly group?: GroupMeasure;
  /** It ends where the group does. A part with a length of its own must only lie within the group. */
  readonly hasVariableLength: boolean;
  /** Some sliding table lies before it. */
  readonly canMove: boolean;
  /** The only table that bears on it, if that lies before it and has elements of one size. */
  readonly soleTable?: CountedTable;
  /** No counter bears on it. */
  readonly isFixed: boolean;
}

export function countedTable(table: VariableTable, subscripts: readonly number[]): CountedTable {
  const { counter } = table;
  return { table, counterOffset: targetOf(counter, subscripts.slice(0, counter.tables.length)).offset };
}

export function isWithin(node: Node | undefined, group: Node): boolean {
  return node !== undefined && (node === group || isWithin(node.parent, group));
}

/** Whether any item, or another element of its own table, lies behind it in the record. */
function isFollowed(node: Node, schema: Schema): boolean {
  return node.tables.length > 0 || node.field.offset + node.field.length < schema.layout.length;
}

/** Whether nothing lies behind a table's last element. */
export function endsRecord(table: Node, schema: Schema): boolean {
  const { max, stride } = occursOf(table);
  return table.tables.length === 1 && table.field.offset + max * stride >= schema.layout.length;
}

function lastTableOf(group: Node): Node | undefined {
  const end = group.field.offset + group.field.length;
  const last = itemsUnder(group)
    .filter(({ field }) => !field.renames)
    .at(-1);
  if (!last || last.field.redefines !== undefined || isRedefined(last)) return undefined;
  const { offset, length, occurs } = last.field;
  if (offset + (occurs ? occurs.max * occurs.stride : length) !== end) return undefined;
  if (!occurs) return lastTableOf(last);
  return last.counter && last;
}

/** The variable tables that make a group's length differ between records. */
function tablesIn(tables: VariableTables, node: Node): { sliding: VariableTable[]; last?: VariableTable } {
  const { offset, length, renames, type } = node.field;
  if (type !== "group") return { sliding: [] };
  const isHeld = (table: Node): boolean =>
    renames ? table.field.offset >= offset && table.field.offset < offset + length : isWithin(table.parent, node);
  const mayShrink = renames || tables.shrinking.has(node);
  const sliding = mayShrink
    ? tables.list.filter((table) => tables.shrinking.has(table.node) && isHeld(table.node))
    : [];
  const last = lastTableOf(node);
  return { sliding, last: last && !tables.shrinking.has(last) ? tables.byNode.get(last) : undefined };
}

export function isVariableGroup(schema: Schema, node: Node): boolean {
  const { sliding, last } = tablesIn(variableTablesOf(schema), node);
  return sliding.length > 0 || last !== undefined;
}

/** IBM's rule: the current length, but the greatest for a receiver that holds its counter and has nothing behind it. */
function measureOf(schema: Schema, target: Target, anchor: number, role: Role): GroupMeasure | undefined {
  const { node, subscripts, offset, storage, part } = target;
  const { sliding, last } = tablesIn(variableTablesOf(schema), node);
  const held = last ? [...sliding, last] : sliding;
  if (held.length === 0) return undefined;
  const partEnd = node.field.offset + offset - anchor + storage.descriptor.length;
  if (part === "fixed" && held.every((table) => partEnd <= table.node.field.offset)) return undefined;
  const holdsCounter = held.some(({ counter }) => isWithin(counter, node));
  const movesOthers = sliding.length > 0 && isFollowed(node, schema);
  return {
    end: anchor + node.field.length,
    isGreatest: role === "receiver" && holdsCounter && !movesOthers,
    lastTable: last && countedTable(last, subscripts),
    pastEnd: held[0].pastCount,
  };
}

function soleTableBefore(sliding: readonly SlidingTable[], anchor: number): CountedTable | undefined {
  const [first, second] = sliding;
  if (!first?.variable || first.inner.length > 0 || (second && second.offset < anchor)) return undefined;
  return anchor >= first.offset + first.max * first.stride ? countedTable(first.variable, []) : undefined;
}

function planRoute(schema: Schema, target: Target, role: Role): Route {
  const { node, subscripts, offset, storage, part } = target;
  const { byNode, sliding, list } = variableTablesOf(schema);
  const { length } = storage.descriptor;
  if (list.length === 0)
    return { offset, length, anchor: offset, gates: [], hasVariableLength: false, canMove: false, isFixed: true };
  const anchor = targetOf(node, subscripts).offset;
  const gates = subscripts.flatMap((subscript, depth): Gate[] => {
    const table = byNode.get(node.tables[depth]);
    return table && !target.fullTables?.has(table.node) ? [{ ...countedTable(table, subscripts), subscript }] : [];
  });
  const group = measureOf(schema, target, anchor, role);
  const canMove = runStart(sliding, anchor) > 0;
  const isFixed = !canMove && !group && gates.length === 0;
  const hasVariableLength = group !== undefined && part !== "fixed";
  const soleTable = !group && gates.length === 0 ? soleTableBefore(sliding, anchor) : undefined;
  return { offset, length, anchor, gates, group, hasVariableLength, canMove, soleTable, isFixed };
}

const routes = { sender: new WeakMap<Target, Route>(), receiver: new WeakMap<Target, Route>() };

/** The route to one item or element. A table without a subscript stands for its first element, counted or not. */
export function routeTo(schema: Schema, target: Target, role: Role = "sender"): Route {
  let route = routes[role].get(target);
  if (!route) {
    route = planRoute(schema, target, role);
    routes[role].set(target, route);
  }
  return route;
}

/** Whether no counter bears on a target, in any of the elements that it covers. */
export function isFixed(schema: Schema, target: Target): boolean {
  const tables = variableTablesOf(schema);
  if (tables.list.length === 0) return true;
  const isCounted = (table: Node): boolean => table.counter !== undefined && !target.fullTables?.has(table);
  const varies = (table: Node): boolean => isCounted(table) || hasShrinkingElements(tables, table);
  return routeTo(schema, target).isFixed && !target.open.some(varies);
}

/** The bytes from one element of a variable table to the next, when it holds no sliding table. */
export function strideOf({ table }: CountedTable): number {
  return occursOf(table.node).stride;
}
