// The columns of a layout: a tree of structs, lists and leaves, with their names and types.

import { fieldNamed } from "../batch/targets.js";
import { fail } from "../errors.js";
import type { Storage } from "../items/storage.js";
import type { Occurs } from "../layout/layout.js";
import { targetOf } from "../layout/names.js";
import type { Node, Schema } from "../layout/schema.js";
import { type LeafShape, leafShapeOf } from "./leaf-type.js";

/** An elementary item, or a part of an item that was named by reference modification. */
export interface LeafPlan extends LeafShape {
  readonly kind: "leaf";
  readonly node: Node;
  readonly storage: Storage;
  /** In the first element of every table that it is in, whatever subscripts were chosen. */
  readonly offset: number;
  /** Of text that is a variable table of characters, that table. */
  readonly sizedBy?: Node;
}

export interface StructPlan {
  readonly kind: "struct";
  readonly members: readonly Member[];
}

/** A table. Its `counter`, if it has one, says how many elements are in use. */
export interface ListPlan {
  readonly kind: "list";
  readonly table: Node;
  readonly max: number;
  readonly stride: number;
  readonly element: ColumnPlan;
}

export type ColumnPlan = LeafPlan | StructPlan | ListPlan;

export interface Member {
  /** No two members of a struct have the same `nameKey`. */
  readonly name: string;
  readonly plan: ColumnPlan;
  /** The item that it stands for. */
  readonly node: Node;
  /** Those written in a chosen field, as in `T(2)`, for the outermost of `node.tables`. Only a record's members have any. */
  readonly subscripts: readonly number[];
}

export interface ColumnChoice {
  /** Each becomes a column of its own. The default is the items of the record. */
  readonly fields?: readonly string[];
  /** Items that are taken in place of those that they redefine. */
  readonly overlays?: readonly Node[];
}

/** Names that differ only in case, or in `_` for `-`, are one name to a database and to `encode`. */
export function nameKey(name: string): string {
  return name.toUpperCase().replaceAll("_", "-");
}

/** The second NAME becomes NAME_2, the third NAME_3, and so on, passing over names that are taken. */
export function distinctNames(names: readonly string[]): string[] {
  const taken = new Set(names.map(nameKey));
  const lastNumbers = new Map<string, number>();
  return names.map((name) => {
    const key = nameKey(name);
    let number = lastNumbers.get(key);
    lastNumbers.set(key, 1);
    if (number === undefined) return name;
    do number++;
    while (taken.has(`${key}-${number}`));
    lastNumbers.set(key, number);
    taken.add(`${key}-${number}`);
    return `${name}_${number}`;
  });
}

function structOf(members: readonly Member[]): StructPlan {
  const names = distinctNames(members.map(({ name }) => name));
  return { kind: "struct", members: members.map((member, index) => ({ ...member, name: names[index] })) };
}

function leafOf(node: Node, storage: Storage, offset: number): LeafPlan {
  const sizedBy = storage === node.storage ? node.sizedBy : undefined;
  return { kind: "leaf", node, storage, offset, sizedBy, ...leafShapeOf(storage) };
}

function inTables(tables: readonly Node[], plan: ColumnPlan): ColumnPlan {
  return tables.reduceRight((element: ColumnPlan, table): ColumnPlan => {
    const { max, stride } = table.field.occurs as Occurs;
    return { kind: "list", table, max, stride, element };
  }, plan);
}

/** A group's items, each with those that redefine it. */
function areasOf(group: Node): Node[][] {
  const areas: Node[][] = [];
  const byName = new Map<string, Node[]>();
  for (const child of group.children) {
    const { name, redefines, renames } = child.field;
    if (renames) continue;
    let area = redefines === undefined ? undefined : (byName.get(redefines.toUpperCase()) ?? areas.at(-1));
    if (!area) {
      area = [];
      areas.push(area);
    }
    area.push(child);
    byName.set(name.toUpperCase(), area);
  }
  return areas;
}

class Planner {
  /** The chosen overlays and the groups above them. */
  private readonly chosen = new Set<Node>();

  constructor(overlays: readonly Node[]) {
    for (const overlay of overlays) {
      for (let node: Node | undefined = overlay; node; node = node.parent) this.chosen.add(node);
    }
  }

  membersIn(group: Node): Member[] {
    return areasOf(group).flatMap((area) => this.membersOfArea(area));
  }

  /** One element of an item. Nothing for a group that holds only FILLER. */
  elementOf(node: Node): ColumnPlan | undefined {
    if (node.children.length === 0) return leafOf(node, node.storage, node.field.offset);
    const members = this.membersIn(node);
    return members.length > 0 ? structOf(members) : undefined;
  }

  /** Where the redefined item is all FILLER, the first that redefines it with named items stands for it. */
  private membersOfArea(area: readonly Node[]): Member[] {
    const chosen = area.filter((node) => this.chosen.has(node));
    if (chosen.length > 0) return chosen.flatMap((node) => this.membersOf(node));
    for (const node of area) {
      const members = this.membersOf(node);
      if (members.length > 0) return members;
    }
    return [];
  }

  /** The named items of a FILLER group take its place. */
  private membersOf(node: Node): Member[] {
    const { name, filler, occurs } = node.field;
    const tables = occurs ? [node] : [];
    if (filler) return this.membersIn(node).map((member) => ({ ...member, plan: inTables(tables, member.plan) }));
    const element = this.elementOf(node);
    return element ? [{ name, node, subscripts: [], plan: inTables(tables, element) }] : [];
  }
}

function chosenMember(schema: Schema, planner: Planner, text: string): Member {
  const { node, storage, offset, subscripts, open, name } = fieldNamed(schema, text);
  const isPart = storage !== node.storage;
  const firstOffset = node.field.offset + offset - targetOf(node, subscripts).offset;
  // A group that holds only FILLER can still be asked for, as text.
  const element = (isPart ? undefined : planner.elementOf(node)) ?? leafOf(node, storage, firstOffset);
  return { name: isPart ? text.trim() : name, node, subscripts, plan: inTables(open, element) };
}

/** The level 01 or data structure, whose items are the record's columns. */
function recordNode({ root, layout }: Schema): Node {
  const [first, ...others] = root.children.filter(({ field }) => !field.renames);
  if (!first || others.length > 0 || first.children.length === 0 || first.field.occurs) return root;
  return first.field.level === 1 || first.field.name === layout.name ? first : root;
}

export function planColumns(schema: Schema, { fields, overlays = [] }: ColumnChoice = {}): StructPlan {
  const planner = new Planner(overlays);
  if (fields) return structOf(fields.map((text) => chosenMember(schema, planner, text)));
  const members = planner.membersIn(recordNode(schema));
  if (members.length === 0) fail("NO_DATA", `${schema.layout.name} holds only FILLER, so it has no columns`);
  return structOf(members);
}

/** The leaves under a plan, in order, each once however many elements it has. */
export function leavesOf(plan: ColumnPlan): LeafPlan[] {
  if (plan.kind === "leaf") return [plan];
  if (plan.kind === "list") return leavesOf(plan.element);
  return plan.members.flatMap((member) => leavesOf(member.plan));
}
