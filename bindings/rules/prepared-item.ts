// One item with its plans, applied to bytes at any offset.

import { checkBoolean, checkBytes, checkInteger, checkShape } from "../arguments.js";
import { addWarning, type Diagnostic, fail } from "../errors.js";
import type { Descriptor } from "../items/descriptor.js";
import { readValue, refuseData } from "../items/read.js";
import { currentSize, type Storage } from "../items/storage.js";
import { kernelFor } from "../kernel/backend.js";
import { INVALID, type Order, UNORDERED_FLAG } from "../kernel/kernel.js";
import { constantColumn } from "../kernel/operands.js";
import { compareShort } from "../kernel/single/compare.js";
import { replicate } from "../kernel/single/repeat.js";
import { TINY_BYTES } from "../kernel/tuning.js";
import { type ComparePlan, planCompare } from "./compare/plan.js";
import type { Constant, ConstantInput, Value } from "./constants/constant.js";
import { constantOfValue, defaultPattern, type FillPlan, initialPattern, planFill } from "./store/plan.js";

/** For a fill or a compare. */
export interface RawOption {
  /** Treats the item as plain single-byte text, also where the vendor forbids the operation for its type. */
  readonly raw?: boolean;
}

/** One item's rules, to be applied to bytes at any offset. A refused call writes nothing. */
export interface Item {
  readonly descriptor: Descriptor;
  /** In bytes. */
  readonly length: number;
  /** Of the declaration and of the calls so far. */
  readonly warnings: readonly Diagnostic[];
  /** Moves a constant to the item. The plan is kept, so using the same constant again allocates nothing. */
  fill(bytes: Uint8Array, offset: number, constant: ConstantInput, options?: RawOption): void;
  /** Whether the item is below, equal to or above a constant. Throws if it holds no valid number or date. */
  compare(bytes: Uint8Array, offset: number, constant: ConstantInput, options?: RawOption): Order;
  /** Stores the item's VALUE or INZ if it has one, and its type's default otherwise. */
  initialize(bytes: Uint8Array, offset: number): void;
  /** Stores a JS value by MOVE rules. A string is data here, not source text. Anything cut off gives a warning. */
  write(bytes: Uint8Array, offset: number, value: Value | Constant): void;
  /** The item as exact text: a number in decimal, text with its padding, a pointer in hex. */
  read(bytes: Uint8Array, offset: number): string;
}

const MAX_PLANS = 64;

/** Remembers the plans of constants that cannot change: source text and frozen objects. */
class PlanCache<Plan> {
  private lastConstant: ConstantInput | undefined;
  private lastPlan: Plan | undefined;
  private readonly plans = new Map<ConstantInput, Plan>();

  constructor(private readonly make: (constant: ConstantInput) => Plan) {}

  get(constant: ConstantInput): Plan {
    if (constant === this.lastConstant && this.lastPlan) return this.lastPlan;
    const plan = this.plans.get(constant) ?? this.make(constant);
    if (Object.isFrozen(constant)) {
      if (this.plans.size >= MAX_PLANS) this.plans.clear();
      this.plans.set(constant, plan);
      this.lastConstant = constant;
      this.lastPlan = plan;
    }
    return plan;
  }
}

function isRaw(options: RawOption): boolean {
  return checkShape<RawOption>(options, "options", { raw: checkBoolean }).raw === true;
}

/** Applies a fill plan to one item. */
export function fillOne(plan: FillPlan, storage: Storage, bytes: Uint8Array, offset: number): void {
  const { length } = storage.descriptor;
  if (plan.keepsLength) {
    const used = currentSize(storage, bytes, offset) ?? refuseData(storage, bytes, offset);
    replicate(bytes, offset + storage.prefix, used, plan.pattern);
  } else if (length <= TINY_BYTES) replicate(bytes, offset, length, plan.pattern);
  else kernelFor("auto").replicate(bytes, offset, length, plan.pattern);
}

export function compareOne(plan: ComparePlan, storage: Storage, bytes: Uint8Array, offset: number): Order {
  let { length } = storage.descriptor;
  if (plan.format) {
    const { format } = plan;
    const results = new Int8Array(1);
    const item = { column: { bytes, offset, stride: length, length }, format, shift: 0 };
    kernelFor("js").compareNumbers(
      item,
      { column: constantColumn(plan.pattern), format, shift: 0 },
      1,
      plan.tie,
      results,
    );
    return results[0] === INVALID ? refuseData(storage, bytes, offset) : (results[0] as Order);
  }
  let text = bytes;
  let start = offset;
  if (plan.projection) {
    length = plan.projection.length;
    text = new Uint8Array(length);
    start = 0;
    if (plan.projection.write(bytes, offset, text, 0) & UNORDERED_FLAG) refuseData(storage, bytes, offset);
  }
  const { weights } = plan.order;
  if (length <= TINY_BYTES) return compareShort(text, start, length, plan.pattern, weights) || plan.tie;
  return kernelFor("auto").comparePattern(text.subarray(start, start + length), plan.pattern, weights) || plan.tie;
}

export class PreparedItem implements Item {
  readonly descriptor: Descriptor;
  readonly length: number;
  private readonly fills: PlanCache<FillPlan>[];
  private readonly compares: PlanCache<ComparePlan>[];
  private readonly warn = (warning: Diagnostic): void => addWarning(this.warnings, warning);

  constructor(
    readonly storage: Storage,
    readonly warnings: Diagnostic[],
    read: (input: ConstantInput) => Constant,
    private readonly value?: Constant,
  ) {
    this.descriptor = storage.descriptor;
    this.length = storage.descriptor.length;
    this.fills = [false, true].map((raw) => new PlanCache((input) => planFill(read(input), storage, raw, this.warn)));
    this.compares = [false, true].map(
      (raw) => new PlanCache((input) => planCompare(read(input), storage, raw, this.warn)),
    );
  }

  private checkRange(bytes: Uint8Array, offset: number): void {
    if (bytes instanceof Uint8Array && offset >>> 0 === offset && offset + this.length <= bytes.length) return;
    if (checkInteger(offset, "offset") + this.length > checkBytes(bytes, "bytes").length) {
      fail(
        "OUT_OF_RANGE",
        `an item of ${this.length} bytes at offset ${offset} ends past the buffer's ${bytes.length} bytes`,
      );
    }
  }

  fill(bytes: Uint8Array, offset: number, constant: ConstantInput, options?: RawOption): void {
    this.checkRange(bytes, offset);
    fillOne(this.fills[options && isRaw(options) ? 1 : 0].get(constant), this.storage, bytes, offset);
  }

  compare(bytes: Uint8Array, offset: number, constant: ConstantInput, options?: RawOption): Order {
    this.checkRange(bytes, offset);
    return compareOne(this.compares[options && isRaw(options) ? 1 : 0].get(constant), this.storage, bytes, offset);
  }

  initialize(bytes: Uint8Array, offset: number): void {
    this.checkRange(bytes, offset);
    const { storage, value } = this;
    const pattern = value ? initialPattern(value, storage, this.warn) : defaultPattern(storage);
    fillOne({ pattern, keepsLength: false }, storage, bytes, offset);
  }

  write(bytes: Uint8Array, offset: number, value: Value | Constant): void {
    this.checkRange(bytes, offset);
    const { storage } = this;
    fillOne(planFill(constantOfValue(value, storage), storage, false, this.warn), storage, bytes, offset);
  }

  read(bytes: Uint8Array, offset: number): string {
    this.checkRange(bytes, offset);
    return readValue(this.storage, bytes, offset, this.warn);
  }
}
