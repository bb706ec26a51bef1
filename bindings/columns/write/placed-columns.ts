// Takes nested columns apart: each elementary column is given the place of each of its values in the records.
//
// Places are those of records whose tables are all full. ../spread.ts moves the items behind a shorter one.

import { isObject, refuseArgument } from "../../arguments.js";
import { fail, withDetails } from "../../errors.js";
import { NOWHERE } from "../../kernel/columns/write/store.js";
import { bitmapLength, hasBit } from "../../kernel/operands.js";
import type { Node, Schema } from "../../layout/schema.js";
import { occursOf } from "../../layout/variable-tables.js";
import type { ArrowColumn } from "../arrow-column.js";
import type { ColumnPlan, LeafPlan, ListPlan, StructPlan } from "../plan.js";
import { arrowValues, checkOffsets, type LeafValues, plainValues, refuseColumn, typedValues } from "./leaf-values.js";
import { displacementOf, groupAsLeaf, isGroupValue, memberNamed, recordPlanOf } from "./members.js";

/** The records, or the elements of a table in them, that a column has one value for each of. */
export interface Instances {
  readonly count: number;
  /** How far each is from the first element in the first record, or NOWHERE. Without them, each is one record. */
  readonly positions?: Uint32Array;
  /** To be added to every position. */
  readonly displacement: number;
  /** How many of the tables around them, from the outermost, were entered by a subscript and not by a list. */
  readonly subscripted: number;
}

export interface PlacedLeaf extends Instances {
  readonly leaf: LeafPlan;
  readonly values: LeafValues;
}

export interface PlacedList extends Instances {
  readonly table: Node;
  /** Of each list, or -1 for a null. It may be more than the table has room for. */
  readonly lengths: Int32Array;
}

export interface PlacedColumns {
  readonly leaves: PlacedLeaf[];
  readonly lists: PlacedList[];
}

export function positionAt({ positions, displacement }: Instances, stride: number, index: number): number {
  if (!positions) return index * stride + displacement;
  return positions[index] === NOWHERE ? NOWHERE : positions[index] + displacement;
}

/** From 1, those of the element of an item that lies so far from its first. */
export function subscriptsAt({ tables }: Node, displacement: number): number[] {
  let rest = displacement;
  return tables.map((table) => {
    const { stride } = occursOf(table);
    const before = Math.floor(rest / stride);
    rest -= before * stride;
    return before + 1;
  });
}

function isSequence(column: unknown): column is ArrayLike<unknown> {
  return Array.isArray(column) || (ArrayBuffer.isView(column) && "length" in column);
}

function checkColumn(column: unknown, count: number): ArrowColumn | ArrayLike<unknown> {
  const isArrow = isObject(column) && typeof column.type === "string";
  if (!isSequence(column) && !isArrow) refuseArgument("a column", "an array, a typed array or an ArrowColumn", column);
  const checked = column as unknown as ArrowColumn;
  const { length, validity } = checked;
  if (length !== count) fail("OUT_OF_RANGE", `the column has ${length} values, but ${count} are needed`);
  if (validity && !(validity.length >= bitmapLength(count))) refuseColumn("its validity is too short");
  return checked;
}

/** A column of arrays as the offsets and elements that Arrow would have. */
function listsOf(rows: ArrayLike<unknown>): { offsets: Int32Array; elements: unknown[]; isNull(row: number): boolean } {
  const offsets = new Int32Array(rows.length + 1);
  const elements: unknown[] = [];
  for (let row = 0; row < rows.length; row++) {
    const list = rows[row] ?? [];
    if (!isSequence(list)) refuseArgument(`value ${row} of a table's column`, "an array", list);
    for (let index = 0; index < list.length; index++) elements.push(list[index]);
    offsets[row + 1] = elements.length;
  }
  return { offsets, elements, isNull: (row) => rows[row] === null || rows[row] === undefined };
}

function arrowLists(column: ArrowColumn): { offsets: Int32Array; elements: ArrowColumn; isNull(row: number): boolean } {
  if (column.type !== "list") fail("INVALID_ARGUMENT", `it is a table, and its column is ${column.type}, not a list`);
  const { offsets, elements, validity, length } = column;
  checkOffsets(offsets, length, elements?.length);
  return { offsets, elements, isNull: (row) => validity !== undefined && !hasBit(validity, row) };
}

/** A column of objects as a column for each of their keys. */
function fieldsOf(rows: ArrayLike<unknown>): Map<string, unknown[]> {
  const fields = new Map<string, unknown[]>();
  for (let row = 0; row < rows.length; row++) {
    const group = rows[row] ?? {};
    if (!isGroupValue(group)) refuseArgument(`value ${row} of a group's column`, "an object", group);
    for (const key of Object.keys(group)) {
      const column = fields.get(key) ?? new Array(rows.length);
      fields.set(key, column);
      column[row] = group[key];
    }
  }
  return fields;
}

class ColumnPlacer {
  readonly placed: PlacedColumns = { leaves: [], lists: [] };

  constructor(
    private readonly schema: Schema,
    private readonly stride: number,
  ) {}

  addMembers(plan: StructPlan, group: Node | undefined, columns: Iterable<[string, unknown]>, outer: Instances): void {
    const keys = new Map<unknown, string>();
    for (const [key, column] of columns) {
      if (column === undefined) continue;
      const member = memberNamed(this.schema, plan, group, key);
      if (keys.has(member)) fail("AMBIGUOUS_NAME", `the columns ${keys.get(member)} and ${key} name the same field`);
      keys.set(member, key);
      const chosen = { ...outer, displacement: displacementOf(member), subscripted: member.subscripts.length };
      withDetails({ item: member.name }, () => this.add(member.plan, member.node, column, group ? outer : chosen));
    }
  }

  private add(plan: ColumnPlan, node: Node, given: unknown, instances: Instances): void {
    const column = checkColumn(given, instances.count);
    if (plan.kind === "leaf") this.addLeaf(plan, column, instances);
    else if (plan.kind === "list") this.addList(plan, node, column, instances);
    else this.addGroup(plan, node, column, instances);
  }

  private addLeaf(leaf: LeafPlan, column: ArrowColumn | ArrayLike<unknown>, instances: Instances): void {
    let values: LeafValues;
    if (Array.isArray(column)) values = plainValues(column);
    else if (isSequence(column) && ArrayBuffer.isView(column)) values = typedValues(column as Int32Array);
    else values = arrowValues(column as ArrowColumn, leaf);
    this.placed.leaves.push({ ...instances, leaf, values });
  }

  private addGroup(plan: StructPlan, node: Node, column: ArrowColumn | ArrayLike<unknown>, outer: Instances): void {
    if (Array.isArray(column) && column.some(isGroupValue)) this.addMembers(plan, node, fieldsOf(column), outer);
    else if (Array.isArray(column) && column.every((value) => value === null)) return;
    else if ("type" in column && column.type === "struct") {
      this.addMembers(plan, node, Object.entries(column.fields), this.withoutNulls(outer, column.validity));
    } else this.addLeaf(groupAsLeaf(this.schema, node), column, outer);
  }

  private withoutNulls(instances: Instances, validity: Uint8Array | undefined): Instances {
    if (!validity) return instances;
    const positions = new Uint32Array(instances.count).map((_, index) =>
      hasBit(validity, index) ? positionAt(instances, this.stride, index) : NOWHERE,
    );
    return { ...instances, positions, displacement: 0 };
  }

  private addList(plan: ListPlan, node: Node, column: ArrowColumn | ArrayLike<unknown>, outer: Instances): void {
    const { offsets, elements, isNull } = isSequence(column) ? listsOf(column) : arrowLists(column);
    const { table, max, stride } = plan;
    const lengths = new Int32Array(outer.count).fill(-1);
    const positions = new Uint32Array(elements.length).fill(NOWHERE);
    for (let row = 0; row < outer.count; row++) {
      const position = positionAt(outer, this.stride, row);
      if (position === NOWHERE || isNull(row)) continue;
      lengths[row] = offsets[row + 1] - offsets[row];
      const used = Math.min(lengths[row], max);
      for (let index = 0; index < used; index++) positions[offsets[row] + index] = position + index * stride;
    }
    this.placed.lists.push({ ...outer, table, lengths });
    this.add(plan.element, node, elements, { ...outer, count: elements.length, positions, displacement: 0 });
  }
}

/** Refuses a key that names no field, and a column of the wrong shape or length. */
export function placeColumns(
  schema: Schema,
  stride: number,
  count: number,
  columns: Iterable<[string, unknown]>,
): PlacedColumns {
  const maker = new ColumnPlacer(schema, stride);
  maker.addMembers(recordPlanOf(schema), undefined, columns, { count, displacement: 0, subscripted: 0 });
  return maker.placed;
}
