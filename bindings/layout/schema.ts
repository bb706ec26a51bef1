// A layout made ready for use: its fields linked into a tree, each with its storage.

import { deepFreeze } from "../arguments.js";
import { type Rules, rulesOf } from "../dialects/rules.js";
import { FigurativeError, fail, faultsOf, ignoreWarning, withDetails } from "../errors.js";
import { declaredOf } from "../items/held.js";
import { type Storage, storageOf } from "../items/storage.js";
import { heldRules } from "../rules/held-rules.js";
import { checkLayout, descriptorOf, extentOf, type Field, type Layout, MAX_FIELDS, MAX_NESTING } from "./layout.js";
import { valueFaults } from "./values.js";

/** A field with its links and storage worked out. */
export interface Node {
  readonly field: Field;
  readonly storage: Storage;
  readonly parent?: Node;
  readonly children: Node[];
  /** The items of a group that the option `as` has made one value, which then has no children. */
  readonly parts?: Node[];
  /** Of text that is a variable table of characters, that table. */
  sizedBy?: Node;
  readonly depth: number;
  /** The tables that it is, or is in, outermost first. */
  readonly tables: Node[];
  /** It, or a group above it, has REDEFINES or RENAMES. */
  readonly isOverlay: boolean;
  /** Of a table with DEPENDING ON. */
  counter?: Node;
  /** The next of its parent's children. */
  next?: Node;
}

/** The end of the last element of an item that lies in these tables. */
export function lastElementEnd(offset: number, length: number, tables: readonly Node[]): number {
  return tables.reduce((end, { field }) => end + extentOf(field) - field.length, offset + length);
}

/** A layout made ready for use. */
export interface Schema {
  readonly layout: Layout;
  readonly rules: Rules;
  /** The whole record, above the fields that have no parent. */
  readonly root: Node;
  readonly nodes: readonly Node[];
  /** In the layout of a record type, the declared field that each one came from. */
  readonly origins?: ReadonlyMap<Node, Node>;
}

/** A group's items as they are declared, also where it is one value. */
export function itemsUnder(node: Node): Node[] {
  return node.parts ?? node.children;
}

/** Whether the next item at its level redefines it. */
export function isRedefined(node: Node): boolean {
  return node.next?.field.redefines !== undefined;
}

function refuse(message: string): never {
  return fail("INVALID_LAYOUT", message);
}

function link(field: Field, parent: Node, rules: Rules): Node {
  const outer = parent.field;
  if (outer.type !== "group") refuse("its parent is not a group");
  if (field.occurs && field.occurs.stride < field.length) refuse("its stride is less than its length");
  if (field.offset < outer.offset || field.offset + extentOf(field) > outer.offset + outer.length) {
    refuse(`it does not lie within ${outer.name}`);
  }
  if (parent.depth >= MAX_NESTING) fail("LIMIT_EXCEEDED", `groups are nested more than ${MAX_NESTING} deep`);
  const declared = storageOf(descriptorOf(field), rules);
  const node: Node = {
    field,
    storage: (field.as && heldRules?.storage(declared, field.as)) ?? declared,
    parent,
    children: [],
    parts: field.as && field.type === "group" ? [] : undefined,
    depth: parent.depth + 1,
    tables: [...parent.tables],
    isOverlay: parent.isOverlay || field.redefines !== undefined || field.renames === true,
  };
  if (field.occurs) node.tables.push(node);
  if (parent.parts && field.occurs?.dependingOn !== undefined) parent.sizedBy = node;
  const siblings = itemsUnder(parent);
  const previous = siblings.at(-1);
  if (previous) previous.next = node;
  siblings.push(node);
  return node;
}

function counterOf(table: Node, counter: Node | undefined): Node {
  if (!counter?.storage.integer || counter.storage.scale !== 0)
    refuse("it depends on something that is not an integer item");
  if (counter.tables.some((outer, depth) => outer !== table.tables[depth] || outer === table)) {
    refuse("it depends on an element of a table that it is not part of");
  }
  return counter;
}

const schemas = new WeakMap<Layout, Schema>();

/** Links a layout of our own making, which is frozen from here on. */
export function buildSchema(layout: Layout, rules: Rules, origins?: Schema["origins"]): Schema {
  if (layout.fields.length > MAX_FIELDS) fail("LIMIT_EXCEEDED", `the record has more than ${MAX_FIELDS} fields`);
  const record: Field = { name: layout.name, type: "group", offset: 0, length: layout.length };
  const root: Node = {
    field: record,
    storage: storageOf(descriptorOf(record), rules),
    children: [],
    depth: 0,
    tables: [],
    isOverlay: false,
  };
  const nodes: Node[] = [];
  for (const field of layout.fields) {
    withDetails({ item: field.name }, () => {
      const parent =
        field.parent === undefined ? root : (nodes[field.parent] ?? refuse("its parent does not come before it"));
      nodes.push(link(field, parent, rules));
    });
  }
  for (const node of nodes) {
    const index = node.field.occurs?.dependingOn;
    if (index !== undefined) node.counter = withDetails({ item: node.field.name }, () => counterOf(node, nodes[index]));
  }
  const schema = { layout: deepFreeze(layout), rules, root, nodes, origins };
  schemas.set(layout, schema);
  return schema;
}

/** A layout that we made is known. Any other may have changed since it was last seen, and is checked in full. */
export function schemaOf(given: Layout): Schema {
  const known = schemas.get(given);
  if (known) return known;
  try {
    const checked = checkLayout(given);
    const rules = rulesOf(checked.dialect);
    const schema = buildSchema({ ...checked, dialect: rules.dialect }, rules);
    const faults = schema.nodes.flatMap(({ field, storage }) =>
      valueFaults(field, declaredOf(storage), ignoreWarning, () => ({})),
    );
    if (faults.length > 0) throw new FigurativeError(faults);
    return schema;
  } catch (error) {
    throw new FigurativeError(faultsOf(error).map((fault) => ({ ...fault, code: "INVALID_LAYOUT" })));
  }
}

/**
 * Checks a saved layout, given as JSON text or as an object, and returns it frozen and ready for use.
 * `allocate` and `wrap` take an unchecked layout too, but then check it on every call.
 *
 * @example
 * const saved = JSON.stringify(parseLayout("01 NAME PIC X(8)."));
 * loadLayout(saved).length; // => 8
 */
export function loadLayout(saved: string | Layout): Layout {
  if (typeof saved !== "string") return schemaOf(saved).layout;
  let parsed: Layout;
  try {
    parsed = JSON.parse(saved.replace(/^\ufeff/, ""));
  } catch (error) {
    return refuse(`the saved layout is not JSON: ${(error as Error).message}`);
  }
  return schemaOf(parsed).layout;
}
