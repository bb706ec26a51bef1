// Parts the records of a batch by type and by a condition, for the passes that take both.

import { matchTypes, planTypes, type RecordSet, type TypePlan } from "../batch/record-types.js";
import { fieldNamed } from "../batch/targets.js";
import { where as meeting } from "../batch/where.js";
import { addWarning, type Diagnostic, faultsOf, ignoreWarning } from "../errors.js";
import { stateOf } from "../framing/batch-views.js";
import type { TypeTexts } from "../framing/frames.js";
import { AND } from "../kernel/kernel.js";
import type { Schema } from "../layout/schema.js";
import type { Batch } from "../records/batch.js";
import { wrap } from "../records/create.js";

/** Which records a pass works on. Plain data. */
export interface Choice {
  readonly where?: string;
  readonly types?: TypeTexts;
}

export function emptyBatch({ layout }: Schema): Batch {
  return wrap(layout, new Uint8Array(0));
}

/** For each layout, whether it knows the names that `call` uses. It is an error if none does. */
export function acceptedBy(schemas: readonly Schema[], call: (empty: Batch, schema: Schema) => unknown): boolean[] {
  let unknownName: unknown;
  const accepted = schemas.map((schema) => {
    try {
      call(emptyBatch(schema), schema);
      return true;
    } catch (error) {
      if (faultsOf(error)[0].code !== "UNKNOWN_NAME") throw error;
      unknownName ??= error;
      return false;
    }
  });
  if (!accepted.includes(true)) throw unknownName;
  return accepted;
}

/** For each layout, those of the named fields that it has. */
export function fieldsByType(
  schemas: readonly Schema[],
  fields: readonly string[] | undefined,
): (string[] | undefined)[] {
  const known = fields?.map((field) => acceptedBy(schemas, (_, schema) => fieldNamed(schema, field)));
  return schemas.map((_, type) => fields?.filter((_, field) => known?.[field][type]));
}

/** With no types, all records are of one, which is the layout's. */
export class Chooser {
  readonly types: readonly { readonly name: string; readonly schema: Schema }[];
  private readonly plan: TypePlan | undefined;
  /** For each type, the level 01 whose fields the condition names: its own, if that has them. */
  private readonly whereSchemas: readonly Schema[];

  constructor(
    schema: Schema,
    private readonly choice: Choice,
  ) {
    const { where, types } = choice;
    this.plan = types && planTypes(types.layouts, types.texts);
    this.types = this.plan?.types ?? [{ name: schema.layout.name, schema }];
    const declared = [schema, ...(this.plan?.types.map((type) => type.declared) ?? [])];
    const known = where === undefined ? [true] : acceptedBy(declared, (empty) => empty.where(where));
    const first = declared[known.indexOf(true)];
    this.whereSchemas = this.plan?.types.map((type, index) => (known[index + 1] ? type.declared : first)) ?? [first];
  }

  /** For each type a bitmap of its chosen records, or nothing for all the records. */
  choose(batch: Batch): { chosen: (Uint8Array | undefined)[]; untyped?: RecordSet } {
    const { where } = this.choice;
    if (!this.plan) return { chosen: [where === undefined ? undefined : batch.where(where)] };
    const state = stateOf(batch);
    const { types, untyped } = matchTypes(state, this.plan);
    for (const [index, type] of types.entries()) {
      if (where === undefined || type.count === 0) continue;
      // Records of the other types may well hold no number where the condition looks.
      const ofType = { ...state, schema: this.whereSchemas[index], warn: ignoreWarning };
      state.kernel.combineBits(type.where, meeting(ofType, where, new Uint8Array(type.where.length)), AND);
    }
    return { chosen: types.map((type) => type.where), untyped };
  }
}

export function warnUntyped(batch: Batch, untyped: RecordSet | undefined, outcome: string): void {
  if (!untyped?.count) return;
  const message = `the record is of no type, and ${outcome}`;
  const warning = { code: "INVALID_DATA", message, count: untyped.count, record: batch.start + untyped.first } as const;
  addWarning(batch.warnings as Diagnostic[], warning);
}
