// A batch's methods, which check their arguments and call the operations.

import {
  checkBoolean,
  checkedLater,
  checkInteger,
  checkShape,
  checkString,
  isObject,
  listOf,
  outputArray,
  refuseArgument,
} from "../arguments.js";
import { type Classification, type ClassifyOptions, classify } from "../batch/classify.js";
import { againstConstant, type Comparison, compareEach } from "../batch/compare.js";
import { type FillOptions, fill, fillOneField, setCondition } from "../batch/fill.js";
import { type InitializeOptions, initialize, prepareInitialize } from "../batch/initialize.js";
import { Locator } from "../batch/locator.js";
import { move } from "../batch/move.js";
import { type Origin, withOrigin } from "../batch/origins.js";
import { planned } from "../batch/plans.js";
import { checkIndex } from "../batch/record-index.js";
import { keptTypePlan, matchTypes } from "../batch/record-types.js";
import { type RepairOptions, type RepairReport, repair } from "../batch/repair.js";
import { replace } from "../batch/replace.js";
import { checkKeySpace, type NormalizedKeys, planKeys, type SortKey, sortOrder, writeKeys } from "../batch/sort.js";
import { type BatchState, sliceOf } from "../batch/state.js";
import { take } from "../batch/take.js";
import { fieldNamed } from "../batch/targets.js";
import { type Selection, selectionOf, type WhereOption, where } from "../batch/where.js";
import type { ArrowColumns } from "../columns/arrow-column.js";
import { type ReadColumnsOptions, readColumns } from "../columns/read.js";
import { type RecordValue, readRecord } from "../columns/read-record.js";
import { type ColumnInput, writeColumns } from "../columns/write/write-columns.js";
import { type RecordInput, writeRecord } from "../columns/write/write-record.js";
import { addWarning, type Diagnostic, fail, type Warn } from "../errors.js";
import { suitedKernel } from "../kernel/backend.js";
import type { Backend } from "../kernel/kernel.js";
import { bitmapLength } from "../kernel/operands.js";
import type { Layout } from "../layout/layout.js";
import type { Constant, ConstantInput, Value } from "../rules/constants/constant.js";
import type { RawOption } from "../rules/prepared-item.js";
import { constantOf } from "../syntax/constants.js";
import type { Batch, IntoOption, MoveOptions, TypedRecords, TypeOptions } from "./batch.js";
import { readField, writeField } from "./values.js";

const INTO_CHECKS = { into: checkedLater };
const COMPARE_CHECKS = { raw: checkBoolean, into: checkedLater<Int8Array> };
const NO_OPTIONS = {};

function intoOf(options: unknown): unknown {
  return options === undefined ? undefined : checkShape<IntoOption<unknown>>(options, "options", INTO_CHECKS).into;
}

function whereOf(options: unknown = {}): Selection | undefined {
  return checkShape<WhereOption>(options, "options", { where: checkedLater }).where;
}

export class BatchMethods implements Batch {
  readonly layout: Layout;
  readonly bytes: Uint8Array;
  readonly count: number;
  readonly stride: number;
  readonly lengths: Uint32Array | undefined;
  readonly backend: Backend;
  readonly warnings: Diagnostic[] = [];
  readonly #state: BatchState;
  /** Shared with slices. A stream ends it when it reuses the memory. */
  readonly #lease: { isOver: boolean };
  readonly #origin: Origin;
  #initializeAll?: () => void;

  constructor(
    state: Omit<BatchState, "warn">,
    readonly start = 0,
    lease = { isOver: false },
    /** For a view, where the warnings of the batch that it is of go. */
    warnWhole?: Warn,
  ) {
    this.layout = state.schema.layout;
    this.bytes = state.bytes;
    this.count = state.count;
    this.stride = state.stride;
    this.lengths = state.lengths;
    this.backend = state.kernel.backend;
    const kernel = suitedKernel(state.kernel, state.count, state.stride);
    const warn: Warn = (warning) => {
      addWarning(this.warnings, warning);
      warnWhole?.(warning);
    };
    this.#state = { ...state, kernel, start, warn };
    this.#origin = { start, count: state.count };
    this.#lease = lease;
  }

  /** The records, once it is sure that their memory is still there. */
  #live(): BatchState {
    if (this.#lease.isOver)
      fail("INVALID_ARGUMENT", "the stream has moved on and reused this batch's memory; keep a copy with take()");
    const { bytes, count, stride } = this.#state;
    if (bytes.length !== count * stride) fail("OUT_OF_RANGE", "the batch's buffer was detached or resized");
    return this.#state;
  }

  initialize(options?: InitializeOptions): void {
    const state = this.#live();
    if (options !== undefined) {
      initialize(state, options);
      return;
    }
    this.#initializeAll ??= prepareInitialize(state);
    this.#initializeAll();
  }

  clear(field?: string): void {
    this.initialize({ mode: "initialize", field });
  }

  reset(field?: string): void {
    this.initialize({ mode: "load", field });
  }

  fill(
    first: string | Readonly<Record<string, ConstantInput>>,
    second?: ConstantInput | FillOptions,
    third?: FillOptions,
  ): void {
    if (isObject(first)) fill(this.#live(), Object.entries(first), second as FillOptions);
    else fillOneField(this.#live(), checkString(first, "the field"), second as ConstantInput, third);
  }

  set(conditionName: string, truth: boolean, options?: WhereOption): void {
    setCondition(
      this.#live(),
      checkString(conditionName, "the condition name"),
      checkBoolean(truth, "the truth value"),
      whereOf(options),
    );
  }

  replace(field: string, from: ConstantInput, to: ConstantInput, options?: WhereOption): void {
    replace(this.#live(), field, from, to, whereOf(options));
  }

  move(from: string, to: string, options: MoveOptions = {}): void {
    const { source = this, where } = checkShape<MoveOptions>(options, "options", {
      source: checkedLater,
      where: checkedLater,
    });
    if (!(source instanceof BatchMethods)) refuseArgument("options.source", "a batch", source);
    move(this.#live(), source.#live(), from, to, where);
  }

  compare(field: string, input: ConstantInput, options?: RawOption & IntoOption<Int8Array>): Int8Array {
    const state = this.#live();
    const { schema, count } = state;
    const { raw, into }: NonNullable<typeof options> =
      options === undefined ? NO_OPTIONS : checkShape(options, "options", COMPARE_CHECKS);
    const plan = (warn: Warn): Comparison =>
      againstConstant(schema, fieldNamed(schema, field, raw), constantOf(input, schema.rules), warn);
    const comparison = planned(state, raw ? "compare bytes" : "compare", plan, checkString(field, "the field"), input);
    const results = outputArray(into, Int8Array, count);
    compareEach(state, comparison, results);
    return results;
  }

  classify(options?: ClassifyOptions): Classification {
    return classify(this.#live(), options);
  }

  where(condition: string, options?: IntoOption<Uint8Array>): Uint8Array {
    const state = this.#live();
    const into = intoOf(options);
    const bitmap = where(state, condition, outputArray(into, Uint8Array, bitmapLength(this.count)));
    return withOrigin(bitmap, this.#origin, into);
  }

  repair(options?: RepairOptions): RepairReport {
    return repair(this.#live(), options);
  }

  usedLengths(): Uint32Array {
    return new Locator(this.#live()).bytesInUse();
  }

  byType(types: readonly string[], options: TypeOptions = {}): TypedRecords {
    const state = this.#live();
    const { layouts = [] } = checkShape<TypeOptions>(options, "options", { layouts: listOf(checkedLater<Layout>) });
    const plan = keptTypePlan(state, layouts, types);
    const matches = matchTypes(state, plan);
    for (const { where } of [...matches.types, matches.untyped]) withOrigin(where, this.#origin);
    return {
      types: plan.types.map(({ name, schema }, index) => ({
        name,
        batch: this.#view({ ...state, schema }, this.start),
        ...matches.types[index],
      })),
      untyped: matches.untyped,
    };
  }

  countWhere(selection: Selection): number {
    const state = this.#live();
    return state.kernel.countBits(
      selectionOf(state, selection) ?? refuseArgument("the selection", "a condition or a bitmap", selection),
    );
  }

  sortOrder(keys: readonly SortKey[], options?: IntoOption<Uint32Array>): Uint32Array {
    const state = this.#live();
    return sortOrder(state, planKeys(state, keys), outputArray(intoOf(options), Uint32Array, this.count));
  }

  sortKeys(keys: readonly SortKey[], options?: IntoOption<Uint8Array>): NormalizedKeys {
    const state = this.#live();
    const plan = planKeys(state, keys);
    checkKeySpace(this.count, plan.width);
    const bytes = outputArray(intoOf(options), Uint8Array, this.count * plan.width);
    writeKeys(state, plan, bytes);
    return { bytes, width: plan.width };
  }

  readColumns(options?: ReadColumnsOptions): ArrowColumns {
    return readColumns(this.#live(), options);
  }

  writeColumns(columns: Readonly<Record<string, ColumnInput>>): void {
    writeColumns(this.#live(), columns);
  }

  readRecord(index: number, options?: ReadColumnsOptions): Record<string, RecordValue> {
    return readRecord(this.#live(), index, options);
  }

  writeRecord(index: number, values: RecordInput): void {
    const state = this.#live();
    writeRecord(state, checkIndex(state, index), values);
  }

  read(index: number, field: string): string {
    return readField(this.#live(), index, checkString(field, "the field"));
  }

  write(index: number, field: string, value: Value | Constant): void {
    writeField(this.#live(), index, checkString(field, "the field"), value);
  }

  record(index: number): Uint8Array {
    const offset = checkIndex(this.#live(), index) * this.stride;
    return this.bytes.subarray(offset, offset + (this.lengths?.[index] ?? this.layout.length));
  }

  slice(start: number, end = this.count): Batch {
    checkInteger(start, "start", 0, checkInteger(end, "end", 0, this.count));
    return this.#view(sliceOf(this.#live(), start, end - start), this.start + start);
  }

  #view(state: BatchState, start: number): Batch {
    return new BatchMethods(state, start, this.#lease, this.#state.warn);
  }

  take(which?: Selection | Uint32Array): Batch {
    return new BatchMethods(take(this.#live(), which));
  }
}
