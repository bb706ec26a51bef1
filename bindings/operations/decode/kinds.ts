// The columns of each type of record that is decoded, and which records those are.

import { type Chooser, warnOf } from "../../batch/chooser.js";
import { recordSet } from "../../batch/record-types.js";
import type { BatchState } from "../../batch/state.js";
import type { Mask } from "../../columns/masks.js";
import { nullIfMasks } from "../../columns/null-if.js";
import { planColumns, type StructPlan } from "../../columns/plan.js";
import { fail } from "../../errors.js";
import { AND_NOT } from "../../kernel/kernel.js";
import { everyRecord } from "../../kernel/operands.js";
import type { Node, Schema } from "../../layout/schema.js";
import type { RowOptions } from "./options.js";

/** The records of one type, or all the records where there are no types. */
export interface Kind {
  readonly typeName?: string;
  /** Its index among the chooser's types. */
  readonly type: number;
  readonly schema: Schema;
  readonly plan: StructPlan;
  /** Those of its overlays, and of the option `nullIf`. */
  readonly masks: readonly Mask[];
}

function overlayMasks(chooser: Chooser, type: number): Mask[] {
  let last: { readonly state: BatchState; readonly held: Map<Node, Uint8Array> } | undefined;
  return chooser.types[type].overlays.map((node) => ({
    node,
    nullsIn(state) {
      if (last?.state !== state) last = { state, held: chooser.holding(state, type) };
      const nulls = everyRecord(state.count);
      state.kernel.combineBits(nulls, last.held.get(node) as Uint8Array, AND_NOT);
      return nulls;
    },
  }));
}

export class Kinds {
  /** Each type takes those of the chosen fields that it has. One that has none is left out. */
  readonly list: readonly Kind[];

  constructor(
    private readonly chooser: Chooser,
    { fields, nullIf }: RowOptions,
  ) {
    if (fields?.length === 0) fail("INVALID_ARGUMENT", "at least one field is needed");
    const fieldsOf = chooser.fieldsByType(fields);
    const [schemas, declared] = [chooser.types.map((type) => type.schema), chooser.types.map((type) => type.declared)];
    const nullIfs = nullIfMasks(schemas, nullIf, declared);
    this.list = chooser.types.flatMap(({ name, schema, overlays }, type) => {
      if (fieldsOf[type]?.length === 0) return [];
      const plan = planColumns(schema, { fields: fieldsOf[type], overlays });
      const masks = [...overlayMasks(chooser, type), ...nullIfs[type]];
      return { typeName: chooser.hasTypes ? name : undefined, type, schema, plan, masks };
    });
  }

  /** For each kind, a bitmap of its records that meet the condition, or nothing if that is all of them. */
  select(state: BatchState): (Uint8Array | undefined)[] {
    const { chooser, list } = this;
    const { chosen, untyped } = chooser.choose(state);
    warnOf(state, untyped, { rule: "untyped" }, "the record is of none of the types, and is filtered out");
    for (const [type, records] of chosen.entries()) {
      const item = chooser.types[type].name;
      if (list.some((kind) => kind.type === type)) chooser.warnUndecided(state, type, records, "are in no column");
      else if (records)
        warnOf(state, recordSet(state, records), { item }, "it has none of the chosen fields, and is filtered out");
    }
    return list.map(({ type }) => chosen[type]);
  }
}
