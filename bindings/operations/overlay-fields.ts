// The fields that stand for an overlay, where the methods of a batch take names.

import { fieldNamed } from "../batch/targets.js";
import { displayName } from "../layout/names.js";
import type { Node, Schema } from "../layout/schema.js";
import { alternativesOf } from "../layout/type-layout.js";

export function isWithin(node: Node | undefined, group: Node): boolean {
  return node !== undefined && (node === group || isWithin(node.parent, group));
}

/** The items that share the overlays' bytes and are not named themselves, and so hold in no record. */
export function rivalsOf(overlays: readonly Node[]): Node[] {
  return overlays.flatMap(alternativesOf).filter((node) => !overlays.includes(node));
}

function namedItemsOf(node: Node): Node[] {
  return node.field.filler ? node.children.flatMap(namedItemsOf) : [node];
}

/** The names for all of an overlay or, if there are chosen `fields`, for what it has in common with them. */
export function fieldsOfOverlay(schema: Schema, overlay: Node, fields: readonly string[] | undefined): string[] {
  const whole = namedItemsOf(overlay).map((node) => displayName(schema, node));
  if (!fields || fields.some((field) => isWithin(overlay, fieldNamed(schema, field).node))) return whole;
  return fields.filter((field) => isWithin(fieldNamed(schema, field).node, overlay));
}

/** The names for all under a node but these items. */
export function fieldsOutside(schema: Schema, node: Node, items: readonly Node[]): string[] {
  if (items.includes(node)) return [];
  if (items.some((item) => isWithin(item, node)))
    return node.children.flatMap((child) => fieldsOutside(schema, child, items));
  return namedItemsOf(node).map((named) => displayName(schema, named));
}
