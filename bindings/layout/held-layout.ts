// The layout in which some fields are what the option `as` says that they hold.

import { fail } from "../errors.js";
import { checkHeld, type Held, heldStorage } from "../items/held.js";
import { heldComparison, heldNumberProjection } from "../rules/compare/held.js";
import { type HeldRules, setHeldRules } from "../rules/held-rules.js";
import { plainPair } from "../rules/store/held.js";
import { fitOf, isTableOfCharacters, type WantedKind } from "./held-kinds.js";
import { extentOf, type Field, type Layout } from "./layout.js";
import { displayName } from "./names.js";
import { isWithin } from "./route.js";
import { buildSchema, loadLayout, type Node, type Schema } from "./schema.js";

/** One text of the option. */
export interface Wanted extends WantedKind {
  /** The kind as it was written. */
  readonly text: string;
  /** The field was named with a wildcard. */
  readonly isWildcard: boolean;
}

const RULES: HeldRules = {
  check: checkHeld,
  storage: heldStorage,
  plainPair,
  comparison: heldComparison,
  numberProjection: heldNumberProjection,
};

/** For a layout from another thread, which `heldLayout` may have made. */
export function loadHeldLayout(layout: Layout): Layout {
  setHeldRules(RULES);
  return loadLayout(layout);
}

function refuse(schema: Schema, node: Node, { text }: Wanted, reason: string): never {
  return fail("INVALID_ARGUMENT", `it cannot be read as ${text}: ${reason}`, { item: displayName(schema, node) });
}

/** A counter must stay a number, and a field must have one size. */
function variableTableFault({ nodes }: Schema, node: Node): string | undefined {
  for (const table of nodes) {
    const { name } = table.field;
    if (table.counter && isWithin(table.parent, node)) return `it holds the variable table ${name}`;
    if (isWithin(table.counter, node)) return `it holds the count of ${name}`;
  }
  return undefined;
}

/** What the field becomes, or why it cannot. */
export function heldOrFault(schema: Schema, node: Node, wanted: WantedKind): Held | string {
  if (node === schema.root) return "it is the whole record";
  return variableTableFault(schema, node) ?? fitOf(node, wanted);
}

/** A group that is given a kind is one value, so a wildcard passes over its items. The text of a varchar may be bytes. */
function heldNodes(schema: Schema, wanted: ReadonlyMap<Node, Wanted>): Map<Node, Held> {
  const helds = new Map<Node, Held>();
  for (const node of [schema.root, ...schema.nodes]) {
    const own = wanted.get(node);
    if (!own) continue;
    let group = node.parent;
    while (group && !helds.has(group)) group = group.parent;
    const outer = group && helds.get(group);
    if (!group || !outer) {
      const held = heldOrFault(schema, node, own);
      helds.set(node, typeof held === "string" ? refuse(schema, node, own, held) : held);
    } else if (outer.kind === "varchar" && own.kind === "bytes" && node.field.type !== "binary") {
      helds.set(group, { ...outer, kind: "bytes" });
    } else if (!own.isWildcard) refuse(schema, node, own, `it lies in ${group.field.name}, which is read as one value`);
  }
  return helds;
}

/** A table that is one value gets a group around it, which takes its name. */
function fieldsOf(node: Node, as: Held | undefined, parent: number | undefined, index: number): Field[] {
  const { field } = node;
  if (as?.kind !== "text" || !isTableOfCharacters(node)) return [{ ...field, parent, as }];
  const { name, offset, level, redefines } = field;
  return [
    { name, offset, type: "group", length: extentOf(field), level, parent, redefines, as },
    { ...field, parent: index, filler: true, redefines: undefined },
  ];
}

/** Refuses a kind that does not fit its field. */
export function heldLayout(schema: Schema, wanted: ReadonlyMap<Node, Wanted>): Layout {
  const helds = heldNodes(schema, wanted);
  if (helds.size === 0) return schema.layout;
  setHeldRules(RULES);
  const fields: Field[] = [];
  const indexes = new Map<Node | undefined, number>();
  for (const node of schema.nodes) {
    fields.push(...fieldsOf(node, helds.get(node), indexes.get(node.parent), fields.length));
    indexes.set(node, fields.length - 1);
  }
  for (const node of schema.nodes) {
    const index = indexes.get(node) as number;
    const { occurs } = fields[index];
    if (occurs) fields[index] = { ...fields[index], occurs: { ...occurs, dependingOn: indexes.get(node.counter) } };
  }
  return buildSchema({ ...schema.layout, fields: JSON.parse(JSON.stringify(fields)) }, schema.rules).layout;
}
