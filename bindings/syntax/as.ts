// Reads the texts of the option `as`, FIELD=KIND, and finds the fields that they name.

import { checkString, listOf, suggestion } from "../arguments.js";
import { patternFormat } from "../encoding/dates.js";
import { fail, faultsOf } from "../errors.js";
import type { WantedKind } from "../layout/held-kinds.js";
import { heldLayout, heldOrFault, type Wanted } from "../layout/held-layout.js";
import type { Layout } from "../layout/layout.js";
import { isKnownName, resolve } from "../layout/names.js";
import { isWithin } from "../layout/route.js";
import { type Node, type Schema, schemaOf } from "../layout/schema.js";
import { scopeOf } from "./constants.js";
import { parseReference } from "./field-names.js";

const PLAIN_KINDS = ["bytes", "text", "number", "varchar"] as const;

function readKind(text: string): WantedKind {
  const kind = PLAIN_KINDS.find((name) => name === text.toLowerCase());
  if (kind) return { kind };
  const pattern = /^date(?::(.*))?$/is.exec(text);
  if (!pattern) {
    const hint = suggestion(text, PLAIN_KINDS);
    fail("INVALID_ARGUMENT", `the kind "${text}" is none of ${PLAIN_KINDS.join(", ")} and date:PATTERN${hint}`);
  }
  const symbols = (pattern[1] ?? "").toUpperCase().replace("CCYY", "YYYY");
  const format = symbols.includes("DD") ? patternFormat(symbols) : undefined;
  if (format) return { kind: "date", format };
  const parts = "YYYY, YY or C and YY; MM and DD, or DDD; and any separators";
  return fail("INVALID_ARGUMENT", `"${text}" is no date such as date:YYYYMMDD. A pattern has ${parts}`);
}

/** The named items whose names fit a pattern in which `*` is any text. */
export function nodesLike({ nodes }: Schema, pattern: string): Node[] {
  const [first, ...others] = pattern.toUpperCase().split("*");
  const last = others.pop() ?? "";
  const fits = (name: string): boolean => {
    let at = name.startsWith(first) ? first.length : -1;
    for (const part of others) at = at < 0 || !name.includes(part, at) ? -1 : name.indexOf(part, at) + part.length;
    return at >= 0 && name.slice(at).endsWith(last);
  };
  return nodes.filter(({ field }) => !field.filler && !field.renames && fits(field.name.toUpperCase()));
}

/**
 * A wildcard means elementary items, other than counters. It means a group if the kind fits that and no item in it has
 * such a name too. For varchar, which only groups can be, it means those that the kind fits.
 */
function wildcardNodes(schema: Schema, pattern: string, wanted: Wanted): Node[] {
  const like = nodesLike(schema, pattern);
  const fits = (node: Node): boolean => typeof heldOrFault(schema, node, wanted) !== "string";
  if (wanted.kind === "varchar") return like.filter(fits);
  const counters = new Set(schema.nodes.map(({ counter }) => counter));
  // A group's items follow it at once.
  const isInnermost = (node: Node, index: number): boolean => !isWithin(like[index + 1], node);
  return like.filter((node, index) =>
    node.children.length === 0 ? !counters.has(node) : isInnermost(node, index) && fits(node),
  );
}

function nodeNamed(schema: Schema, name: string): Node {
  const isExact = isKnownName(schema, name);
  const reference = isExact ? { names: [name], subscripts: [] } : parseReference(name, scopeOf(schema.rules));
  const { node, subscripts, part, condition } = resolve(schema, reference);
  if (subscripts.length > 0 || part || condition || reference.raw) {
    fail("INVALID_ARGUMENT", `${name} is no whole field: a kind is for a field, in every element of its tables`);
  }
  return node;
}

/** The fields of that name in each record, of which one at least must have it. */
function nodesNamed(schemas: readonly Schema[], name: string, wanted: Wanted): Node[][] {
  let unknownName: unknown;
  const found = schemas.map((schema) => {
    try {
      return wanted.isWildcard ? wildcardNodes(schema, name, wanted) : [nodeNamed(schema, name)];
    } catch (error) {
      if (faultsOf(error)[0].code !== "UNKNOWN_NAME") throw error;
      unknownName ??= error;
      return [];
    }
  });
  if (found.some((nodes) => nodes.length > 0)) return found;
  throw unknownName ?? fail("UNKNOWN_NAME", `no field that can be read as ${wanted.text} has a name like ${name}`);
}

/**
 * The layouts, with their fields as the texts say that they are. A field's own name wins over a wildcard, and a later
 * wildcard over an earlier one. Refuses a name that fits no field, and a kind that does not fit its field.
 */
export function layoutsAs(layouts: readonly Layout[], texts: readonly string[] = []): readonly Layout[] {
  if (listOf(checkString)(texts, "options.as").length === 0) return layouts;
  const schemas = layouts.map(schemaOf);
  const chosen = schemas.map(() => new Map<Node, Wanted>());
  for (const given of texts) {
    const [, name, text] = /^([^=]+)=(.+)$/s.exec(given.trim())?.map((part) => part.trim()) ?? [];
    if (!name) fail("SYNTAX", `what a field holds is written FIELD=KIND, not ${JSON.stringify(given)}`);
    const wanted = { ...readKind(text), text, isWildcard: name.includes("*") };
    for (const [index, nodes] of nodesNamed(schemas, name, wanted).entries()) {
      for (const node of nodes) choose(chosen[index], node, wanted);
    }
  }
  return schemas.map((schema, index) => heldLayout(schema, chosen[index]));
}

function choose(chosen: Map<Node, Wanted>, node: Node, wanted: Wanted): void {
  const earlier = chosen.get(node);
  if (!earlier || earlier.isWildcard) chosen.set(node, wanted);
  else if (!wanted.isWildcard && earlier.text !== wanted.text) {
    fail("INVALID_ARGUMENT", `it is given two kinds, ${earlier.text} and ${wanted.text}`, { item: node.field.name });
  }
}
