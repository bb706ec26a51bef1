// Record types: which level 01, or which of the items that redefine each other, applies to each record.

import { checkString, listOf, suggestion } from "../arguments.js";
import { fail, faultsOf, ignoreWarning, withDetails } from "../errors.js";
import { AND, AND_NOT, OR } from "../kernel/kernel.js";
import { bitmapLength, everyRecord, hasBit } from "../kernel/operands.js";
import type { Layout } from "../layout/layout.js";
import { isKnownName } from "../layout/names.js";
import { type Node, type Schema, schemaOf } from "../layout/schema.js";
import { alternativesAround, isAlternative, typeSchema } from "../layout/type-layout.js";
import { compileCondition } from "./conditions.js";
import { planned } from "./plans.js";
import type { BatchState } from "./state.js";
import { fieldNamed } from "./targets.js";
import { where } from "./where.js";

export interface RecordType {
  readonly name: string;
  /** The fields that apply: its level 01, without the items that the chosen one redefines or is redefined by. */
  readonly schema: Schema;
  /** Its level 01 as declared. */
  readonly declared: Schema;
}

export interface PlannedType extends RecordType {
  /** The items of `declared` that hold in it in place of others, outermost first. */
  readonly items: readonly Node[];
}

interface TypeRule {
  /** The index of its type. A type that is named twice has two rules. */
  readonly type: number;
  readonly condition: string;
  /** The level 01 whose fields the condition names. */
  readonly schema: Schema;
}

export interface TypePlan {
  readonly types: readonly PlannedType[];
  readonly rules: readonly TypeRule[];
  /** The least stride that a batch must have. */
  readonly length: number;
}

/** Some of a batch's records. */
export interface RecordSet {
  /** A bitmap, as `where` takes. */
  readonly where: Uint8Array;
  readonly count: number;
  /** The index in the batch of the first, or -1. */
  readonly first: number;
}

function choicesOf(schema: Schema): string[] {
  const items = schema.nodes.filter((node) => isAlternative(node) && !node.field.filler);
  return [schema.layout.name, ...items.map(({ field }) => field.name)];
}

function itemNamed(schema: Schema, name: string): Node[] {
  try {
    const { node, subscripts, part, raw, condition } = fieldNamed(schema, name);
    return subscripts.length > 0 || part || raw || condition ? [] : [node];
  } catch (error) {
    if (faultsOf(error)[0].code === "UNKNOWN_NAME") return [];
    throw error;
  }
}

/** An item within a FILLER group stands for that group, which has no name to be chosen by. */
function alternativeFor(node: Node): Node | undefined {
  if (isAlternative(node)) return node;
  return node.parent?.field.filler ? alternativeFor(node.parent) : undefined;
}

/** The items of this name that share their bytes with others. */
export function alternativesNamed(schema: Schema, name: string): Node[] {
  return itemNamed(schema, name).flatMap((node) => alternativeFor(node) ?? []);
}

export function refuseChoice(schemas: readonly Schema[], name: string, problem: string): never {
  const isKnown = schemas.some((schema) => itemNamed(schema, name).length > 0 || isKnownName(schema, name));
  const hint = isKnown ? "" : suggestion(name, schemas.flatMap(choicesOf));
  return fail(isKnown ? "INVALID_ARGUMENT" : "UNKNOWN_NAME", `${name} ${problem}${hint}`);
}

function findType(schemas: readonly Schema[], name: string): { declared: Schema; node: Node } {
  const record = schemas.find(({ layout }) => layout.name.toUpperCase() === name.toUpperCase());
  if (record) return { declared: record, node: record.root };
  const choices = schemas.flatMap((declared) => alternativesNamed(declared, name).map((node) => ({ declared, node })));
  if (choices.length === 1) return choices[0];
  if (choices.length > 1) {
    const example = `${name} OF ${choices[0].declared.layout.name}`;
    fail("AMBIGUOUS_NAME", `${name} is in ${choices.length} records; qualify it, as in ${example}`);
  }
  return refuseChoice(schemas, name, "is neither a level 01 nor one of the items that redefine each other");
}

function typeOf(declared: Schema, node: Node, name: string): PlannedType {
  const items = alternativesAround(node);
  return { name: node.field.filler ? name : node.field.name, schema: typeSchema(declared, items), declared, items };
}

export function typeNamed(layouts: readonly Layout[], name: string): PlannedType {
  const { declared, node } = findType(layouts.map(schemaOf), name);
  return typeOf(declared, node, name);
}

/** Those of the layouts that know the names that `use` looks up. If none does, the first one's error is thrown. */
export function knowing(schemas: readonly Schema[], use: (schema: Schema) => unknown): Schema[] {
  let unknownName: unknown;
  const found = schemas.filter((schema) => {
    try {
      use(schema);
      return true;
    } catch (error) {
      if (faultsOf(error)[0].code !== "UNKNOWN_NAME") throw error;
      unknownName ??= error;
      return false;
    }
  });
  if (found.length === 0) throw unknownName;
  return found;
}

/** A condition may name the fields of another level 01, as a program tests the kind in one and then reads the next. */
export function schemaForCondition([first, ...others]: readonly Schema[], condition: string): Schema {
  try {
    compileCondition(first, condition, ignoreWarning);
    return first;
  } catch (error) {
    const isUnknown = (fault: unknown): boolean => faultsOf(fault)[0].code === "UNKNOWN_NAME";
    if (!isUnknown(error) || others.length === 0) throw error;
    try {
      return schemaForCondition(others, condition);
    } catch (later) {
      throw isUnknown(later) ? error : later;
    }
  }
}

/** The parts of `NAME WHEN CONDITION`, or of a name alone. */
export function splitWhen(text: string): { name: string; condition?: string } {
  const [, name = text.trim(), condition] = /^\s*(\S.*?)\s+WHEN\s+(\S.*)$/is.exec(text) ?? [];
  return { name, condition };
}

/** Records of another type may well be too short for the condition, or hold no number there, so that is not counted. */
export function meeting(state: BatchState, schema: Schema, condition: string): Uint8Array {
  const warn: BatchState["warn"] = (warning) => warning.count === undefined && state.warn(warning);
  return where({ ...state, schema, warn }, condition, new Uint8Array(bitmapLength(state.count)));
}

/** Reads texts of the form `NAME WHEN CONDITION`, and refuses any fault in them. */
export function planTypes(layouts: readonly Layout[], texts: readonly string[]): TypePlan {
  const schemas = layouts.map(schemaOf);
  const types: PlannedType[] = [];
  const chosen: Node[] = [];
  const rules = listOf(checkString)(texts, "the types").map((text): TypeRule => {
    const { name, condition } = splitWhen(text);
    if (!condition) fail("SYNTAX", `a type is written NAME WHEN CONDITION, not ${JSON.stringify(text)}`);
    const { declared, node } = findType(schemas, name);
    if (!chosen.includes(node)) {
      chosen.push(node);
      types.push(typeOf(declared, node, name));
    }
    const schema = withDetails({ item: name }, () => schemaForCondition([declared, ...schemas], condition));
    return { type: chosen.indexOf(node), condition, schema };
  });
  if (rules.length === 0) fail("INVALID_ARGUMENT", "at least one type is needed");
  return { types, rules, length: Math.max(...[...types, ...rules].map(({ schema }) => schema.layout.length)) };
}

const layoutNumbers = new WeakMap<Schema, number>();
let layoutsNumbered = 0;

/** The plan for a batch's own layout and some others, made once, so that a stream's batches share the types' layouts. */
export function keptTypePlan(state: BatchState, others: readonly Layout[], texts: readonly string[]): TypePlan {
  const schemas = [...new Set([state.schema, ...others.map(schemaOf)])];
  for (const schema of schemas) if (!layoutNumbers.has(schema)) layoutNumbers.set(schema, layoutsNumbered++);
  const key = JSON.stringify([
    schemas.map((schema) => layoutNumbers.get(schema)),
    listOf(checkString)(texts, "the types"),
  ]);
  const layouts = schemas.map(({ layout }) => layout);
  return planned(state, "types", () => planTypes(layouts, texts), key);
}

export function recordSet({ kernel }: BatchState, bitmap: Uint8Array): RecordSet {
  const count = kernel.countBits(bitmap);
  let first = count > 0 ? 8 * bitmap.findIndex((bits) => bits !== 0) : -1;
  while (first >= 0 && !hasBit(bitmap, first)) first++;
  return { where: bitmap, count, first };
}

/** The records of each of the plan's types, and those of none. The first rule that a record meets gives its type. */
export function matchTypes(state: BatchState, plan: TypePlan): { types: RecordSet[]; untyped: RecordSet } {
  const { kernel, count, stride } = state;
  if (stride < plan.length) {
    fail("OUT_OF_RANGE", `the types need records of ${plan.length} bytes, but the batch's stride is ${stride}`);
  }
  const size = bitmapLength(count);
  const bitmaps = plan.types.map(() => new Uint8Array(size));
  const untyped = everyRecord(count);
  for (const { type, condition, schema } of plan.rules) {
    const matches = meeting(state, schema, condition);
    kernel.combineBits(matches, untyped, AND);
    kernel.combineBits(bitmaps[type], matches, OR);
    kernel.combineBits(untyped, matches, AND_NOT);
  }
  return { types: bitmaps.map((bitmap) => recordSet(state, bitmap)), untyped: recordSet(state, untyped) };
}
