// Compares a field in each record with a constant or with another field.

import { ignoreWarning, type Warn, withDetails } from "../errors.js";
import type { Column, Varying } from "../kernel/kernel.js";
import type { ShiftedColumn } from "../kernel/kernel-variable.js";
import { bitmapLength, constantColumn } from "../kernel/operands.js";
import { compareProjected } from "../kernel/projections/compare.js";
import { repeated } from "../kernel/single/repeat.js";
import { requireSingle } from "../layout/names.js";
import { type Route, routeTo } from "../layout/route.js";
import type { Schema } from "../layout/schema.js";
import { type CompareOperand, flagEditedAsText, operandPair } from "../rules/compare/operands.js";
import { planCompare, planSignTest } from "../rules/compare/plan.js";
import { varyingOf } from "../rules/compare/projection.js";
import type { Constant } from "../rules/constants/constant.js";
import { senderOf } from "../rules/constants/resolve.js";
import { isRepeating } from "../rules/constants/sender.js";
import { planFill } from "../rules/store/plan.js";
import { padOf } from "../rules/store/text.js";
import { Locator } from "./locator.js";
import { type BatchState, cachedBlock, eachBlock, warnInvalid } from "./state.js";
import type { FieldTarget } from "./targets.js";

/** A field that a comparison reads. */
export interface Side {
  readonly name: string;
  readonly route: Route;
  /** Lengthens a variable group to its greatest length, without a change to the result. */
  readonly pad?: Uint8Array;
  readonly varying?: Varying;
}

export interface Comparison {
  /** The fields that it reads, as a warning names them. */
  readonly name: string;
  readonly left: Side;
  readonly right?: Side;
  /** Whether some bytes have no order. */
  readonly canBeInvalid: boolean;
  /** Without a right side, `right` is `left` again. */
  run(state: BatchState, left: Column, right: Column, results: Int8Array): void;
}

function canBeInvalid(form: CompareOperand): boolean {
  return form.format !== undefined || form.projection !== undefined;
}

/** A figurative constant is as long as the group that it is compared with, so it is its own padding. */
export function sideOf(schema: Schema, target: FieldTarget, constant?: Constant): Side {
  requireSingle(target);
  const { name, storage, raw } = target;
  const route = routeTo(schema, target);
  if (!route.hasVariableLength) return { name, route, varying: varyingOf(storage) };
  const repeats = constant && isRepeating(senderOf(constant, schema.rules));
  return { name, route, pad: repeats ? planFill(constant, storage, raw, ignoreWarning).pattern : padOf(storage) };
}

export function againstConstant(
  schema: Schema,
  target: FieldTarget,
  constant: Constant,
  warn: Warn,
  isSignTest = false,
): Comparison {
  const { name, storage, raw } = target;
  requireSingle(target);
  const warnHere: Warn = (warning) => warn({ ...warning, item: name });
  const plan = withDetails({ item: name }, () =>
    isSignTest ? planSignTest(storage, raw, warnHere) : planCompare(constant, storage, raw, warnHere),
  );
  const { tie } = plan;
  const common = { name, left: sideOf(schema, target, constant), canBeInvalid: canBeInvalid(plan) };
  if (plan.format) {
    const { format } = plan;
    const bound = { column: constantColumn(plan.pattern), format, shift: 0 };
    const run: Comparison["run"] = ({ kernel, count }, column, _, results) =>
      kernel.compareNumbers({ column, format, shift: 0 }, bound, count, tie, results);
    return { ...common, run };
  }
  const { projection, order } = plan;
  const bound = { column: constantColumn(repeated(plan.pattern, projection?.length ?? storage.descriptor.length)) };
  const run: Comparison["run"] = ({ kernel, count }, column, _, results) =>
    compareProjected(kernel, { column, projection }, bound, count, order, tie, results);
  return { ...common, run };
}

export function againstField(schema: Schema, left: FieldTarget, right: FieldTarget, warn: Warn): Comparison {
  const sides = { left: sideOf(schema, left), right: sideOf(schema, right) };
  const [leftForm, rightForm] = withDetails({ item: left.name }, () => operandPair(left.storage, right.storage));
  for (const { storage, name } of [left, right])
    flagEditedAsText(storage, (warning) => warn({ ...warning, item: name }));
  const scale = Math.max(left.storage.scale, right.storage.scale);
  return {
    name: `${left.name} or ${right.name}`,
    ...sides,
    canBeInvalid: canBeInvalid(leftForm) || canBeInvalid(rightForm),
    run({ kernel, count }, leftColumn, rightColumn, results) {
      if (leftForm.format && rightForm.format) {
        const first = { column: leftColumn, format: leftForm.format, shift: scale - left.storage.scale };
        const second = { column: rightColumn, format: rightForm.format, shift: scale - right.storage.scale };
        kernel.compareNumbers(first, second, count, 0, results);
      } else if (!leftForm.format && !rightForm.format) {
        const first = { column: leftColumn, projection: leftForm.projection };
        const second = { column: rightColumn, projection: rightForm.projection };
        compareProjected(kernel, first, second, count, leftForm.order, 0, results);
      }
    },
  };
}

export function isFixedComparison({ left, right }: Comparison): boolean {
  return left.route.isFixed && (!right || right.route.isFixed);
}

/** The bytes that it reads of each record. */
export function widthOf({ left, right }: Comparison): number {
  return left.route.length + (right?.route.length ?? 0);
}

function fixedColumn({ bytes, stride }: BatchState, { route }: Side): Column {
  return { bytes, offset: route.offset, stride, length: route.length };
}

interface Fetched {
  readonly column: Column;
  /** Unless it is sure that every record has it. */
  readonly doubtful?: ShiftedColumn;
}

/** The field as a column: where it is if it never moves, else in borrowed rows. */
export function fetchSide(locator: Locator, { route, pad, varying }: Side, side: 0 | 1): Fetched {
  const copied = route.soleTable && locator.copyBehind(route, side);
  if (copied) return { column: copied };
  const field = locator.follow(route, varying);
  if (!route.canMove && !field.lengths) {
    return { column: field.column, doubtful: field.shifts || field.recordLengths ? field : undefined };
  }
  const { column, absent } = locator.copy(field, pad, side);
  return { column, doubtful: absent > 0 ? field : undefined };
}

/** The field of whichever side a record lacks, the left one first. */
function lackingEither(locator: Locator, left: ShiftedColumn, right: ShiftedColumn): ShiftedColumn {
  const rightOffsets = locator.offsets(right);
  const shifts = locator.offsets(left).map((offset, record) => Math.min(0, offset < 0 ? offset : rightOffsets[record]));
  return { column: left.column, shifts };
}

/** Runs a comparison. A record that lacks a field gets INVALID too; how many there are is returned. */
export function runComparison(locator: Locator, comparison: Comparison, results: Int8Array, warns: boolean): number {
  const { state } = locator;
  const { left, right, name } = comparison;
  if (!state.lengths && isFixedComparison(comparison)) {
    const column = fixedColumn(state, left);
    comparison.run(state, column, right ? fixedColumn(state, right) : column, results);
    return 0;
  }
  const first = fetchSide(locator, left, 0);
  const second = right && fetchSide(locator, right, 1);
  comparison.run(state, first.column, (second ?? first).column, results);
  const lacking = [first, second].flatMap((fetched) => fetched?.doubtful ?? []);
  if (lacking.length === 0) return 0;
  const field = lacking.length === 1 ? lacking[0] : lackingEither(locator, lacking[0], lacking[1]);
  const absences = locator.markAbsent(field, undefined, results);
  if (warns) locator.warnLacking(name, field, {}, absences);
  return absences.count;
}

function compareBlock(state: BatchState, comparison: Comparison, results: Int8Array): void {
  const { kernel, count } = state;
  const absent = runComparison(new Locator(state), comparison, results, true);
  if (!comparison.canBeInvalid) return;
  const unordered = kernel.packResults(results, count, 0, new Uint8Array(bitmapLength(count)));
  warnInvalid(state, comparison.name, unordered - absent);
}

/** Runs a comparison for its results, with warnings for the records that have none. */
export function compareEach(state: BatchState, comparison: Comparison, results: Int8Array): void {
  if (state.count === 0) return;
  if (isFixedComparison(comparison)) {
    compareBlock(state, comparison, results);
    return;
  }
  eachBlock(state, cachedBlock(state, widthOf(comparison)), (block, first) =>
    compareBlock(block, comparison, results.subarray(first, first + block.count)),
  );
}
