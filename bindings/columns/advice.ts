// The warnings about a leaf's values, each with the option that would read them better.

import { advise, type Diagnostic, type Wording } from "../errors.js";
import { heldStorage } from "../items/held.js";
import type { Storage } from "../items/storage.js";
import { heldOrFault } from "../layout/held-layout.js";
import { displayName } from "../layout/names.js";
import { itemsUnder, type Node, type Schema } from "../layout/schema.js";
import { alternativesOf } from "../layout/type-layout.js";
import { holdsCharacters } from "./leaf-type.js";
import { leafReader } from "./leaf-value.js";
import { type LeafPlan, leavesOf, type StructPlan } from "./plan.js";

type PlainKind = "bytes" | "text" | "number";

function asOption(schema: Schema, { node }: LeafPlan, kind: PlainKind): { as: string[] } {
  return { as: [`${displayName(schema, node)}=${kind}`] };
}

/** What the leaf would be under the option `as`, if it has no kind yet and this one fits. */
function storageAs(schema: Schema, { node, storage }: LeafPlan, kind: PlainKind): Storage | undefined {
  if (storage.as || storage !== node.storage) return undefined;
  const held = heldOrFault(schema, node, { kind });
  return typeof held === "string" ? undefined : heldStorage(storage, held);
}

/** For one value that is invalid. */
export function cureOf(schema: Schema, leaf: LeafPlan, bytes: Uint8Array): Wording | undefined {
  const textAs = (kind: PlainKind): string | undefined => {
    const storage = storageAs(schema, leaf, kind);
    return storage && leafReader(storage)(bytes, 0);
  };
  if (holdsCharacters(leaf))
    return textAs("bytes") ? advise`to keep its bytes, give ${asOption(schema, leaf, "bytes")}` : undefined;
  const number = leaf.valueKind === "number" ? textAs("number") : undefined;
  if (number) return advise`to read it as ${number}, give ${asOption(schema, leaf, "number")}`;
  const text = textAs("text");
  return text && !/\p{Cc}/u.test(text) ? advise`to read it as text, give ${asOption(schema, leaf, "text")}` : undefined;
}

/** The words do not depend on the values, so that the counts of a file's parts add up. */
export function invalidValuesOf(schema: Schema, leaf: LeafPlan): Diagnostic {
  const message = "the field holds no valid value, and is null";
  if (leaf.valueKind !== "number" || !storageAs(schema, leaf, "number")) return { code: "INVALID_DATA", message };
  const option = asOption(schema, leaf, "number");
  return { code: "INVALID_DATA", ...advise`${message}; for numbers that are padded or out of place, give ${option}` };
}

function firstNamed(node: Node): Node | undefined {
  return node.field.filler ? itemsUnder(node).map(firstNamed).find(Boolean) : node;
}

/** An item that is declared for the same bytes, but is not read. */
function rivalOf(node: Node): Node | undefined {
  const others = alternativesOf(node).filter((other) => other !== node);
  return others.map(firstNamed).find(Boolean) ?? (node.parent && rivalOf(node.parent));
}

function controlsWording(schema: Schema, leaf: LeafPlan): Wording {
  const rival = rivalOf(leaf.node);
  const own = advise`if it is packed or binary, give ${asOption(schema, leaf, "bytes")}`;
  const hint = "inspect finds what a file holds";
  if (!rival) return advise`the text is full of control bytes; ${own}; ${hint}`;
  const name = displayName(schema, rival);
  const shared = advise`if they are those of ${name}, give ${{ overlays: [name] }}`;
  const mixed = advise`if that differs by record, ${{ overlays: null }} or ${{ types: null }} with WHEN`;
  return advise`the text is full of control bytes; ${shared}; ${mixed}; ${own}; ${hint}`;
}

/** For values that a kernel has marked DOUBTFUL. */
export function doubtOf(schema: Schema, leaf: LeafPlan): Diagnostic {
  if (holdsCharacters(leaf)) return { code: "INVALID_DATA", rule: "control-bytes", ...controlsWording(schema, leaf) };
  if (leaf.valueKind !== "dateTime")
    return { code: "INVALID_DATA", rule: "not-numeric", message: "it has a value, but fails the NUMERIC test" };
  const outcome =
    leaf.type === "time" ? "which Polars and pandas take for null or refuse" : "which is written as the next midnight";
  const wording = advise`it holds 24.00.00, ${outcome}; to keep it as it is, give ${asOption(schema, leaf, "text")}`;
  return { code: "NONCONFORMING", rule: "hour-24", ...wording };
}

const UNUSUAL_TYPES: Readonly<Partial<Record<LeafPlan["type"], readonly [rule: string, trouble: string]>>> = {
  time: ["time-column", "Spark refuses a file with a column of times"],
  decimal256: ["wide-decimal", "it has more than 38 digits, which Spark, Polars and DuckDB refuse or misread"],
};

/** For a file of typed columns: those that the usual tools cannot read. */
export function typeWarningsOf(schema: Schema, plan: StructPlan): Diagnostic[] {
  return [...new Set(leavesOf(plan))].flatMap((leaf): Diagnostic[] => {
    const [rule, trouble] = UNUSUAL_TYPES[leaf.type] ?? [];
    if (!trouble) return [];
    const wording = advise`${trouble}; to write it as text, give ${asOption(schema, leaf, "text")}`;
    return [{ code: "NONCONFORMING", rule, item: displayName(schema, leaf.node), ...wording }];
  });
}
