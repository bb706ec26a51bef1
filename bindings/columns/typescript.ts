// The TypeScript interface of the objects that `readRecord` and `readRecords` give.

import type { Layout } from "../layout/layout.js";
import { schemaOf } from "../layout/schema.js";
import { type ColumnPlan, planColumns, type StructPlan } from "./plan.js";
import { objectTypeOf } from "./record-objects.js";

const IDENTIFIER = /^[\p{ID_Start}_$][\p{ID_Continue}$]*$/u;

/** CUSTOMER-RECORD is CustomerRecord, and orderLine is OrderLine. */
function typeNameOf(name: string): string {
  const words = name.match(/[\p{L}\d]+/gu) ?? [];
  const joined = words
    .map((word) => word[0].toUpperCase() + (word === word.toUpperCase() ? word.toLowerCase() : word).slice(1))
    .join("");
  return IDENTIFIER.test(joined) ? joined : `Record${joined}`;
}

function structText({ members }: StructPlan, indent: string): string {
  const lines = members.map(({ name, plan }) => {
    const key = IDENTIFIER.test(name) ? name : JSON.stringify(name);
    return `${indent}  ${key}: ${typeText(plan, `${indent}  `)};\n`;
  });
  return `{\n${lines.join("")}${indent}}`;
}

/** Any value may be null, as may a table whose count is invalid. */
function typeText(plan: ColumnPlan, indent: string): string {
  if (plan.kind === "leaf") return `${objectTypeOf(plan)} | null`;
  if (plan.kind === "struct") return structText(plan, indent);
  const element = typeText(plan.element, indent);
  return `${plan.element.kind === "struct" ? element : `(${element})`}[]${plan.table.counter ? " | null" : ""}`;
}

/** The source of an exported interface, named after the record, for its objects with their default fields. */
export function typescriptOf(layout: Layout): string {
  return `export interface ${typeNameOf(layout.name)} ${structText(planColumns(schemaOf(layout)), "")}\n`;
}
