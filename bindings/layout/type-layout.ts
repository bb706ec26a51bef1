// The layout that is left when one of the items that redefine each other is chosen, and the others are dropped.

import { extentOf, type Field } from "./layout.js";
import { buildSchema, isRedefined, itemsUnder, type Node, type Schema } from "./schema.js";

export function isAlternative(node: Node): boolean {
  return node.field.redefines !== undefined || isRedefined(node);
}

/** The items that share a node's storage through REDEFINES, itself included. */
export function alternativesOf(node: Node): Node[] {
  const siblings = node.parent?.children ?? [node];
  let first = siblings.indexOf(node);
  while (first > 0 && siblings[first].field.redefines !== undefined) first--;
  let end = first + 1;
  while (siblings[end]?.field.redefines !== undefined) end++;
  return siblings.slice(first, end);
}

/** The bytes of the shared storage that the chosen item leaves over. */
function remainderOf(node: Node): Field | undefined {
  const endOf = ({ field }: Node): number => field.offset + extentOf(field);
  const offset = endOf(node);
  const length = Math.max(...alternativesOf(node).map(endOf)) - offset;
  const { level } = node.field;
  return length > 0 ? { name: "FILLER", offset, type: "alphanumeric", length, level, filler: true } : undefined;
}

/** Those of an item and the groups above it that share their bytes with others, outermost first. */
export function alternativesAround(item: Node | undefined): Node[] {
  return item ? [...alternativesAround(item.parent), ...(isAlternative(item) ? [item] : [])] : [];
}

/** Names and offsets stay as they are. The chosen items redefine nothing any more. */
export function typeSchema(schema: Schema, chosen: readonly Node[]): Schema {
  const path = new Set(chosen);
  if (path.size === 0) return schema;
  const dropped = new Set([...path].flatMap(alternativesOf).filter((node) => !path.has(node)));
  const fields: Field[] = [];
  const indexes = new Map<Node, number>();
  const keep = (node: Node): void => {
    if (dropped.has(node)) return;
    const parent = node.parent && indexes.get(node.parent);
    const redefines = path.has(node) ? undefined : node.field.redefines;
    indexes.set(node, fields.push({ ...node.field, parent, redefines }) - 1);
    itemsUnder(node).forEach(keep);
    const remainder = path.has(node) && remainderOf(node);
    if (remainder) fields.push({ ...remainder, parent });
  };
  schema.root.children.forEach(keep);
  // A counter inside a dropped item is still needed. As a level 66 it is no part of the record's data.
  const keepCounter = (counter: Node): number => {
    let above = counter.parent;
    while (above && !indexes.has(above)) above = above.parent;
    const parent = above && indexes.get(above);
    return fields.push({ ...counter.field, parent, redefines: undefined, value: undefined, renames: true }) - 1;
  };
  for (const [{ counter, field }, index] of [...indexes]) {
    if (!counter || !field.occurs) continue;
    if (!indexes.has(counter)) indexes.set(counter, keepCounter(counter));
    fields[index] = { ...fields[index], occurs: { ...field.occurs, dependingOn: indexes.get(counter) } };
  }
  const layout = { ...schema.layout, fields: JSON.parse(JSON.stringify(fields)) };
  const origins = new Map<Node, Node>();
  const derived = buildSchema(layout, schema.rules, origins);
  for (const [node, index] of indexes) origins.set(derived.nodes[index], node);
  return derived;
}
