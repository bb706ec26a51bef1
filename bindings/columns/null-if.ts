// Reads the texts of the option `nullIf`: FIELD=CONSTANT, and FIELD WHEN CONDITION.

import { knowing, meeting, schemaForCondition, splitWhen } from "../batch/record-types.js";
import { fieldNamed } from "../batch/targets.js";
import { fail, withDetails } from "../errors.js";
import { bitmapLength } from "../kernel/operands.js";
import { displayName, type Target, targetOf } from "../layout/names.js";
import type { Schema } from "../layout/schema.js";
import { occursOf } from "../layout/variable-tables.js";
import { nodesLike } from "../syntax/as.js";
import { constantOf } from "../syntax/constants.js";
import type { Mask } from "./masks.js";

/** Each element has a condition of its own. */
const MAX_COMPARED_ELEMENTS = 10_000;

type Rule = { readonly name: string } & ({ readonly condition: string } | { readonly constant: string });

function ruleOf(text: string): Rule {
  const { name, condition } = splitWhen(text);
  if (condition !== undefined && !name.includes("=")) return { name, condition };
  const [, field, constant] = /^\s*([^=]*[^=\s])\s*=\s*(\S.*)$/s.exec(text) ?? [];
  if (field) return { name: field, constant };
  return fail("SYNTAX", `a null is written FIELD=CONSTANT or FIELD WHEN CONDITION, not ${JSON.stringify(text)}`);
}

/** A wildcard means elementary items. */
function targetsOf(schema: Schema, name: string): Target[] {
  if (name.includes("*")) {
    const nodes = nodesLike(schema, name).filter(({ children }) => children.length === 0);
    if (nodes.length === 0) fail("UNKNOWN_NAME", `${schema.layout.name} has no field with a name like ${name}`);
    return nodes.map((node) => targetOf(node));
  }
  const target = fieldNamed(schema, name);
  if (target.part || target.condition || target.raw || target.node === schema.root)
    fail("INVALID_ARGUMENT", `${name} is no field that can be null; write FIELD WHEN CONDITION`);
  return [target];
}

/** Finds the records in which an element equals the constant. */
function comparer(schema: Schema, { node, subscripts: given, open }: Target, constant: string): Mask["nullsIn"] {
  if (open.reduce((count, table) => count * occursOf(table).max, 1) > MAX_COMPARED_ELEMENTS)
    fail("LIMIT_EXCEEDED", `at most ${MAX_COMPARED_ELEMENTS} elements of a table can be compared with a null`);
  constantOf(constant, schema.rules);
  const conditionOf = (subscripts: readonly number[]): string =>
    `${displayName(schema, node, subscripts)} = ${constant}`;
  schemaForCondition([schema], conditionOf([...given, ...open.map(() => 1)]));
  return (state, subscripts) => meeting(state, schema, conditionOf(subscripts));
}

function tester(schemas: readonly Schema[], condition: string): Mask["nullsIn"] {
  const schema = schemaForCondition(schemas, condition);
  return (state) => meeting(state, schema, condition);
}

function maskOf(schema: Schema, target: Target, rule: Rule, others: readonly Schema[]): Mask {
  const nullsIn = withDetails({ item: displayName(schema, target.node) }, () =>
    "condition" in rule ? tester([schema, ...others], rule.condition) : comparer(schema, target, rule.constant),
  );
  const isNamed = (subscripts: readonly number[]): boolean =>
    target.subscripts.every((subscript, depth) => subscript === subscripts[depth]);
  return {
    node: target.node,
    isNullIf: true,
    nullsIn: (state, subscripts) =>
      isNamed(subscripts) ? nullsIn(state, subscripts) : new Uint8Array(bitmapLength(state.count)),
  };
}

/** For each schema, the masks of the fields that it has. A condition may also name the fields of `others`. */
export function nullIfMasks(
  schemas: readonly Schema[],
  texts: readonly string[] = [],
  others: readonly Schema[] = schemas,
): Mask[][] {
  const masks = schemas.map((): Mask[] => []);
  for (const rule of texts.map(ruleOf)) {
    for (const schema of knowing(schemas, (each) => targetsOf(each, rule.name))) {
      for (const target of targetsOf(schema, rule.name))
        masks[schemas.indexOf(schema)].push(maskOf(schema, target, rule, others));
    }
  }
  return masks;
}
