// Finds the record types and the overlays, from the outside in, and writes them as options.

import { splitWhen } from "../../batch/record-types.js";
import { type Ending, type Observer, recordModelOf, type Weight } from "../../framing/checks/record-model.js";
import type { SampleRecord } from "../../framing/checks/sample.js";
import { displayName } from "../../layout/names.js";
import type { Node, Schema } from "../../layout/schema.js";
import { type Decision, decide, type Trial } from "./decision.js";
import { conditionFor, type Key, keyName, keysOf, literalAt } from "./keys.js";

/** Records with a value of the key that the sample lacked, which are added to it. */
const MOST_RARE_RECORDS = 200;
const RECORDS_PER_VALUE = 6;

/** Level 01s, or items that share bytes, and which of them holds. */
export interface Choice extends Decision {
  readonly nodes: readonly Node[];
  /** Nothing for level 01s. */
  readonly schema?: Schema;
  /** What is read if nothing is said. */
  readonly usual: number;
  /** The user has named one of them, so nothing is added. */
  readonly isGiven?: boolean;
}

export interface TypeOptions {
  readonly types?: readonly string[];
  readonly overlays?: readonly string[];
}

/** The item itself, or for FILLER the first in it that has a name. */
function namedItem(node: Node): Node | undefined {
  return node.field.filler ? node.children.map(namedItem).find(Boolean) : node;
}

function itemAt({ key, items, rest, usual }: Choice, bytes: Uint8Array, isLine: boolean): number {
  return (key && items.get(literalAt(key, bytes, isLine) ?? "")) ?? rest ?? usual;
}

export class Overlays {
  /** Outer ones first, by their first items. */
  readonly choices = new Map<Node, Choice>();
  private readonly isLine: boolean;
  private readonly givenNames: ReadonlySet<string>;

  /** `schemas` are the level 01s that the records may have, the likeliest first. */
  constructor(
    readonly schemas: readonly Schema[],
    private readonly ending: Ending,
    private readonly given: TypeOptions,
  ) {
    this.isLine = ending === "trimmed";
    const texts = [...(given.types ?? []), ...(given.overlays ?? [])];
    this.givenNames = new Set(texts.map((text) => splitWhen(text).name.split(/\s/)[0].toUpperCase()));
  }

  /** Returns the sample, with those of `all` records that are of a rare type. */
  find(sample: readonly SampleRecord[], all: readonly SampleRecord[]): readonly SampleRecord[] {
    this.decideAll(sample);
    const rare = new Set<SampleRecord>();
    for (const { key, items, rest } of this.choices.values()) {
      const counts = new Map<string | undefined, number>();
      for (const record of key && rest === undefined ? all : []) {
        const literal = literalAt(key as Key, record.bytes, this.isLine);
        const count = counts.get(literal) ?? 0;
        if (items.has(literal ?? "") || count === RECORDS_PER_VALUE || rare.size === MOST_RARE_RECORDS) continue;
        counts.set(literal, count + 1);
        rare.add(record);
      }
    }
    const widened = [...new Set([...sample, ...rare])].sort((left, right) => left.start - right.start);
    if (widened.length > sample.length) this.decideAll(widened);
    return widened;
  }

  /** Weighs a record as its type and overlays have it. */
  weigh(bytes: Uint8Array, observer: (schema: Schema) => Observer): Weight {
    const ofRecords = this.choices.get(this.schemas[0].root);
    const costs = ofRecords?.isGiven ? this.recordWeights(bytes).map(({ bits }) => bits) : undefined;
    const schema =
      this.schemas[costs?.indexOf(Math.min(...costs)) ?? (ofRecords ? itemAt(ofRecords, bytes, this.isLine) : 0)];
    const { pick, field } = observer(schema);
    return recordModelOf(schema).weigh(bytes, this.ending, {
      field,
      pick: (area, weights) => {
        const choice = this.choices.get(area[0]);
        if (!choice) return pick?.(area, weights);
        return choice.isGiven ? undefined : itemAt(choice, bytes, this.isLine);
      },
    });
  }

  private recordWeights(bytes: Uint8Array): Weight[] {
    return this.schemas.map((schema) => recordModelOf(schema).weigh(bytes, this.ending));
  }

  private choose(nodes: readonly Node[], trials: readonly Trial[], keys: readonly Key[], schema?: Schema): void {
    const usual = Math.max(0, nodes.findIndex(namedItem));
    const isNamed = (node: Node): boolean => this.givenNames.has(namedItem(node)?.field.name.toUpperCase() ?? "");
    const isGiven = nodes.some(isNamed) || (!schema && this.given.types !== undefined);
    // What has no name cannot be asked for.
    for (const { weights } of trials)
      for (const [index, node] of nodes.entries()) if (!namedItem(node)) weights[index].bits += 1e6;
    const decision = isGiven
      ? { items: new Map(), doubts: new Map() }
      : decide(trials, nodes, keys, usual, this.isLine);
    this.choices.set(nodes[0], { ...decision, nodes, schema, usual, isGiven });
  }

  private decideAll(records: readonly SampleRecord[]): void {
    const { schemas, choices } = this;
    choices.clear();
    if (schemas.length > 1) {
      const trials = records.map(({ bytes }) => ({ bytes, weights: this.recordWeights(bytes) }));
      this.choose(
        schemas.map(({ root }) => root),
        trials,
        keysOf(schemas),
      );
    }
    const keys = new Map<Schema, Key[]>();
    for (;;) {
      const open = new Map<Node, { area: readonly Node[]; schema: Schema; trials: Trial[] }>();
      for (const { bytes } of records) {
        this.weigh(bytes, (schema) => ({
          pick(area, weights) {
            if (!open.has(area[0])) open.set(area[0], { area, schema, trials: [] });
            open.get(area[0])?.trials.push({ bytes, weights: weights() });
            return -1;
          },
        }));
      }
      if (open.size === 0) return;
      for (const { area, schema, trials } of open.values()) {
        if (!keys.has(schema)) keys.set(schema, keysOf([schema]));
        // A field of one item says nothing of whether that item holds, unless it starts a group as a code would.
        const { offset, length } = area[0].field;
        const isOutside = (key: Key): boolean =>
          key.offset < offset || key.offset >= offset + length || area.some(({ children }) => children.length > 1);
        const distance = (key: Key): number => Math.log2(1 + Math.abs(offset - key.offset)) / 2;
        const near = (keys.get(schema) as Key[])
          .filter(isOutside)
          .map((key) => ({ ...key, bits: key.bits + distance(key) }));
        this.choose(
          area,
          trials,
          near.sort((left, right) => left.bits - right.bits),
          schema,
        );
      }
    }
  }

  /** The level 01s that are in use. */
  usedSchemas(): Schema[] {
    const choice = this.choices.get(this.schemas[0].root);
    if (!choice || choice.isGiven) return [...this.schemas];
    return this.schemas.filter((_, index) => index === choice.rest || [...choice.items.values()].includes(index));
  }

  /** Groups that a key chooses among are types, unless there are two such sets side by side. `change` tries a doubt. */
  options(change?: { readonly choice: Choice; readonly literal: string }): TypeOptions {
    const choices = [...this.choices.values()].filter(
      ({ isGiven, key, rest, usual, schema }) => !isGiven && (key || (schema && rest !== usual)),
    );
    const keyed = choices.filter(({ key }) => key);
    const [first] = keyed;
    const isWithin = (node: Node | undefined): boolean =>
      node !== undefined && (first.nodes.includes(node) || isWithin(node.parent));
    const isOfGroups = (choice: Choice): boolean =>
      [...choice.items.values()].every((index) => !choice.nodes[index].field.filler) &&
      choice.nodes.some(({ children }) => children.length > 0) &&
      choice.nodes[0].tables.length === 0;
    const hasTypes =
      first &&
      !this.given.types &&
      (!first.schema || (isOfGroups(first) && keyed.every(({ nodes }) => isWithin(nodes[0]))));
    const textsOf = (choice: Choice): string[] =>
      this.textsOf(choice, change?.choice === choice ? change.literal : undefined);
    const overlays = choices.filter((choice) => !hasTypes || choice !== first).flatMap(textsOf);
    return { ...(hasTypes && { types: textsOf(first) }), ...(overlays.length > 0 && { overlays }) };
  }

  nameOf({ nodes, schema }: Choice, index: number): string {
    return schema ? displayName(schema, namedItem(nodes[index]) as Node) : nodes[index].field.name;
  }

  private textsOf(choice: Choice, doubted?: string): string[] {
    const { key, nodes, rest, doubts, schema } = choice;
    const items = [...choice.items].map(
      ([literal, index]) => [literal, literal === doubted ? doubts.get(literal) : index] as const,
    );
    return [...nodes.keys()].flatMap((index) => {
      const literals = items
        .filter(([, item]) => (index === rest ? item !== index : item === index))
        .map(([literal]) => literal);
      if (!key) return index === rest ? this.nameOf(choice, index) : [];
      if (literals.length === 0) return [];
      return `${this.nameOf(choice, index)} WHEN ${conditionFor(key, schema ?? this.schemas[index], literals.sort(), index === rest)}`;
    });
  }

  notes(): string[] {
    return [...this.choices.values()].flatMap((choice) => {
      const { key, nodes, items, rest, usual, isGiven, schema } = choice;
      if (isGiven || (!key && !schema)) return [];
      if (!key && rest === usual) {
        if (nodes.filter(({ children }) => children.length > 0).length < 2) return [];
        const others = [...nodes.keys()].filter((index) => index !== usual && namedItem(nodes[index]));
        const names = others.map((index) => this.nameOf(choice, index)).join(" or ");
        return names
          ? `${nodes[usual].field.name} is read in every record, since nothing showed where ${names} holds in its place.`
          : [];
      }
      if (!key)
        return `The bytes of ${nodes[usual].field.name} make more sense as ${this.nameOf(choice, rest as number)}, in every record.`;
      const cases = [...items].map(([literal, index]) => `${this.nameOf(choice, index)} for ${literal}`);
      const others = rest === undefined ? "" : `, and otherwise ${this.nameOf(choice, rest)}`;
      return `${keyName(key)} tells which ${schema ? "item holds" : "record it is"}, by the values that then make sense: ${cases.join(", ")}${others}.`;
    });
  }
}
