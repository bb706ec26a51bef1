// The keys that a file of JSON Lines has been seen to use, as a tree that its reader and the kernel both follow.

import type { ColumnPlan, LeafPlan, StructPlan } from "../../columns/plan.js";
import { memberNamed, recordPlanOf } from "../../columns/write/members.js";
import { fail } from "../../errors.js";
import { JSON_KINDS, JSON_NODE } from "../../kernel/columns/parse.js";
import type { Node, Schema } from "../../layout/schema.js";
import { findColumn, isIgnored, isNotes } from "../../operations/encode/columns.js";
import type { Encoder } from "../../operations/encode/encoder.js";
import { type EncodeSettings, optionName } from "../../operations/encode/options.js";
import { isNumber } from "../../operations/encode/spelling.js";
import { type Cells, elementNumber, type Grid } from "../text/grid.js";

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
function refuseLateNotes(name: string, settings: EncodeSettings): never {
  const [use, ignore] = [optionName(settings, "lossless"), optionName(settings, "ignoreColumns")];
  return fail(
    "UNKNOWN_NAME",
    `the first lines have no ${name}; give ${use} to apply its notes, or ${ignore} to drop them`,
  );
}

export class JsonTree {
  readonly root: ObjectNode;
  notes?: Cells;

  constructor(
    private readonly encoder: Encoder,
    private readonly schema: Schema,
    readonly grid: Grid,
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
    const { space } = this.encoder;
    const copy = space.take(spelled.length);
    copy.set(spelled);
    const { words } = member;
    words[JSON_NODE.key] = space.placeOf(copy);
    words[JSON_NODE.keyLength] = copy.length;
    object.words[JSON_NODE.inner] ||= space.placeOf(words);
    words[JSON_NODE.next] = object.words[JSON_NODE.inner];
    if (object.last) object.last[JSON_NODE.next] = space.placeOf(words);
    object.last = words;
    object.members.set(key, member);
    return member;
  }

  private newMember({ plan, group, subscripted }: ObjectNode, name: string): JsonNode {
    const { settings } = this.encoder;
    if (isIgnored(name, settings)) return { kind: "ignored", name, words: this.wordsOf("other") };
    if (!group && isNotes(name)) {
      if (!this.encoder.isLossless) refuseLateNotes(name, settings);
      this.notes ??= this.grid.extraCells();
      return { kind: "leaf", name, cells: this.notes, words: this.wordsOf("text", this.notes) };
    }
    const member = findColumn(name, settings, (spelling) => memberNamed(this.schema, plan, group, spelling));
    const node = this.nodeOf(member.plan, member.node, name, subscripted + member.subscripts.length);
    const { number, of } = elementNumber(member.node, member.subscripts);
    node.words[JSON_NODE.multiplier] = of;
    node.words[JSON_NODE.addend] = number;
    return node;
  }

  private nodeOf(plan: ColumnPlan, node: Node, name: string, subscripted: number): JsonNode {
    if (plan.kind === "leaf") {
      const cells = this.grid.cellsOf(plan, subscripted);
      return { kind: "leaf", name, cells, leaf: plan, words: this.wordsOf(isNumber(plan) ? "number" : "text", cells) };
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
    const { space } = this.encoder;
    const element = this.nodeOf(plan.element, node, name, subscripted);
    const lengths = this.grid.lengthsOf(plan.table, subscripted);
    const words = this.wordsOf("array");
    words[JSON_NODE.inner] = space.placeOf(element.words);
    words[JSON_NODE.max] = plan.max;
    words[JSON_NODE.starts] = space.placeOf(lengths);
    return { kind: "array", name, lengths, max: plan.max, element, words };
  }

  private wordsOf(kind: keyof typeof JSON_KINDS, cells?: Cells): Int32Array {
    const { space } = this.encoder;
    const words = space.takeWords(JSON_NODE.words);
    words[JSON_NODE.kind] = JSON_KINDS[kind];
    words[JSON_NODE.multiplier] = 1;
    if (cells) words.set([space.placeOf(cells.starts), space.placeOf(cells.ends)], JSON_NODE.starts);
    return words;
  }
}
