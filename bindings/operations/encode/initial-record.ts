// The record that each row starts from: the VALUE clauses, or the constants that the user chose for nulls.

import { leavesOf, type Member } from "../../columns/plan.js";
import { memberNamed, recordPlanOf } from "../../columns/write/members.js";
import { byteOf } from "../../encoding/code-page.js";
import { fail, faultsOf, ignoreWarning, withDetails } from "../../errors.js";
import { displacementsIn } from "../../formats/elements.js";
import { recordImage } from "../../layout/images.js";
import { targetOf } from "../../layout/names.js";
import type { Schema } from "../../layout/schema.js";
import { nullImage } from "../../rules/sentinels.js";
import { nodesLike } from "../../syntax/as.js";
import { constantOf } from "../../syntax/constants.js";

/** `FIELD=CONSTANT` as its parts. An equals sign within a literal belongs to the constant. */
function splitNullAs(text: string): { field?: string; constant: string } {
  const [, field, constant] = /^([^='"]+)=(.*)$/s.exec(text) ?? [];
  return field ? { field: field.trim(), constant } : { constant: text };
}

/** A name with `*` stands for elementary items. */
function membersLike(schema: Schema, field: string): Pick<Member, "plan" | "subscripts">[] {
  const record = recordPlanOf(schema);
  if (!field.includes("*")) return [memberNamed(schema, record, undefined, field)];
  const nodes = new Set(nodesLike(schema, field));
  const leaves = leavesOf(record).filter(({ node }) => nodes.has(node));
  if (leaves.length === 0) fail("UNKNOWN_NAME", `${schema.layout.name} has no field with a name like ${field}`);
  return leaves.map((plan) => ({ plan, subscripts: [] }));
}

function hasField(schema: Schema, field: string): boolean {
  try {
    membersLike(schema, field);
    return true;
  } catch (error) {
    if (faultsOf(error)[0].code === "UNKNOWN_NAME") return false;
    throw error;
  }
}

/** With several types, a constant for a field goes to those that have it. */
export function nullsFor(schema: Schema, schemas: readonly Schema[], nullAs: readonly string[] = []): string[] {
  return nullAs.filter((text) => {
    const { field } = splitNullAs(text);
    return !field || hasField(schema, field) || !schemas.some((other) => hasField(other, field));
  });
}

function paintNulls(image: Uint8Array, schema: Schema, text: string): void {
  const { field, constant: source } = splitNullAs(text);
  const constant = constantOf(source, schema.rules);
  const isRpgWord = source.trim().startsWith("*");
  const members = field ? membersLike(schema, field) : [{ plan: recordPlanOf(schema), subscripts: [] }];
  const leaves = members.flatMap(({ plan, subscripts }) => leavesOf(plan).map((leaf) => ({ ...leaf, subscripts })));
  // Without a valid counter, a record has no length.
  const counters = new Set(schema.nodes.map(({ counter }) => counter));
  for (const { node, storage, offset, subscripts } of leaves) {
    if (counters.has(node)) continue;
    const first = offset - node.field.offset + targetOf(node, subscripts).offset;
    const bytes = withDetails({ item: node.field.name }, () =>
      nullImage(constant, isRpgWord, storage, ignoreWarning, image.subarray(first)),
    );
    for (const displacement of displacementsIn(node.tables.slice(subscripts.length))) {
      image.set(bytes, first + displacement);
    }
  }
}

/** With every table full, and spaces up to `stride`. A constant for one field wins over one for all. */
export function initialRecord(schema: Schema, stride: number, nullAs: readonly string[]): Uint8Array {
  const image = new Uint8Array(stride).fill(byteOf(schema.rules.page, " "));
  image.set(recordImage(schema, false));
  const isForAll = (text: string): boolean => splitNullAs(text).field === undefined;
  for (const text of [...nullAs.filter(isForAll), ...nullAs.filter((other) => !isForAll(other))]) {
    paintNulls(image, schema, text);
  }
  return image;
}
