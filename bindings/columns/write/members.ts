// Finds the column that a caller's key stands for.

import { isBytes, isObject } from "../../arguments.js";
import { fail, faultsOf } from "../../errors.js";
import { displayName, targetOf } from "../../layout/names.js";
import { isVariableGroup, isWithin } from "../../layout/route.js";
import type { Node, Schema } from "../../layout/schema.js";
import { leafShapeOf } from "../leaf-type.js";
import { type LeafPlan, type ListPlan, type Member, nameKey, planColumns, type StructPlan } from "../plan.js";

/** Keys come from files too, which may have any number of them. */
const MAX_REMEMBERED_KEYS = 65536;
const recordPlans = /* @__PURE__ */ new WeakMap<Schema, StructPlan>();
const indexes = /* @__PURE__ */ new WeakMap<StructPlan, Map<string, Member>>();

export function recordPlanOf(schema: Schema): StructPlan {
  const plan = recordPlans.get(schema) ?? planColumns(schema);
  recordPlans.set(schema, plan);
  return plan;
}

function chosenMember(schema: Schema, key: string): Member {
  try {
    return planColumns(schema, { fields: [key] }).members[0];
  } catch (error) {
    faultsOf(error);
    if (!key.includes("_")) throw error;
    return planColumns(schema, { fields: [key.replaceAll("_", "-")] }).members[0];
  }
}

/** An item of the group that is not one of its columns: one that redefines another, or lies in an inner group. */
function innerMember(schema: Schema, group: Node, key: string): Member {
  const isNamed = ({ field }: Node): boolean => !field.filler && nameKey(field.name) === nameKey(key);
  const found = schema.nodes.filter((node) => isWithin(node.parent, group) && isNamed(node));
  if (found.length === 0) fail("UNKNOWN_NAME", `${group.field.name} has no field ${key}`);
  if (found.length > 1) fail("AMBIGUOUS_NAME", `${key} names ${found.length} items in ${group.field.name}`);
  const member = chosenMember(schema, displayName(schema, found[0]));
  return { ...member, plan: group.tables.reduce((plan) => (plan as ListPlan).element, member.plan) };
}

/** A member of a group's struct. With no group it is one of the record, where any field that `write` takes will do. */
export function memberNamed(schema: Schema, struct: StructPlan, group: Node | undefined, key: string): Member {
  let index = indexes.get(struct);
  if (!index || index.size > struct.members.length + MAX_REMEMBERED_KEYS) {
    index = new Map(struct.members.map((member) => [nameKey(member.name), member]));
    indexes.set(struct, index);
  }
  const known = index.get(key);
  if (known) return known;
  const member = index.get(nameKey(key)) ?? (group ? innerMember(schema, group, key) : chosenMember(schema, key));
  index.set(key, member);
  return member;
}

/** How far the elements that a member's subscripts choose are from the first ones. */
export function displacementOf({ node, subscripts }: Member): number {
  return subscripts.length > 0 ? targetOf(node, subscripts).offset - node.field.offset : 0;
}

/** A group that is given one value takes it as text. */
export function groupAsLeaf(schema: Schema, node: Node): LeafPlan {
  if (isVariableGroup(schema, node)) {
    fail("INVALID_ARGUMENT", "a group that holds a variable table takes a value for each item, not one for all");
  }
  return { kind: "leaf", node, storage: node.storage, offset: node.field.offset, ...leafShapeOf(node.storage) };
}

/** Whether a value holds a group's items by name, and is not bytes, a decimal or a constant. */
export function isGroupValue(value: unknown): value is Record<string, unknown> {
  if (!isObject(value) || isBytes(value) || typeof value.unscaled === "bigint") return false;
  return !(Object.isFrozen(value) && typeof value.kind === "string");
}
