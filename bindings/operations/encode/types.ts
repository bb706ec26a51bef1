// The layouts that rows are encoded in: the record's own, or those of the record types that were named.

import { planTypes, type RecordType, type TypePlan, typeNamed } from "../../batch/record-types.js";
import { nameKey } from "../../columns/plan.js";
import { fail } from "../../errors.js";
import type { Layout } from "../../layout/layout.js";
import { schemaOf } from "../../layout/schema.js";
import { type EncodeSettings, optionName, shown } from "./options.js";

/** The key by which a line of JSON names its type. */
export const TYPE_KEY = "_type";

export interface Types {
  readonly list: readonly RecordType[];
  /** Where every type has a condition: what tells a record's type from its bytes. */
  readonly plan?: TypePlan;
}

const CONDITION = /\s+WHEN\s.*$/is;

function typeNameIn(text: string): string {
  return text.replace(CONDITION, "").trim();
}

/** The first layout is the one to use where no type is named. */
export function typesOf(layouts: readonly Layout[], texts: readonly string[] = []): Types {
  if (texts.length === 0) {
    const schema = schemaOf(layouts[0]);
    return { list: [{ name: schema.layout.name, schema, declared: schema }] };
  }
  if (texts.every((text) => CONDITION.test(text))) {
    const plan = planTypes(layouts, texts);
    return { list: plan.types, plan };
  }
  const names = new Map(texts.map(typeNameIn).map((name) => [name.toUpperCase(), name]));
  return { list: [...names.values()].map((name) => typeNamed(layouts, name)) };
}

export function longestOf({ list, plan }: Types): number {
  return plan?.length ?? Math.max(...list.map(({ schema }) => schema.layout.length));
}

export function typeIndexOf({ list }: Types, name: string, settings: EncodeSettings): number {
  const index = list.findIndex((type) => nameKey(type.name) === nameKey(name));
  if (index >= 0) return index;
  return fail(
    "UNKNOWN_NAME",
    `the row is of the type ${shown(name)}; name every type with ${optionName(settings, "types")}`,
  );
}

/** The type of a file that has only one. Among several, it is the one that the file is named for, as `decode` does. */
export function onlyTypeOf({ list }: Types, settings: EncodeSettings): number {
  if (list.length === 1) return 0;
  const named = nameKey(settings.file?.split(".").at(-2) ?? "");
  const index = list.findIndex(({ name }) => nameKey(name) === named);
  if (index >= 0) return index;
  const option = optionName(settings, "types");
  return fail(
    "INVALID_ARGUMENT",
    `the rows do not say which of the ${list.length} types they are; name one with ${option}`,
  );
}
