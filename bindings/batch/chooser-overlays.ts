// Which of the items that share some bytes holds in each record, for each such area by itself.

import { fail, withDetails } from "../errors.js";
import { AND, AND_NOT, OR } from "../kernel/kernel.js";
import { everyRecord } from "../kernel/operands.js";
import type { Node, Schema } from "../layout/schema.js";
import { alternativesAround, alternativesOf } from "../layout/type-layout.js";
import { alternativesNamed, meeting, type PlannedType, schemaForCondition, splitWhen } from "./record-types.js";
import type { BatchState } from "./state.js";

interface Rule {
  readonly item: Node;
  /** With none, the item holds where no other does. */
  readonly test?: { readonly condition: string; readonly schema: Schema };
}

/** The rules for some shared bytes, of which the first that a record meets wins. Its items are those of the level 01 as declared. */
export type Area = readonly Rule[];

function firstOfArea(item: Node): Node {
  return alternativesOf(item)[0];
}

/** The items of this name that the type leaves a choice about. */
export function overlaysNamed({ declared, items }: PlannedType, name: string): Node[] {
  const isDropped = (node: Node): boolean =>
    items.some((item) => item !== node && firstOfArea(item) === firstOfArea(node));
  return alternativesNamed(declared, name).filter((node) => !alternativesAround(node).some(isDropped));
}

/** To name an item is to say that the groups around it hold, unless they are named themselves. */
function withGroups(named: readonly Rule[]): Rule[] {
  const isNamed = (item: Node): boolean => named.some((rule) => rule.item === item);
  const rules = named.flatMap((rule) =>
    alternativesAround(rule.item).flatMap((item) => (item === rule.item || !isNamed(item) ? { ...rule, item } : [])),
  );
  const hasRival = (item: Node): boolean =>
    rules.some((rule) => rule.item !== item && firstOfArea(rule.item) === firstOfArea(item));
  return rules.map((rule) => (isNamed(rule.item) || hasRival(rule.item) ? rule : { item: rule.item }));
}

/** Outer areas come first. `schemas` are the other level 01s that a condition may name. */
export function planAreas(type: PlannedType, schemas: readonly Schema[], texts: readonly string[]): Area[] {
  const named = texts.map(splitWhen).flatMap(({ name, condition }) =>
    overlaysNamed(type, name).map((item): Rule => {
      if (!condition) return { item };
      const schema = withDetails({ item: name }, () => schemaForCondition([type.declared, ...schemas], condition));
      return { item, test: { condition, schema } };
    }),
  );
  const areas = new Map<Node, Rule[]>();
  for (const rule of withGroups(named).filter(({ item }) => !type.items.includes(item))) {
    areas.set(firstOfArea(rule.item), [...(areas.get(firstOfArea(rule.item)) ?? []), rule]);
  }
  const ordered = [...areas.values()].map((rules) => {
    const [fallback, rival] = new Set(rules.flatMap(({ item, test }) => (test ? [] : item)));
    if (rival) {
      const both = `${fallback.field.name} and ${rival.field.name}`;
      fail("INVALID_ARGUMENT", `${both} share their bytes, so one of them needs WHEN and a condition`);
    }
    return [...rules.filter(({ test }) => test), ...(fallback ? [{ item: fallback }] : [])];
  });
  return ordered.sort(([left], [right]) => left.item.depth - right.item.depth);
}

/** For each area, the records in which each of its items holds, and those in which none does although it is in use. */
export function matchAreas(
  state: BatchState,
  areas: readonly Area[],
): { readonly held: Map<Node, Uint8Array>; readonly undecided: Uint8Array }[] {
  const { kernel, count } = state;
  const all = new Map<Node, Uint8Array>();
  return areas.map((rules) => {
    const around = alternativesAround(rules[0].item.parent).flatMap((item) => all.get(item) ?? []);
    const undecided = around.at(-1)?.slice() ?? everyRecord(count);
    const held = new Map<Node, Uint8Array>();
    for (const { item, test } of rules) {
      const matches = test ? meeting(state, test.schema, test.condition) : undecided.slice();
      kernel.combineBits(matches, undecided, AND);
      kernel.combineBits(undecided, matches, AND_NOT);
      const earlier = held.get(item);
      if (earlier) kernel.combineBits(matches, earlier, OR);
      held.set(item, matches);
      all.set(item, matches);
    }
    return { held, undecided };
  });
}
