// `Batch.writeRecord`.

import { isObject, refuseArgument } from "../../arguments.js";
import { type BatchState, sliceOf } from "../../batch/state.js";
import { type Diagnostic, faultsOf } from "../../errors.js";
import type { Node } from "../../layout/schema.js";
import { variableTablesOf } from "../../layout/variable-tables.js";
import type { ColumnPlan, LeafPlan, ListPlan, StructPlan } from "../plan.js";
import { Counters, tablesAround, tablesOf } from "./counters.js";
import { displacementOf, groupAsLeaf, isGroupValue, memberNamed, recordPlanOf } from "./members.js";
import { stateFor, type WriteColumnsOptions } from "./options.js";
import { type LeafValue, storeLeaf } from "./store-value.js";
import { itemAt, refuseAt, writeWholeOrNothing } from "./whole-or-nothing.js";

/** A record's or a group's values by name, with an array for a table. A null leaves its field as it is. */
export interface RecordInput {
  readonly [name: string]: FieldInput;
}

/** The value of an item, a group or a table. */
export type FieldInput = LeafValue | null | undefined | RecordInput | readonly FieldInput[];

/** What `writeRecord` asks of a type, which an interface meets too: every property is the value of a field. */
export type RecordOf<T> = object & { readonly [Name in keyof T]: FieldOf<T[Name]> };

type FieldOf<T> = T extends LeafValue | null | undefined
  ? T
  : T extends readonly (infer Element)[]
    ? readonly FieldOf<Element>[]
    : T extends (...parameters: never[]) => unknown
      ? never
      : RecordOf<T>;

class RecordWriter {
  last: { node: Node; end: number } | undefined;
  readonly counters: Counters;
  private readonly hasCounters: boolean;

  constructor(
    private readonly state: BatchState,
    private readonly index: number,
  ) {
    this.counters = new Counters(state, (node, at, fault) => this.refuse(node, at, fault));
    this.hasCounters = variableTablesOf(state.schema).list.length > 0;
  }

  writeGroup(plan: StructPlan, group: Node | undefined, values: Record<string, unknown>, position: number): void {
    for (const key of Object.keys(values)) {
      const value = values[key];
      const member = memberNamed(this.state.schema, plan, group, key);
      const chosen = position + displacementOf(member);
      if (member.subscripts.length > 0 && value !== null && value !== undefined) {
        const tables = tablesAround(this.state, member.node, member.subscripts.length);
        for (const table of tables) this.counters.elementsOf(table)(chosen);
      }
      this.write(member.plan, member.node, value, chosen);
    }
  }

  private write(plan: ColumnPlan, node: Node, value: unknown, position: number): void {
    if (value === null || value === undefined) return;
    if (plan.kind === "leaf") this.writeLeaf(plan, value, position);
    else if (plan.kind === "list") this.writeList(plan, node, value, position);
    else if (isGroupValue(value)) this.writeGroup(plan, node, value, position);
    else this.writeLeaf(groupAsLeaf(this.state.schema, node), value, position);
  }

  private writeList({ table, stride, element }: ListPlan, node: Node, values: unknown, position: number): void {
    if (!Array.isArray(values)) refuseArgument(`the value of the table ${table.field.name}`, "an array", values);
    this.counters.listsOf(table)(position, values.length);
    for (const [index, value] of values.entries()) this.write(element, node, value, position + index * stride);
  }

  private writeLeaf({ node, storage, offset }: LeafPlan, value: unknown, position: number): void {
    const { state } = this;
    const at = position + offset;
    const end = at + storage.descriptor.length;
    if (end > (this.last?.end ?? 0)) this.last = { node, end };
    try {
      storeLeaf(value as LeafValue, storage, state.bytes, at, (warning) =>
        state.warn({ ...warning, item: itemAt(state, node, at) }),
      );
    } catch (error) {
      this.refuse(node, at, faultsOf(error)[0]);
    }
    if (!this.hasCounters) return;
    const { counted, spelled } = tablesOf(state, node);
    if (counted) this.counters.givenOf(counted, false)(position);
    if (spelled) this.counters.textsOf(node, spelled)(position);
  }

  private refuse(node: Node, at: number, fault: Diagnostic): never {
    return refuseAt(this.state, node, at, fault, this.index);
  }
}

/** Precondition: the index has been checked. */
export function writeRecord(given: BatchState, index: number, values: object, options?: WriteColumnsOptions): void {
  if (!isObject(values)) refuseArgument("the record", "an object of values by field name", values);
  const state = stateFor(given, options);
  writeWholeOrNothing(sliceOf(state, index, 1), index, (spread) => {
    const writer = new RecordWriter(spread, index);
    writer.writeGroup(recordPlanOf(state.schema), undefined, values, 0);
    writer.counters.settle(false);
    return () => writer.last;
  });
}
