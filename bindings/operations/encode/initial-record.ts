// The record that each row starts from: the VALUE clauses, or the constants that the user chose for nulls.

import { leavesOf } from "../../columns/plan.js";
import { memberNamed, recordPlanOf } from "../../columns/write/members.js";
import { byteOf } from "../../encoding/code-page.js";
import { faultsOf, ignoreWarning, type Warn, withDetails } from "../../errors.js";
import type { Storage } from "../../items/storage.js";
import { recordImage } from "../../layout/images.js";
import { targetOf } from "../../layout/names.js";
import type { Node, Schema } from "../../layout/schema.js";
import { occursOf } from "../../layout/variable-tables.js";
import type { Constant } from "../../rules/constants/constant.js";
import { fillOne } from "../../rules/prepared-item.js";
import { type FillPlan, planFill } from "../../rules/store/plan.js";
import { constantOf } from "../../syntax/constants.js";

const SENTINELS = ["space", "low-value", "high-value"];

/** How far each element of the item, in these of its tables, is from the first. */
export function displacementsIn(tables: readonly Node[]): number[] {
  return tables.reduce(
    (outer: number[], table) => {
      const { max, stride } = occursOf(table);
      return outer.flatMap((start) => Array.from({ length: max }, (_, index) => start + index * stride));
    },
    [0],
  );
}

/** No MOVE puts SPACES in a number, but that is how a file says that it has none. */
function planNull(constant: Constant, storage: Storage, warn: Warn): FillPlan {
  const isSentinel = constant.kind === "figurative" && SENTINELS.includes(constant.name);
  const isText = !storage.integer && !storage.float && !storage.dateTime && !storage.picture && !storage.prefix;
  return planFill(constant, storage, isSentinel && !(isText && storage.descriptor.type !== "pointer"), warn);
}

/** `FIELD=CONSTANT` as its parts. An equals sign within a literal belongs to the constant. */
export function splitNullAs(text: string): { field?: string; constant: string } {
  const [, field, constant] = /^([^='"]+)=(.*)$/s.exec(text) ?? [];
  return field ? { field: field.trim(), constant } : { constant: text };
}

export function hasField(schema: Schema, field: string): boolean {
  try {
    memberNamed(schema, recordPlanOf(schema), undefined, field);
    return true;
  } catch (error) {
    if (faultsOf(error)[0].code === "UNKNOWN_NAME") return false;
    throw error;
  }
}

function paintNulls(image: Uint8Array, schema: Schema, text: string): void {
  const { field, constant: source } = splitNullAs(text);
  const constant = constantOf(source, schema.rules);
  const record = recordPlanOf(schema);
  const { plan, subscripts } = field ? memberNamed(schema, record, undefined, field) : { plan: record, subscripts: [] };
  // Without a valid counter, a record has no length.
  const counters = new Set(schema.nodes.map(({ counter }) => counter));
  for (const { node, storage, offset } of leavesOf(plan)) {
    if (counters.has(node)) continue;
    const fill = withDetails({ item: node.field.name }, () => planNull(constant, storage, ignoreWarning));
    const first = offset - node.field.offset + targetOf(node, subscripts).offset;
    for (const displacement of displacementsIn(node.tables.slice(subscripts.length))) {
      fillOne(fill, storage, image, first + displacement);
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
