// Puts zoned and packed fields that hold no number back to zero, or to their VALUE.

import { type Checks, checkedLater, checkShape, checkString, listOf, oneOf } from "../arguments.js";
import { fail, ignoreWarning } from "../errors.js";
import type { Storage } from "../items/storage.js";
import { kernelsFor } from "../kernel/backend.js";
import type { Probe } from "../kernel/kernel.js";
import { partOf } from "../kernel/operands.js";
import { REPAIR_KERNELS } from "../kernel/repair-family.js";
import { repeated } from "../kernel/single/repeat.js";
import { recordImage } from "../layout/images.js";
import { type Target, targetOf } from "../layout/names.js";
import { chooseNumbers, isDecimal, type SkippedField } from "../layout/overlays.js";
import type { Node, Schema } from "../layout/schema.js";
import { sentinelPatterns } from "../rules/sentinels.js";
import { defaultPattern, initialPattern } from "../rules/store/plan.js";
import { FLAGS } from "./classify.js";
import { Locator } from "./locator.js";
import { planned } from "./plans.js";
import { probeOf } from "./probe.js";
import { type ProbeGroup, ProbeList } from "./probes.js";
import { type BatchState, bitsOfBlock, eachBlock } from "./state.js";
import { survey, surveyBlock } from "./survey.js";
import { fieldNamed, requireField } from "./targets.js";
import { type Selection, selectionOf, type WhereOption } from "./where.js";

/** What `Batch.repair` takes. */
export interface RepairOptions extends WhereOption {
  /** Items, groups or table elements. The default is the whole record. */
  readonly fields?: readonly string[];
  /** What is repaired: by default the first three. `"invalid"` is all that fails the NUMERIC test. */
  readonly when?: readonly ("spaces" | "lowValues" | "highValues" | "invalid")[];
  /** `"zero"` by default. With `"value"` a field gets its VALUE, or zero if it has none. */
  readonly to?: "zero" | "value";
}

/** What `Batch.repair` did. */
export interface RepairReport {
  /** Each zoned or packed item and table element that was looked at, and in how many records it was repaired. */
  readonly fields: readonly { readonly name: string; readonly repaired: number }[];
  /** Those that were left alone, because the bytes may be the data of the item `by`. Name one to have it repaired. */
  readonly skipped: readonly SkippedField[];
}

interface RepairPlan {
  readonly list: ProbeList;
  /** For each subject, what it is given. */
  readonly images: readonly Uint8Array[];
  /** The subjects' indexes, by offset. */
  readonly order: readonly number[];
  readonly skipped: readonly SkippedField[];
}

const OPTION_CHECKS: Checks<RepairOptions> = {
  fields: /* @__PURE__ */ listOf(checkString),
  when: /* @__PURE__ */ listOf(/* @__PURE__ */ oneOf("spaces", "lowValues", "highValues", "invalid")),
  to: /* @__PURE__ */ oneOf("zero", "value"),
  where: checkedLater<Selection>,
};
const BLANKS = ["spaces", "lowValues", "highValues"] as const;

function isNumber({ integer }: Storage, bytes: Uint8Array): boolean {
  return integer?.decode(bytes, 0) !== undefined;
}

/** Without a sign nibble, or under a program's own alphabet, a sentinel can be a number. That is data. */
function repairProbe(storage: Storage): Omit<Probe, "offset"> {
  return { ...probeOf(storage), patterns: sentinelPatterns(storage).filter((pattern) => !pattern.isNumber) };
}

function hasValueAbove({ parent }: Node): boolean {
  return parent !== undefined && (parent.field.value !== undefined || hasValueAbove(parent));
}

function declaredValue(schema: Schema, { node, storage, offset }: Target): Uint8Array | undefined {
  const { value } = node.field;
  if (value) return repeated(initialPattern(value, storage, ignoreWarning), storage.size);
  return hasValueAbove(node) ? recordImage(schema, false).subarray(offset, offset + storage.size) : undefined;
}

function targetNamed(schema: Schema, name: string): Target {
  const target = requireField(fieldNamed(schema, name));
  const { node, storage } = target;
  if (storage !== node.storage || !(isDecimal(node) || node.children.length > 0)) {
    fail("INVALID_ARGUMENT", "only zoned and packed items, and groups, can be repaired", { item: target.name });
  }
  return target;
}

function plan(schema: Schema, { fields, to }: RepairOptions): RepairPlan {
  const named = fields?.map((name) => targetNamed(schema, name)) ?? [targetOf(schema.root)];
  const { chosen, skipped } = chooseNumbers(schema, named);
  const list = new ProbeList(schema, chosen, repairProbe);
  const zeros = new Map<Storage, Uint8Array>();
  const images = list.subjects.map(({ target }) => {
    const { storage } = target;
    const value = to === "value" ? declaredValue(schema, target) : undefined;
    if (value && isNumber(storage, value)) return value;
    if (!zeros.has(storage)) zeros.set(storage, repeated(defaultPattern(storage), storage.size));
    return zeros.get(storage) as Uint8Array;
  });
  const order = [...list.subjects.keys()].sort(
    (left, right) => list.subjects[left].offset - list.subjects[right].offset,
  );
  return { list, images, order, skipped: Object.freeze(skipped) };
}

/** What one call works with. */
interface Repairs {
  readonly images: readonly Uint8Array[];
  /** The flags of what is repaired. */
  readonly wanted: number;
  /** For each subject, the records so far. */
  readonly repaired: number[];
}

/**
 * Every field is judged before any is stamped, in case two overlap. Fields that move are judged and repaired in a copy,
 * which then goes back as far as each record has them.
 */
function repairGroup(locator: Locator, group: ProbeGroup, repairs: Repairs, selected?: Uint8Array): void {
  const { bytes, stride, count, kernel } = locator.state;
  const { images, wanted, repaired } = repairs;
  const rows = kernel.borrowRows(bytes, count * group.probes.length, 3);
  const findings = group.probes.map((_, at) => ({
    counts: [0, 0, 0, 0, 0, 0],
    firstInvalid: 0,
    nullFlags: 0,
    flags: rows.subarray(at * count, (at + 1) * count),
  }));
  const sample = survey(locator, group, findings, selected);
  if (!sample) return;
  const { records, reach, shifts } = sample;
  const { stampFlagged } = kernelsFor(REPAIR_KERNELS, kernel.backend);
  let isChanged = false;
  for (const [at, { counts, flags }] of findings.entries()) {
    if (!counts.some((found, bit) => found > 0 && (wanted >> bit) & 1)) continue;
    const { offset, length } = group.probes[at];
    const subject = group.indexes[at];
    repaired[subject] += stampFlagged(partOf(records, offset, length), flags, wanted, images[subject]);
    isChanged = true;
  }
  if (!shifts || !isChanged) return;
  const column = { bytes, offset: group.start, stride, length: records.length };
  locator.scatter(records, { column, shifts, lengths: reach && new Int32Array(reach.buffer) });
}

/** A counter is repaired before the fields that it places are looked for, so one call leaves nothing for a second. */
export function repair(state: BatchState, given: RepairOptions = {}): RepairReport {
  const options = checkShape(given, "options", OPTION_CHECKS);
  const { fields, to = "zero", when = BLANKS, where } = options;
  const repairPlan = planned(state, `repair ${to}`, () => plan(state.schema, options), JSON.stringify(fields));
  const { list, images, order, skipped } = repairPlan;
  const wanted = when.reduce((bits: number, name) => bits | FLAGS[name], 0);
  const selected = selectionOf(state, where);
  const repairs = { images, wanted, repaired: images.map(() => 0) };
  eachBlock(state, surveyBlock(state, list), (block, first) => {
    const locator = new Locator(block);
    const bits = selected && bitsOfBlock(selected, first, block.count);
    for (const group of list.groups) repairGroup(locator, group, repairs, bits);
  });
  return {
    fields: order.map((index) => ({ name: list.subjects[index].name, repaired: repairs.repaired[index] })),
    skipped,
  };
}
