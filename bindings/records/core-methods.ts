// The methods that fill and compare, which every batch has. They check their arguments and call the operations.

import {
  checkBoolean,
  checkedLater,
  checkInteger,
  checkShape,
  checkString,
  isObject,
  outputArray,
  refuseArgument,
} from "../arguments.js";
import { type Classification, type ClassifyOptions, classify } from "../batch/classify.js";
import { againstConstant, type Comparison, compareEach } from "../batch/compare.js";
import { type FillOptions, fill, fillOneField, setCondition } from "../batch/fill.js";
import { type InitializeOptions, initialize, prepareInitialize } from "../batch/initialize.js";
import { type Origin, withOrigin } from "../batch/origins.js";
import { planned } from "../batch/plans.js";
import { checkIndex } from "../batch/record-index.js";
import { type BatchState, sliceOf } from "../batch/state.js";
import { fieldNamed } from "../batch/targets.js";
import { type Selection, selectionOf, type WhereOption, where } from "../batch/where.js";
import { addWarning, type Diagnostic, fail, type Warn } from "../errors.js";
import { suitedKernel } from "../kernel/backend.js";
import type { Backend } from "../kernel/kernel.js";
import { bitmapLength } from "../kernel/operands.js";
import type { Layout } from "../layout/layout.js";
import type { ConstantInput } from "../rules/constants/constant.js";
import type { RawOption } from "../rules/prepared-item.js";
import { constantOf } from "../syntax/constants.js";

import type { CoreBatch, IntoOption } from "./core-batch.js";

const INTO_CHECKS = { into: checkedLater };
const COMPARE_CHECKS = { raw: checkBoolean, into: checkedLater<Int8Array> };
const NO_OPTIONS = {};

export function intoOf(options: unknown): unknown {
  return options === undefined ? undefined : checkShape<IntoOption<unknown>>(options, "options", INTO_CHECKS).into;
}

export function whereOf(options: unknown = {}): Selection | undefined {
  return checkShape<WhereOption>(options, "options", { where: checkedLater }).where;
}

export class CoreMethods implements CoreBatch {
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
  protected readonly origin: Origin;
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
    this.origin = { start, count: state.count };
    this.#lease = lease;
  }

  /** The records, once it is sure that their memory is still there. */
  protected live(): BatchState {
    if (this.#lease.isOver)
      fail("INVALID_ARGUMENT", "the stream has moved on and reused this batch's memory; keep a copy with take()");
    const { bytes, count, stride } = this.#state;
    if (bytes.length !== count * stride) fail("OUT_OF_RANGE", "the batch's buffer was detached or resized");
    return this.#state;
  }

  initialize(options?: InitializeOptions): void {
    const state = this.live();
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
    if (isObject(first)) fill(this.live(), Object.entries(first), second as FillOptions);
    else fillOneField(this.live(), checkString(first, "the field"), second as ConstantInput, third);
  }

  set(conditionName: string, truth: boolean, options?: WhereOption): void {
    setCondition(
      this.live(),
      checkString(conditionName, "the condition name"),
      checkBoolean(truth, "the truth value"),
      whereOf(options),
    );
  }

  compare(field: string, input: ConstantInput, options?: RawOption & IntoOption<Int8Array>): Int8Array {
    const state = this.live();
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
    return classify(this.live(), options);
  }

  where(condition: string, options?: IntoOption<Uint8Array>): Uint8Array {
    const state = this.live();
    const into = intoOf(options);
    const bitmap = where(state, condition, outputArray(into, Uint8Array, bitmapLength(this.count)));
    return withOrigin(bitmap, this.origin, into);
  }

  countWhere(selection: Selection): number {
    const state = this.live();
    return state.kernel.countBits(
      selectionOf(state, selection) ?? refuseArgument("the selection", "a condition or a bitmap", selection),
    );
  }

  record(index: number): Uint8Array {
    const offset = checkIndex(this.live(), index) * this.stride;
    return this.bytes.subarray(offset, offset + (this.lengths?.[index] ?? this.layout.length));
  }

  slice(start: number, end = this.count): this {
    checkInteger(start, "start", 0, checkInteger(end, "end", 0, this.count));
    return this.view(sliceOf(this.live(), start, end - start), this.start + start);
  }

  /** A batch of the same class on the same memory. */
  protected view(state: BatchState, start: number): this {
    return new (this.constructor as new (...values: ConstructorParameters<typeof CoreMethods>) => this)(
      state,
      start,
      this.#lease,
      this.#state.warn,
    );
  }
}
