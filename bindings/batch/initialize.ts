// Gives records their initial content.

import { type Checks, checkBoolean, checkedLater, checkShape, checkString, listOf, oneOf } from "../arguments.js";
import { fail, type Warn } from "../errors.js";
import { kernelFor } from "../kernel/backend.js";
import { CATEGORIES, type Category, initializeStrokes, initialStrokes, recordImage } from "../layout/images.js";
import { targetOf } from "../layout/names.js";
import type { Schema } from "../layout/schema.js";
import type { Stroke } from "../layout/strokes.js";
import { variableTablesOf } from "../layout/variable-tables.js";
import type { Constant, ConstantInput } from "../rules/constants/constant.js";
import { constantOf } from "../syntax/constants.js";
import { applyChange, type Change, planChange } from "./change.js";
import { type Patch, patchOf, writePatch } from "./patch.js";
import { planned } from "./plans.js";
import type { BatchState } from "./state.js";
import { fieldNamed } from "./targets.js";
import { type Selection, selectionOf, type WhereOption } from "./where.js";

/**
 * - `value`: each item's VALUE, INZ or DFT, FILLER included, and its type's default elsewhere. Always a valid record.
 * - `initialize`: COBOL's INITIALIZE or RPG's CLEAR, which leave the bytes that they skip untouched.
 * - `load`: what the vendor's program holds when it starts.
 */
export type InitializeMode = "value" | "initialize" | "load";

/** What `Batch.initialize` takes. */
export interface InitializeOptions extends WhereOption {
  /** `"value"` by default, and `"initialize"` if any of INITIALIZE's phrases below is given. */
  readonly mode?: InitializeMode;
  /** An item or a group, in place of the whole record. */
  readonly field?: string;
  /** WITH FILLER. */
  readonly withFiller?: boolean;
  /** ALL TO VALUE, or the categories before TO VALUE. */
  readonly toValue?: "all" | readonly Category[];
  /** REPLACING category BY constant. */
  readonly replacing?: Readonly<Partial<Record<Category, ConstantInput>>>;
  /** THEN TO DEFAULT. */
  readonly toDefault?: boolean;
}

const OPTION_CHECKS: Checks<InitializeOptions> = {
  mode: /* @__PURE__ */ oneOf("value", "initialize", "load"),
  field: checkString,
  where: checkedLater<Selection>,
  withFiller: checkBoolean,
  toValue: (given, name) => (given === "all" ? given : listOf(oneOf(...CATEGORIES))(given, name)),
  replacing: checkedLater,
  toDefault: checkBoolean,
};
const NO_OPTIONS: InitializeOptions = {};

function checkOptions(given: unknown, schema: Schema): InitializeOptions {
  const options = checkShape(given, "options", OPTION_CHECKS);
  if (options.replacing === undefined) return options;
  const readConstant = (input: unknown): Constant => constantOf(input as ConstantInput, schema.rules);
  const checks = Object.fromEntries(CATEGORIES.map((category) => [category, readConstant]));
  return { ...options, replacing: checkShape(options.replacing, "options.replacing", checks) };
}

function hasPhrase({ withFiller, toValue, replacing, toDefault }: InitializeOptions): boolean {
  return withFiller !== undefined || toValue !== undefined || replacing !== undefined || toDefault !== undefined;
}

/** A new record. In `value` mode, items behind a variable table sit where its counter puts them. */
function initialRecord(schema: Schema, isLoad: boolean, warn: Warn): Uint8Array {
  const image = recordImage(schema, isLoad);
  if (isLoad || variableTablesOf(schema).sliding.length === 0) return image;
  const bytes = image.slice();
  const change = planChange(schema, initialStrokes(schema, targetOf(schema.root), false));
  const warnOnce: Warn = (warning) => warn({ ...warning, count: undefined, record: undefined });
  applyChange({ schema, kernel: kernelFor("js"), bytes, stride: bytes.length, count: 1, warn: warnOnce }, change);
  return bytes;
}

function strokesOf(schema: Schema, options: InitializeOptions, mode: InitializeMode, warn: Warn): Stroke[] {
  const { field, withFiller, toValue, replacing, toDefault } = options;
  const named = field === undefined ? undefined : fieldNamed(schema, field);
  const target = named ?? targetOf(schema.root);
  const phrases = {
    withFiller,
    toDefault,
    toValue: toValue === "all" ? CATEGORIES : toValue,
    replacing: replacing as Record<Category, Constant>,
  };
  const strokes =
    mode === "initialize"
      ? initializeStrokes(schema, target, phrases, warn)
      : initialStrokes(schema, target, mode === "load");
  // A record that lacks the first item lacks the field that was named.
  return strokes.map((stroke, index) => (index === 0 ? { ...stroke, name: named?.name } : stroke));
}

/** A whole new record is a patch of all its slot, however short the old one was. */
function plan(schema: Schema, options: InitializeOptions, warn: Warn): Patch | Change {
  const { mode = hasPhrase(options) ? "initialize" : "value" } = options;
  if (hasPhrase(options) && mode !== "initialize") {
    fail("INVALID_ARGUMENT", `INITIALIZE's phrases do not go with the mode ${mode}`);
  }
  if (options.field !== undefined || mode === "initialize")
    return planChange(schema, strokesOf(schema, options, mode, warn));
  return patchOf(0, schema.layout.length, initialRecord(schema, mode === "load", warn));
}

export function initialize(state: BatchState, given?: InitializeOptions): void {
  const options = given === undefined ? NO_OPTIONS : checkOptions(given, state.schema);
  const key = hasPhrase(options) ? JSON.stringify({ ...options, where: undefined }) : (options.mode ?? "value");
  const writing = planned(state, key, (warn) => plan(state.schema, options, warn), options.field);
  const selected = selectionOf(state, options.where);
  if ("stages" in writing) applyChange(state, writing, selected);
  else writePatch(state, writing, selected);
}

/** `initialize` with no options, the commonest call, decided for one batch. */
export function prepareInitialize(state: BatchState): () => void {
  const { kernel, bytes, stride, count, schema } = state;
  if (count === 0 || stride !== schema.layout.length) return () => initialize(state);
  const patch = planned(state, "value", (warn) => plan(schema, NO_OPTIONS, warn)) as Patch;
  return kernel.prepareReplicate(bytes, patch.pattern);
}
