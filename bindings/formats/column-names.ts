// The names and the shape that columns have in a file: as declared or fit for SQL, nested or flat. And the way back.

import { cellCount, cellsOf } from "../columns/cells.js";
import { type ColumnPlan, distinctNames, nameKey, type StructPlan } from "../columns/plan.js";
import { fail } from "../errors.js";
import { displayName } from "../layout/names.js";
import type { Schema } from "../layout/schema.js";

export const NAME_STYLES = ["declared", "sql"] as const;

/** The column of each record's number in its file, from 1. */
export const RECORD_COLUMN = "_record";
/** The key that names a record's type, where types share a stream. */
export const TYPE_KEY = "_type";
const RESERVED_NAMES = [RECORD_COLUMN, TYPE_KEY, "_lossless"];

/** Each flat column is read by itself and has its own buffers. No database takes a table this wide. */
const MAX_FLAT_COLUMNS = 50_000;

export interface ColumnOptions {
  /** `"sql"` gives unique lower-case names of letters, digits and `_`. By default they are as declared. */
  readonly names?: (typeof NAME_STYLES)[number];
  /** A column for each elementary item and table element, as in CSV, in place of nested groups and lists. */
  readonly flat?: boolean;
}

/** Latin letters lose their accents. Those of other scripts stay, since nothing else could stand for them. */
function sqlSpelling(name: string): string {
  const unaccented = name.normalize("NFD").replace(/(?<=[a-z])\p{M}+/giu, "");
  const words = unaccented.normalize("NFC").toLowerCase().replace(/\)$/, "");
  return words.replace(/[^\p{L}\p{M}\d]/gu, "_").replace(/^\d/, "_$&");
}

/** `t_1_2` has the stems `t_1` and `t`. */
function stemsOf(name: string): string[] {
  const stem = name.replace(/_\d+$/, "");
  return stem === name ? [] : [stem, ...stemsOf(stem)];
}

interface Item {
  readonly declared: string;
  /** How many subscripts it takes. */
  readonly depth: number;
}

/**
 * An item's name depends on the layout alone, whichever columns are chosen, so `encode` can find its way back. No
 * item gets a name that spells another's declared one.
 */
class SqlNames {
  private readonly byKey = new Map<string, { readonly name: string; readonly stem: string }>();
  private readonly byName = new Map<string, Item>();
  /** By what stands before the subscripts. */
  private readonly byStem = new Map<string, Item>();

  constructor(schema: Schema) {
    const found = new Map<string, Item>();
    for (const node of schema.nodes.filter(({ field }) => !field.filler)) {
      for (const declared of [node.field.name, displayName(schema, node)]) {
        const depth = Math.max(node.tables.length, found.get(nameKey(declared))?.depth ?? 0);
        found.set(nameKey(declared), { declared, depth });
      }
    }
    const isPlain = ({ declared }: Item): number => Number(nameKey(sqlSpelling(declared)) === nameKey(declared));
    const items = [...found.values()].sort((left, right) => isPlain(right) - isPlain(left));
    const spellings = items.map(({ declared }) => sqlSpelling(declared));
    const names = distinctNames([...RESERVED_NAMES, ...spellings]).slice(RESERVED_NAMES.length);
    const taken = new Set(names.flatMap(stemsOf));
    for (const [index, item] of items.entries()) {
      let stem = names[index];
      while (taken.has(stem) || this.byStem.has(stem)) stem += "_";
      this.byKey.set(nameKey(item.declared), { name: names[index], stem });
      this.byName.set(names[index], item);
      this.byStem.set(stem, item);
    }
  }

  /** `QTY(2)` is `qty_2`; or `qty__2`, if the layout also has a QTY-2. */
  sqlName(declared: string): string {
    const known = this.byKey.get(nameKey(declared));
    if (known) return known.name;
    const [, item = "", subscripts, namesake = ""] = /^(.*?)(?:\(([\d,]+)\))?(_\d+)?$/.exec(declared) ?? [];
    const stem = this.byKey.get(nameKey(item))?.stem;
    if (stem === undefined) return sqlSpelling(declared);
    return `${stem}${subscripts ? `_${subscripts.replaceAll(",", "_")}` : ""}${namesake}`;
  }

  declaredName(name: string): string | undefined {
    const known = this.byName.get(name);
    if (known) return known.declared;
    const stem = stemsOf(name).find((each) => this.byStem.has(each));
    if (stem === undefined) return undefined;
    const { declared, depth } = this.byStem.get(stem) as Item;
    const numbers = name.slice(stem.length + 1).split("_");
    const subscripts = numbers.splice(0, depth);
    return [declared + (depth > 0 ? `(${subscripts.join(",")})` : ""), ...numbers].join("_");
  }
}

const known = /* @__PURE__ */ new WeakMap<Schema, SqlNames>();

function sqlNamesOf(schema: Schema): SqlNames {
  const names = known.get(schema) ?? new SqlNames(schema);
  known.set(schema, names);
  return names;
}

/** What a key or a cell's header, such as `CITY OF HOME` or `QTY(2)`, is called in a file. */
export function columnName(schema: Schema, declared: string, { names }: ColumnOptions): string {
  return names === "sql" ? sqlNamesOf(schema).sqlName(declared) : declared;
}

/** The way back from `names: "sql"`, for a key at any depth or a header. It is nothing if no item has that name. */
export function declaredName(schema: Schema, name: string): string | undefined {
  return sqlNamesOf(schema).declaredName(name.toLowerCase());
}

function flattened(schema: Schema, plan: StructPlan): StructPlan {
  if (cellCount(plan) > MAX_FLAT_COLUMNS)
    fail("LIMIT_EXCEEDED", `a flat row would have more than ${MAX_FLAT_COLUMNS} columns; choose some fields, or CSV`);
  const members = cellsOf(schema, plan).map(({ header, leaf, subscripts }) => {
    return { name: header, plan: leaf, node: leaf.node, subscripts };
  });
  return { ...plan, members };
}

function renamed<Plan extends ColumnPlan>(plan: Plan, nameOf: (declared: string) => string): Plan {
  if (plan.kind === "leaf") return plan;
  if (plan.kind === "list") return { ...plan, element: renamed(plan.element, nameOf) };
  const names = distinctNames(plan.members.map(({ name }) => nameOf(name)));
  const members = plan.members.map((member, at) => ({
    ...member,
    name: names[at],
    plan: renamed(member.plan, nameOf),
  }));
  return { ...plan, members };
}

/** The plan for a format that can nest. */
export function arrangedPlan(schema: Schema, plan: StructPlan, options: ColumnOptions): StructPlan {
  const shaped = options.flat ? flattened(schema, plan) : plan;
  return options.names === "sql" ? renamed(shaped, (name) => columnName(schema, name, options)) : shaped;
}
