// Moves constants to fields, and SETs level-88 names.

import { checkBoolean, checkedLater, checkShape } from "../arguments.js";
import { fail, forbid, type Warn, withDetails } from "../errors.js";
import type { Varying } from "../kernel/kernel.js";
import type { Schema } from "../layout/schema.js";
import type { Stroke } from "../layout/strokes.js";
import { varyingOf } from "../rules/compare/projection.js";
import type { Constant, ConstantInput } from "../rules/constants/constant.js";
import { senderOf } from "../rules/constants/resolve.js";
import { isRepeating } from "../rules/constants/sender.js";
import type { RawOption } from "../rules/prepared-item.js";
import { initialPattern, planFill } from "../rules/store/plan.js";
import { padOf } from "../rules/store/text.js";
import { constantOf } from "../syntax/constants.js";
import { applyChange, type Change, planChange } from "./change.js";
import { changeElements } from "./elements.js";
import { strokesAcross } from "./movea.js";
import { keyOf, planned } from "./plans.js";
import { type BatchState, warnInvalid } from "./state.js";
import { type FieldTarget, fieldNamed, requireField } from "./targets.js";
import { type Selection, selectionOf, type WhereOption } from "./where.js";

/** What `Batch.fill` takes. */
export interface FillOptions extends WhereOption, RawOption {
  /** RPG's MOVEA: the pattern runs on from the named element to the array's end, and does not restart in each. */
  readonly movea?: boolean;
}

interface VaryingFill {
  readonly target: FieldTarget;
  readonly pattern: Uint8Array;
}

interface Fill {
  readonly change: Change;
  /** Varying fields that keep their lengths, which differ from record to record. */
  readonly varying: readonly VaryingFill[];
}

function textLengthOf({ storage, node }: FieldTarget, constant: Constant, pattern: Uint8Array): number | undefined {
  if (node.field.type !== "group" || isRepeating(senderOf(constant, storage.rules))) return undefined;
  const pad = padOf(storage);
  let length = pattern.length;
  while (length > 0 && pattern[length - 1] === pad[(length - 1) % pad.length]) length--;
  return length;
}

function planAll(schema: Schema, assignments: readonly [string, Constant][], options: FillOptions, warn: Warn): Fill {
  const targets = assignments.map(([field]) => requireField(fieldNamed(schema, field, options.raw)));
  const varying: VaryingFill[] = [];
  const strokes = targets.flatMap((target, index) => {
    const { name, storage, raw } = target;
    const [, constant] = assignments[index];
    const warnHere: Warn = (warning) => warn({ ...warning, item: name, count: undefined });
    return withDetails({ item: name }, (): Stroke[] => {
      if (options.movea) return strokesAcross(target, constant, warnHere);
      const { pattern, keepsLength } = planFill(constant, storage, raw, warnHere);
      if (keepsLength) varying.push({ target, pattern });
      return keepsLength ? [] : [{ target, pattern, name, textLength: textLengthOf(target, constant, pattern) }];
    });
  });
  return { change: planChange(schema, strokes), varying };
}

function fillVarying(state: BatchState, { target, pattern }: VaryingFill, selected?: Uint8Array): void {
  const varying = varyingOf(target.storage) as Varying;
  let invalid = 0;
  changeElements(state, target, selected, (column, count, bits) => {
    invalid += state.kernel.fillVarying(column, count, varying, pattern, bits);
  });
  warnInvalid(state, target.name, invalid);
}

function run(state: BatchState, { change, varying }: Fill, where: Selection | undefined): void {
  const selected = selectionOf(state, where);
  applyChange(state, change, selected);
  for (let index = 0; index < varying.length; index++) fillVarying(state, varying[index], selected);
}

const OPTION_CHECKS = { where: checkedLater<Selection>, raw: checkBoolean, movea: checkBoolean };
const NO_OPTIONS: FillOptions = {};

function checkOptions(given: unknown): FillOptions {
  return given === undefined ? NO_OPTIONS : checkShape<FillOptions>(given, "options", OPTION_CHECKS);
}

function kindOf({ raw, movea }: FillOptions): string {
  if (movea) return raw ? "movea bytes" : "movea";
  return raw ? "fill bytes" : "fill";
}

export function fillOneField(state: BatchState, field: string, input: ConstantInput, given?: FillOptions): void {
  const { schema } = state;
  const options = checkOptions(given);
  const plan = (warn: Warn): Fill => planAll(schema, [[field, constantOf(input, schema.rules)]], options, warn);
  run(state, planned(state, kindOf(options), plan, field, input), options.where);
}

export function fill(state: BatchState, inputs: readonly [string, ConstantInput][], given?: FillOptions): void {
  const { schema } = state;
  const options = checkOptions(given);
  let key = `${kindOf(options)} each`;
  for (const [field, input] of inputs) key += keyOf(field) + keyOf(input);
  const plan = (warn: Warn): Fill => {
    const assignments = inputs.map(([field, input]): [string, Constant] => [field, constantOf(input, schema.rules)]);
    return planAll(schema, assignments, options, warn);
  };
  run(state, planned(state, key, plan), options.where);
}

/** SET TO TRUE stores the first literal by the rules of VALUE, not of MOVE. */
export function setCondition(state: BatchState, name: string, truth: boolean, where?: Selection): void {
  const plan = planned(state, `set ${truth} ${name}`, (warn): Fill => {
    const target = fieldNamed(state.schema, name);
    const condition = target.condition ?? fail("INVALID_ARGUMENT", `${target.name} is not a level-88 name`);
    const constant = truth ? condition.values[0]?.from : condition.whenFalse;
    if (!constant) forbid("set-false", `${condition.name} has no WHEN SET TO FALSE phrase`);
    const pattern = initialPattern(constant, target.storage, warn);
    return { change: planChange(state.schema, [{ target, pattern, name: target.name }]), varying: [] };
  });
  run(state, plan, where);
}
