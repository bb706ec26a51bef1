// The one chooser of records: by their types, by which of their overlays hold, and by a condition.

import { advise, type Diagnostic } from "../errors.js";
import { AND } from "../kernel/kernel.js";
import { bitmapLength, everyRecord } from "../kernel/operands.js";
import type { Layout } from "../layout/layout.js";
import { type Node, type Schema, schemaOf } from "../layout/schema.js";
import { alternativesOf, typeSchema } from "../layout/type-layout.js";
import { type Area, matchAreas, overlaysNamed, planAreas } from "./chooser-overlays.js";
import {
  knowing,
  matchTypes,
  meeting,
  type PlannedType,
  planTypes,
  type RecordSet,
  recordSet,
  refuseChoice,
  schemaForCondition,
  splitWhen,
  type TypePlan,
  typeNamed,
} from "./record-types.js";
import type { BatchState } from "./state.js";
import { fieldNamed } from "./targets.js";
import { where } from "./where.js";

/** Which records are worked on, and as what. */
export interface ChoiceOptions {
  /** Each is `NAME WHEN CONDITION`, and names a level 01 or one of the items that redefine each other. */
  readonly types?: readonly string[];
  /** Each is `NAME WHEN CONDITION`, or a `NAME` that holds where no other does, for its own shared bytes only. */
  readonly overlays?: readonly string[];
  /** Only the records that meet this condition. */
  readonly where?: string;
}

/** An overlay that always holds is among its `items`, so its `schema` has nothing else in that place. */
export interface ChosenType extends PlannedType {
  /** The items of `schema` that hold in some records only, outermost first. */
  readonly overlays: readonly Node[];
}

/** Records of one type, in which the same overlays hold. */
export interface Variant {
  readonly type: number;
  /** All that hold in place of others, as items of the type's `declared`. */
  readonly items: readonly Node[];
  /** The first item of shared bytes for which no overlay holds, if there are such. */
  readonly undecided?: Node;
  readonly where: Uint8Array;
}

function ownNode({ nodes, origins }: Schema, declared: Node): Node {
  return (origins && nodes.find((node) => origins.get(node) === declared)) ?? declared;
}

function withOverlays(type: PlannedType, areas: readonly Area[]): ChosenType {
  if (areas.length === 0) return { ...type, overlays: [] };
  const items = [...type.items, ...areas.filter(([{ test }]) => !test).map(([{ item }]) => item)];
  const schema = typeSchema(type.declared, items);
  const overlays = new Set(areas.filter(([{ test }]) => test).flatMap((rules) => rules.map(({ item }) => item)));
  return { ...type, schema, items, overlays: [...overlays].map((item) => ownNode(schema, item)) };
}

/** A record has one type, so types that name items of different areas leave all but one of those to the first item. */
function doubtsOf(types: readonly ChosenType[]): Diagnostic[] {
  const lacking = (type: ChosenType, other: ChosenType): Node[] =>
    type.items.filter((item) => !other.items.includes(item));
  const areApart = (left: ChosenType, right: ChosenType): boolean => {
    const [[own], others] = [lacking(left, right), lacking(right, left)];
    return (
      left.declared === right.declared &&
      own &&
      others.length > 0 &&
      !others.some((item) => alternativesOf(own).includes(item))
    );
  };
  for (const type of types) {
    const other = types.find((one) => areApart(type, one));
    if (!other) continue;
    const cause = `${type.name} and ${other.name} do not share their bytes, but a record has only one type`;
    return [
      {
        code: "INVALID_ARGUMENT",
        rule: "overlay",
        ...advise`${cause}; ${{ overlays: null }} chooses for each area by itself`,
      },
    ];
  }
  return [];
}

export class Chooser {
  /** With no types, all records are of one, which is the first layout's. */
  readonly types: readonly ChosenType[];
  readonly hasTypes: boolean;
  /** The least stride that a batch must have. */
  readonly length: number;
  /** What tells a record's type from its bytes. */
  readonly plan?: TypePlan;
  /** Warnings about the choices themselves. */
  readonly doubts: readonly Diagnostic[];
  /** For each type, those of its areas that have conditions. */
  private readonly areas: readonly (readonly Area[])[];
  /** For each type, the level 01 whose fields `where` names: its own, if that has them. */
  private readonly whereSchemas: readonly Schema[];
  private readonly condition?: string;

  /** `layouts` are the level 01s that a type may name, the main one first. A writer's types may lack conditions. */
  constructor(layouts: readonly Layout[], { types: texts, overlays = [], where }: ChoiceOptions, isWriter = false) {
    const main = schemaOf(layouts[0]);
    const names = isWriter && texts?.some((text) => !splitWhen(text).condition) ? texts.map(splitWhen) : undefined;
    const named = names && new Map(names.map(({ name }) => [name.toUpperCase(), typeNamed(layouts, name)]));
    this.plan = texts && !names ? planTypes(layouts, texts) : undefined;
    this.hasTypes = texts !== undefined;
    const only = { name: main.layout.name, schema: main, declared: main, items: [] };
    const types = named ? [...named.values()] : (this.plan?.types ?? [only]);
    const schemas = [...new Set([main, ...types.map(({ declared }) => declared)])];
    for (const { name } of overlays.map(splitWhen)) {
      if (types.some((type) => overlaysNamed(type, name).length > 0)) continue;
      refuseChoice(schemas, name, `is none of the items that share their bytes${texts ? " in these types" : ""}`);
    }
    const areas = types.map((type) => planAreas(type, schemas, overlays));
    this.types = types.map((type, index) => withOverlays(type, areas[index]));
    this.areas = areas.map((ofType) => ofType.filter(([{ test }]) => test));
    this.length = this.plan?.length ?? Math.max(...types.map(({ schema }) => schema.layout.length));
    this.doubts = doubtsOf(this.types);
    this.condition = where;
    this.whereSchemas = types.map(({ declared }) =>
      where === undefined ? declared : schemaForCondition([declared, ...schemas], where),
    );
  }

  /** For each type, those of the named fields that it has. A name that none has is refused. */
  fieldsByType(fields: readonly string[] | undefined): (string[] | undefined)[] {
    const schemas = this.types.map(({ schema }) => schema);
    const having = fields?.map((field) => knowing(schemas, (schema) => fieldNamed(schema, field)));
    return schemas.map((schema) => fields?.filter((_, index) => having?.[index].includes(schema)));
  }

  /** For each type a bitmap of its records that meet the condition, or nothing for all the records. */
  choose(state: BatchState): { chosen: (Uint8Array | undefined)[]; untyped?: RecordSet } {
    const { plan, condition, whereSchemas } = this;
    if (!plan) {
      if (condition === undefined) return { chosen: [undefined] };
      if (this.areas[0].length > 0) return { chosen: [meeting(state, whereSchemas[0], condition)] };
      return { chosen: [where(state, condition, new Uint8Array(bitmapLength(state.count)))] };
    }
    const { types, untyped } = matchTypes(state, plan);
    for (const [index, type] of types.entries()) {
      if (condition === undefined || type.count === 0) continue;
      state.kernel.combineBits(type.where, meeting(state, whereSchemas[index], condition), AND);
    }
    return { chosen: types.map((type) => type.where), untyped };
  }

  /** For each of a type's `overlays`, the records in which it holds: among those `chosen`, or else of any type. */
  holding(state: BatchState, type: number, chosen?: Uint8Array): Map<Node, Uint8Array> {
    const { overlays } = this.types[type];
    const bitmaps = matchAreas(state, this.areas[type]).flatMap(({ held }) => [...held.values()]);
    if (chosen) for (const bitmap of bitmaps) state.kernel.combineBits(bitmap, chosen, AND);
    return new Map(overlays.map((item, index) => [item, bitmaps[index]]));
  }

  /** The chosen records, parted by type and by the overlays that hold. No variant is empty. */
  variants(state: BatchState, chosen = this.choose(state).chosen): Variant[] {
    const { kernel, count } = state;
    const narrowed = (variant: Variant, records: Uint8Array, change: Partial<Variant>): Variant[] => {
      const both = records.slice();
      kernel.combineBits(both, variant.where, AND);
      return kernel.countBits(both) > 0 ? [{ ...variant, ...change, where: both }] : [];
    };
    return this.types.flatMap(({ items }, type) => {
      let variants = narrowed({ type, items, where: everyRecord(count) }, chosen[type] ?? everyRecord(count), {});
      for (const [area, { held, undecided }] of matchAreas(state, this.areas[type]).entries()) {
        const [first] = alternativesOf(this.areas[type][area][0].item);
        variants = variants.flatMap((variant) => {
          const parts = [...held].flatMap(([item, records]) =>
            narrowed(variant, records, { items: [...variant.items, item] }),
          );
          parts.push(...narrowed(variant, undecided, { undecided: variant.undecided ?? first }));
          // An area within an item that does not hold is not in use.
          return parts.length > 0 ? parts : variant;
        });
      }
      return variants;
    });
  }

  /** Counts the chosen records of a type whose shared bytes are none of the overlays. `outcome` ends the warning. */
  warnUndecided(state: BatchState, type: number, chosen: Uint8Array | undefined, outcome: string): void {
    if (this.areas[type].every((rules) => rules.some(({ test }) => !test))) return;
    for (const [area, { undecided }] of matchAreas(state, this.areas[type]).entries()) {
      if (chosen) state.kernel.combineBits(undecided, chosen, AND);
      const item = alternativesOf(this.areas[type][area][0].item)[0].field.name;
      warnOf(
        state,
        recordSet(state, undecided),
        { rule: "no-overlay", item },
        `no overlay holds for its bytes, which ${outcome}`,
      );
    }
  }
}

/** A warning that counts some records of a batch, if there are any. */
export function warnOf(
  { warn, start = 0 }: BatchState,
  records: RecordSet | undefined,
  details: { readonly rule?: string; readonly item?: string },
  message: string,
): void {
  if (records?.count)
    warn({ code: "INVALID_DATA", ...details, message, count: records.count, record: start + records.first });
}
