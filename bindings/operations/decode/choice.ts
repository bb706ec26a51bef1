// Which records are decoded, and as which type: the condition, the types and the chosen fields.

import { matchTypes, planTypes, type RecordType, type TypePlan } from "../../batch/record-types.js";
import type { BatchState } from "../../batch/state.js";
import { fieldNamed } from "../../batch/targets.js";
import { where } from "../../batch/where.js";
import { planColumns, type StructPlan } from "../../columns/plan.js";
import { fail, faultsOf, ignoreWarning } from "../../errors.js";
import { kernelFor } from "../../kernel/backend.js";
import { AND } from "../../kernel/kernel.js";
import { bitmapLength } from "../../kernel/operands.js";
import type { Layout } from "../../layout/layout.js";
import { type Schema, schemaOf } from "../../layout/schema.js";
import type { RowOptions } from "./options.js";

/** The records of one type, or all the records where there are no types. */
export interface Kind {
  readonly typeName?: string;
  readonly schema: Schema;
  readonly plan: StructPlan;
  /** The level 01 whose fields the condition names. */
  readonly conditionSchema: Schema;
}

/** The error that `work` throws for a name that it does not know, if any. */
function unknownNameIn(work: () => unknown): unknown {
  try {
    work();
    return undefined;
  } catch (error) {
    if (faultsOf(error)[0].code !== "UNKNOWN_NAME") throw error;
    return error;
  }
}

/** The first that knows the names. If none does, the first one's error is thrown. */
function firstKnowing(schemas: readonly Schema[], use: (schema: Schema) => unknown): Schema {
  const found = schemas.find((schema) => !unknownNameIn(() => use(schema)));
  if (!found) throw unknownNameIn(() => use(schemas[0]));
  return found;
}

function conditionSchemaOf(schemas: readonly Schema[], condition: string | undefined): Schema {
  if (condition === undefined) return schemas[0];
  const bytes = new Uint8Array(0);
  return firstKnowing(schemas, (schema) =>
    where(
      { schema, kernel: kernelFor("js"), bytes, stride: schema.layout.length, count: 0, warn: ignoreWarning },
      condition,
      bytes,
    ),
  );
}

/** Each type takes those of the chosen fields that it has. */
function kindsOfTypes(types: readonly RecordType[], { fields, where: condition }: RowOptions): Kind[] {
  const schemas = types.map(({ schema }) => schema);
  for (const field of fields ?? []) firstKnowing(schemas, (schema) => fieldNamed(schema, field));
  return types.map(({ name, schema, declared }) => {
    const own = fields?.filter((field) => !unknownNameIn(() => fieldNamed(schema, field)));
    if (own?.length === 0) fail("UNKNOWN_NAME", `the type ${name} has none of the chosen fields`);
    const conditionSchema = conditionSchemaOf([declared, ...types.map((type) => type.declared)], condition);
    return { typeName: name, schema, plan: planColumns(schema, { fields: own }), conditionSchema };
  });
}

export class Choice {
  readonly kinds: readonly Kind[];
  readonly types?: TypePlan;
  private readonly condition?: string;

  /** `layouts` are the level 01s that a type may name, the one that the data is read with first. */
  constructor(layouts: readonly Layout[], options: RowOptions) {
    const { types, fields, where: condition } = options;
    if (fields?.length === 0) fail("INVALID_ARGUMENT", "at least one field is needed");
    this.condition = condition;
    this.types = types && planTypes(layouts, types);
    const schema = schemaOf(layouts[0]);
    this.kinds = this.types
      ? kindsOfTypes(this.types.types, options)
      : [{ schema, plan: planColumns(schema, { fields }), conditionSchema: conditionSchemaOf([schema], condition) }];
  }

  /** For each kind, a bitmap of its records that meet the condition, or nothing if that is all of them. */
  select(state: BatchState): (Uint8Array | undefined)[] {
    if (!this.types) return [this.meeting(state)];
    const { types, untyped } = matchTypes(state, this.types);
    if (untyped.count > 0) {
      const message = "the record is of none of the types, and is filtered out";
      state.warn({ code: "INVALID_DATA", rule: "untyped", message, count: untyped.count, record: untyped.first });
    }
    return types.map(({ where: ofType }, index) => {
      // Records of the other types may well hold no number where the condition looks.
      const meeting = this.meeting({ ...state, schema: this.kinds[index].conditionSchema, warn: ignoreWarning });
      if (meeting) state.kernel.combineBits(ofType, meeting, AND);
      return ofType;
    });
  }

  private meeting(state: BatchState): Uint8Array | undefined {
    if (this.condition === undefined) return undefined;
    return where(state, this.condition, new Uint8Array(bitmapLength(state.count)));
  }
}
