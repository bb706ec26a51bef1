// Brings the counters of variable tables into agreement with the lists and elements that were stored.

import type { BatchState } from "../../batch/state.js";
import { type Diagnostic, faultsOf } from "../../errors.js";
import { NOWHERE, type TextValues } from "../../kernel/columns/write/store.js";
import { readCount } from "../../kernel/single/counter.js";
import type { Node } from "../../layout/schema.js";
import { describeAbsence, occursOf, type VariableTable, variableTablesOf } from "../../layout/variable-tables.js";
import { padOf } from "../../rules/store/text.js";
import { isEmptyAt, isNullAt } from "./leaf-values.js";
import { type PlacedColumns, type PlacedLeaf, type PlacedList, positionAt } from "./placed-columns.js";
import { storeValue } from "./store-value.js";

/** `at` is where the item is in the records' bytes. A list that is too long is reported as TRUNCATED. */
export type ReportFault = (node: Node, at: number, fault: Diagnostic) => void;

/** Bits of `Counts.marks`. Only a counter that is IN_QUESTION is set or checked. */
const IN_QUESTION = 1;
const GIVEN = 2;
/** Its table is one text, which sets it unless it is given. */
const OF_TEXT = 4;

/** What the columns say of each instance of one counter: in each record, and in each element of the tables around it. */
class Counts {
  /** The length of a list, or -1. */
  readonly listed: Int32Array;
  /** The highest subscript that has a value. */
  readonly needed: Int32Array;
  readonly marks: Uint8Array;
  /** The first table that each was asked about, where that is not `table`. */
  readonly otherTables = new Map<number, VariableTable>();
  private readonly around: readonly { readonly max: number; readonly stride: number }[];

  constructor(
    readonly table: VariableTable,
    records: number,
    private readonly stride: number,
  ) {
    this.around = table.counter.tables.map(occursOf);
    const count = this.around.reduce((product, { max }) => product * max, records);
    this.listed = new Int32Array(count).fill(-1);
    this.needed = new Int32Array(count);
    this.marks = new Uint8Array(count);
  }

  /** The instance that counts the item at a position, as `Instances` has them. */
  instanceAt(position: number): number {
    let instance = Math.floor(position / this.stride);
    let rest = position - instance * this.stride;
    for (let depth = 0; depth < this.around.length; depth++) {
      const { max, stride } = this.around[depth];
      instance = instance * max + Math.floor(rest / stride);
      rest %= stride;
    }
    return instance;
  }

  question(table: VariableTable, position: number): number {
    const instance = this.instanceAt(position);
    if (table !== this.table && !(this.marks[instance] & IN_QUESTION)) this.otherTables.set(instance, table);
    this.marks[instance] |= IN_QUESTION;
    return instance;
  }

  /** Where an instance is in the records' bytes. */
  placeOf(instance: number): number {
    let at = this.table.counter.field.offset;
    let rest = instance;
    for (let depth = this.around.length - 1; depth >= 0; depth--) {
      const { max, stride } = this.around[depth];
      at += (rest % max) * stride;
      rest = Math.floor(rest / max);
    }
    return at + rest * this.stride;
  }
}

/** For each counter, the bytes of the counts that have been stored in it. */
const countImages = /* @__PURE__ */ new WeakMap<Node, Uint8Array[]>();

/** Each method that takes a table gives a function, which is called for each position that concerns it. */
export class Counters {
  private readonly counts = new Map<Node, Counts>();

  constructor(
    private readonly state: BatchState,
    private readonly report: ReportFault,
  ) {}

  /** Notes the length of a list. */
  listsOf(node: Node): (position: number, length: number) => void {
    const { max } = occursOf(node);
    const table = node.counter && variableTablesOf(this.state.schema).byNode.get(node);
    const counts = table && this.countsOf(table);
    const report = (position: number, code: Diagnostic["code"], message: string): void =>
      this.report(node, position + node.field.offset, { code, message });
    return (position, length) => {
      if (length > max) {
        report(position, "TRUNCATED", `${length} elements are more than the ${max} that the table has room for`);
      }
      if (!table || !counts) return;
      const instance = counts.question(table, position);
      const [used, listed] = [Math.min(length, max), counts.listed[instance]];
      if (listed < 0) counts.listed[instance] = used;
      else if (listed !== used) {
        const message = `it has ${used} elements, but ${table.counter.field.name} also counts a list of ${listed}`;
        report(position, "INVALID_VALUE", message);
      }
    };
  }

  /** Notes an element that was chosen by a subscript, and gives the position of its table's first. */
  elementsOf(table: VariableTable): (position: number) => number {
    const counts = this.countsOf(table);
    const { needed } = counts;
    const outerStrides = [this.state.stride, ...table.node.tables.slice(0, -1).map((outer) => occursOf(outer).stride)];
    const { stride } = occursOf(table.node);
    return (position) => {
      const instance = counts.question(table, position);
      let within = position;
      for (let depth = 0; depth < outerStrides.length; depth++)
        within -= Math.floor(within / outerStrides[depth]) * outerStrides[depth];
      needed[instance] = Math.max(needed[instance], Math.floor(within / stride) + 1);
      return position - within;
    };
  }

  /** Notes a text that has been stored in a table of characters. Its trailing spaces need no elements. */
  textsOf({ field, storage }: Node, table: VariableTable): (position: number) => void {
    const counts = this.countsOf(table);
    const { bytes } = this.state;
    const pad = padOf(storage);
    const { stride } = occursOf(table.node);
    return (position) => {
      const instance = counts.question(table, position);
      const start = position + field.offset;
      let used = storage.size;
      while (used > 0 && bytes[start + used - 1] === pad[(used - 1) % pad.length]) used--;
      counts.needed[instance] = Math.max(counts.needed[instance], Math.ceil(used / stride));
      counts.marks[instance] |= OF_TEXT;
    };
  }

  /** Notes a value of the counter itself. With `isChecked`, it must be a valid count even if no element is given. */
  givenOf(table: VariableTable, isChecked: boolean): (position: number) => void {
    const counts = this.countsOf(table);
    return (position) => {
      counts.marks[isChecked ? counts.question(table, position) : counts.instanceAt(position)] |= GIVEN;
    };
  }

  /** A list sets its counter. With `countsElements`, so do single elements, unless the counter was given too. */
  settle(countsElements: boolean): void {
    const { bytes, schema, warn } = this.state;
    for (const [counter, counts] of this.counts) {
      const images = countImages.get(counter) ?? [];
      countImages.set(counter, images);
      const { marks, otherTables } = counts;
      for (let instance = 0; instance < marks.length; instance++) {
        if (!(marks[instance] & IN_QUESTION)) continue;
        const table = (otherTables.size > 0 && otherTables.get(instance)) || counts.table;
        const at = counts.placeOf(instance);
        const listed = counts.listed[instance];
        const needed = counts.needed[instance];
        const isGiven = (marks[instance] & GIVEN) !== 0;
        if (listed >= 0 && isGiven && readCount(bytes, at, table) !== listed) {
          const message = `it was set to the number of elements of ${table.node.field.name}, and not to its own value`;
          warn({ code: "INVALID_VALUE", item: counter.field.name, message, count: 1 });
        }
        if (listed >= 0) this.store(counter, at, listed, images);
        else if (!isGiven && (countsElements || marks[instance] & OF_TEXT)) this.store(counter, at, needed, images);
        const count = readCount(bytes, at, table);
        if (count < 0) this.report(counter, at, describeAbsence(schema, table.invalid, counter.field.name));
        else if (count < needed) {
          const message = `it counts ${count} of ${table.max} elements, but ${table.node.field.name}(${needed}) has a value`;
          this.report(counter, at, { code: "OUT_OF_RANGE", message });
        }
      }
    }
  }

  private store(counter: Node, at: number, count: number, images: Uint8Array[]): void {
    const { bytes } = this.state;
    const image = images[count];
    if (image) {
      for (let index = 0; index < image.length; index++) bytes[at + index] = image[index];
      return;
    }
    let isHeld = true;
    try {
      storeValue(count, counter.storage, bytes, at, () => {
        isHeld = false;
      });
    } catch (error) {
      faultsOf(error);
      isHeld = false;
    }
    if (isHeld) images[count] = Uint8Array.from(bytes.subarray(at, at + counter.field.length));
    else this.report(counter, at, { code: "OUT_OF_RANGE", message: `it is too small to count ${count} elements` });
  }

  private countsOf(table: VariableTable): Counts {
    const counts = this.counts.get(table.counter) ?? new Counts(table, this.state.count, this.state.stride);
    this.counts.set(table.counter, counts);
    return counts;
  }
}

/** The variable tables among the outermost `depth` tables of an item. */
export function tablesAround({ schema }: BatchState, node: Node, depth: number): VariableTable[] {
  const { byNode } = variableTablesOf(schema);
  return node.tables.slice(0, depth).flatMap((table) => byNode.get(table) ?? []);
}

/** The table that an item counts, and the one that it is the text of. */
export function tablesOf({ schema }: BatchState, node: Node): { counted?: VariableTable; spelled?: VariableTable } {
  const { list, byNode } = variableTablesOf(schema);
  return { counted: list.find(({ counter }) => counter === node), spelled: node.sizedBy && byNode.get(node.sizedBy) };
}

function addList(counters: Counters, state: BatchState, list: PlacedList): void {
  const { table, lengths, count, subscripted } = list;
  const add = counters.listsOf(table);
  const around = tablesAround(state, table, subscripted).map((outer) => counters.elementsOf(outer));
  for (let index = 0; index < count; index++) {
    if (lengths[index] < 0) continue;
    const position = positionAt(list, state.stride, index);
    add(position, lengths[index]);
    for (const addElement of around) addElement(position);
  }
}

/** The last index up to `from` whose text has a character, or -1. */
function lastText({ starts, ends }: TextValues, from: number): number {
  let index = from;
  while (index >= 0 && (starts[index] < 0 || starts[index] === ends[index])) index--;
  return index;
}

/** The last index before `from` whose position is not from `first` up to that of `from`, or -1. */
function lastOutside(positions: Uint32Array, first: number, from: number): number {
  const reach = (positions[from] - first) >>> 0;
  let index = from - 1;
  while (index >= 0 && (positions[index] - first) >>> 0 <= reach) index--;
  return index;
}

/** From the last value back, since an element that has one says all for those before it in its table. */
function addElements(column: PlacedLeaf, stride: number, add: (position: number) => number): void {
  const { values, positions, displacement } = column;
  const text = values.stored?.kind === "text" ? values.stored : undefined;
  for (let index = column.count - 1; index >= 0; index--) {
    if (text) index = lastText(text, index);
    if (index < 0 || isNullAt(values, index)) continue;
    const position = positionAt(column, stride, index);
    if (position === NOWHERE) continue;
    const first = add(position) - displacement;
    if (positions) index = lastOutside(positions, first, index) + 1;
  }
}

function addLeaf(counters: Counters, state: BatchState, column: PlacedLeaf): void {
  const { leaf, values, count } = column;
  const each = (isLacking: typeof isEmptyAt, add: (position: number) => void): void => {
    for (let index = 0; index < count; index++) {
      if (isLacking(values, index)) continue;
      const position = positionAt(column, state.stride, index);
      if (position !== NOWHERE) add(position);
    }
  };
  const { counted, spelled } = tablesOf(state, leaf.node);
  if (counted) each(isEmptyAt, counters.givenOf(counted, true));
  if (spelled) each(isNullAt, counters.textsOf(leaf.node, spelled));
  for (const table of tablesAround(state, leaf.node, column.subscripted))
    addElements(column, state.stride, counters.elementsOf(table));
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
