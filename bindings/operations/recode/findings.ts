// Does what the user asked with the records of a batch that cannot be converted exactly, and counts them.

import type { BatchState } from "../../batch/state.js";
import { toHex } from "../../encoding/charset.js";
import { advise, type Diagnostic, fail } from "../../errors.js";
import { bitmapLength, clearBit } from "../../kernel/operands.js";
import type { RejectedRecord } from "../decode/options.js";
import type { Fault, Findings } from "./deferrals.js";
import type { ChosenPlan } from "./plans.js";

export const INVALID_POLICIES = ["fail", "null", "reject", "keep"] as const;

export interface FaultOptions {
  readonly onInvalid?: (typeof INVALID_POLICIES)[number];
  readonly firstHolds?: boolean;
}

const SHOWN_BYTES = 32;
const LACKS = { untyped: "it is of none of the types", "no-overlay": "no overlay holds for its bytes" };

interface Counted {
  readonly warning: Diagnostic;
  count: number;
  readonly first: number;
  last: number;
}

export class BatchFindings implements Findings {
  readonly rejects: RejectedRecord[] = [];
  /** A bitmap of the records that were not rejected, unless that is all of them. */
  selected?: Uint8Array;
  invalid = 0;
  /** Of the record at hand, in the batch. */
  index = 0;
  private readonly counted = new Map<string, Counted>();

  /** `start` is the number of the batch's first record. */
  constructor(
    private readonly state: BatchState,
    private readonly start: number,
    private readonly options: FaultOptions,
  ) {}

  /** Each counts records, however many elements of one have the fault. */
  get warnings(): Diagnostic[] {
    return [...this.counted.values()].map(({ warning, count, first }) => ({
      ...warning,
      count,
      record: this.start + first,
    }));
  }

  warn(warning: Diagnostic): void {
    const { index } = this;
    const key = `${warning.item} ${warning.message}`;
    const counted = this.counted.get(key);
    if (!counted) this.counted.set(key, { warning, count: 1, first: index, last: index });
    else if (counted.last !== index) {
      counted.count++;
      counted.last = index;
    }
  }

  fault({ code, cause, item, offset, source, makeNull }: Fault): void {
    const { onInvalid = "fail" } = this.options;
    if (onInvalid === "fail") {
      const bytes = `X'${toHex(source.subarray(0, SHOWN_BYTES))}${source.length > SHOWN_BYTES ? "..." : ""}'`;
      const cure = advise`to go on, give ${{ onInvalid: "null" }}, ${{ onInvalid: "keep" }} or ${{ onInvalid: "reject" }}`;
      fail(code, advise`${cause}: ${bytes} at offset ${offset} of the record; ${cure}`, {
        item,
        record: this.start + this.index,
      });
    }
    if (onInvalid === "reject") {
      this.reject(item, cause, source);
      return;
    }
    if (onInvalid === "null") makeNull();
    this.invalid++;
    const outcome = onInvalid === "null" ? "made LOW-VALUES" : "kept as far as it could be";
    this.warn({ code, item, message: `${cause}; ${outcome}` });
  }

  meetLacking(index: number, lacks: NonNullable<ChosenPlan["lacks"]>): void {
    const { firstHolds, onInvalid } = this.options;
    const cause = LACKS[lacks.rule];
    this.index = index;
    if (firstHolds) this.warn({ code: "INVALID_DATA", ...lacks, message: `${cause}, so the first items hold` });
    else if (onInvalid === "reject") this.reject(lacks.item, cause, new Uint8Array(0));
    else {
      const choice = { [lacks.item ? "overlays" : "types"]: null };
      const cure = advise`add ${choice} for it, or give ${{ firstHolds: true }} or ${{ onInvalid: "reject" }}`;
      fail("INVALID_DATA", advise`${cause}; ${cure}`, { ...lacks, record: this.start + index });
    }
  }

  /** A record is rejected for its first fault. */
  private reject(item: string | undefined, cause: string, source: Uint8Array): void {
    const { index } = this;
    const { schema, bytes, stride, count, lengths } = this.state;
    const record = this.start + index + 1;
    if (this.rejects.at(-1)?.record === record) return;
    const recordBytes = toHex(bytes.subarray(index * stride, index * stride + (lengths?.[index] ?? stride)));
    this.rejects.push({ record, field: item ?? schema.layout.name, cause, bytes: toHex(source), recordBytes });
    this.selected ??= new Uint8Array(bitmapLength(count)).fill(0xff);
    if (count % 8) this.selected[count >> 3] &= (1 << (count % 8)) - 1;
    clearBit(this.selected, index);
  }
}
