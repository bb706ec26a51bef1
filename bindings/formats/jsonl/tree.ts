// The keys that a file of JSON Lines has been seen to use, as a tree that its reader and the kernel both follow.

import type { ColumnPlan, LeafPlan, StructPlan } from "../../columns/plan.js";
import { memberNamed, recordPlanOf } from "../../columns/write/members.js";
import { advise, fail } from "../../errors.js";
import { JSON_KINDS, JSON_NODE } from "../../kernel/columns/parse.js";
import type { Node, Schema } from "../../layout/schema.js";
import { findColumn, isNotes } from "../column-finder.js";
import { elementNumber } from "../elements.js";
import type { RowTarget } from "../rows.js";
import type { Cells, Grid } from "../text/grid.js";

export type JsonNode = { readonly words: Int32Array; readonly name: string } & (
  | { readonly kind: "leaf"; readonly cells: Cells; readonly leaf?: LeafPlan }
  | { readonly kind: "array"; readonly lengths: Int32Array; readonly max: number; readonly element: JsonNode }
  | JsonObject
  | { readonly kind: "ignored" }
);

export interface JsonObject {
  readonly kind: "object";
  readonly plan: StructPlan;
  /** Nothing for the record. */
  readonly group?: Node;
  /** How many subscripts the record's key for it, or for a group around it, has. */
  readonly subscripted: number;
  readonly members: Map<string, JsonNode>;
  /** The last in the kernel's ring of members. */
  last?: Int32Array;
}

export type ObjectNode = JsonNode & JsonObject;

/** The records before it have been written as those of a file without notes. */
function refuseLateNotes(name: string): never {
  const cure = advise`give ${{ lossless: true }} to apply its notes, or ${{ ignoreColumns: [name] }} to drop them`;
  return fail("UNKNOWN_NAME", advise`the first lines have no ${name}; ${cure}`);
}

export class JsonTree {
  readonly root: ObjectNode;

  constructor(
    private readonly target: RowTarget,
    private readonly schema: Schema,
    readonly grid: Grid,
    /** Nothing for a file without them. */
    readonly notes: Cells | undefined,
  ) {
    const words = this.wordsOf("object");
    this.root = {
      kind: "object",
      name: schema.layout.name,
      words,
      plan: recordPlanOf(schema),
      subscripted: 0,
      members: new Map(),
    };
  }

  /** `spelled` is the key as the file has it, with its quotes. */
  memberOf(object: ObjectNode, key: string, spelled: Uint8Array): JsonNode {
    const known = object.members.get(key);
    if (known) return known;
    const member = this.newMember(object, key);
    const { memory } = this.target;
    const copy = memory.take(spelled.length);
    copy.set(spelled);
    const { words } = member;
    words[JSON_NODE.key] = memory.placeOf(copy);
    words[JSON_NODE.keyLength] = copy.length;
    object.words[JSON_NODE.inner] ||= memory.placeOf(words);
    words[JSON_NODE.next] = object.words[JSON_NODE.inner];
    if (object.last) object.last[JSON_NODE.next] = memory.placeOf(words);
    object.last = words;
    object.members.set(key, member);
    return member;
  }

  private newMember({ plan, group, subscripted }: ObjectNode, name: string): JsonNode {
    const { schema, target, notes } = this;
    if (!group && isNotes(name, target)) {
      return { kind: "leaf", name, cells: notes ?? refuseLateNotes(name), words: this.wordsOf("leaf", notes) };
    }
    const member = findColumn(name, schema, target, (spelling) => memberNamed(schema, plan, group, spelling));
    if (member === "ignored") return { kind: "ignored", name, words: this.wordsOf("ignored") };
    const node = this.nodeOf(member.plan, member.node, name, subscripted + member.subscripts.length);
    const { number, of } = elementNumber(member.node, member.subscripts);
    node.words[JSON_NODE.multiplier] = of;
    node.words[JSON_NODE.addend] = number;
    return node;
  }

  private nodeOf(plan: ColumnPlan, node: Node, name: string, subscripted: number): JsonNode {
    if (plan.kind === "leaf") {
      const cells = this.grid.cellsOf(plan, subscripted);
      return { kind: "leaf", name, cells, leaf: plan, words: this.wordsOf("leaf", cells) };
    }
    if (plan.kind === "struct") {
      return {
        kind: "object",
        name,
        plan,
        group: node,
        subscripted,
        members: new Map(),
        words: this.wordsOf("object"),
      };
    }
    const { memory } = this.target;
    const element = this.nodeOf(plan.element, node, name, subscripted);
    const lengths = this.grid.lengthsOf(plan.table, subscripted);
    const words = this.wordsOf("array");
    words[JSON_NODE.inner] = memory.placeOf(element.words);
    words[JSON_NODE.max] = plan.max;
    words[JSON_NODE.starts] = memory.placeOf(lengths);
    return { kind: "array", name, lengths, max: plan.max, element, words };
  }

  private wordsOf(kind: keyof typeof JSON_KINDS, cells?: Cells): Int32Array {
    const { memory } = this.target;
    const words = memory.takeWords(JSON_NODE.words);
    words[JSON_NODE.kind] = JSON_KINDS[kind];
    words[JSON_NODE.multiplier] = 1;
    if (cells) words.set([memory.placeOf(cells.starts), memory.placeOf(cells.ends)], JSON_NODE.starts);
    return words;
  }
}
