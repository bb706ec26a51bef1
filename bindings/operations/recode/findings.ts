// Does what the user asked with the records of a batch that cannot be converted exactly, and counts them.

import type { BatchState } from "../../batch/state.js";
import { toHex } from "../../encoding/charset.js";
import { type Diagnostic, fail } from "../../errors.js";
import { bitmapLength, clearBit } from "../../kernel/operands.js";
import type { RejectedRecord } from "../decode/options.js";
import type { Fault, Findings } from "./deferrals.js";
import { LOW_VALUE } from "./pages.js";

export const INVALID_POLICIES = ["fail", "null", "reject", "keep"] as const;
export type InvalidPolicy = (typeof INVALID_POLICIES)[number];

const SHOWN_BYTES = 32;
const NO_TYPE = "it is of none of the types";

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
    private readonly options: { readonly onInvalid?: InvalidPolicy; readonly firstHolds?: boolean },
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

  fault({ code, cause, item, offset, source, target }: Fault): void {
    const { onInvalid = "fail" } = this.options;
    if (onInvalid === "fail") {
      const bytes = `X'${toHex(source.subarray(0, SHOWN_BYTES))}${source.length > SHOWN_BYTES ? "..." : ""}'`;
      const cure = "to go on, give --on-invalid null, keep or reject";
      fail(code, `${cause}: ${bytes} at offset ${offset} of the record; ${cure}`, {
        item,
        record: this.start + this.index,
      });
    }
    if (onInvalid === "reject") {
      this.reject(item, cause, source);
      return;
    }
    if (onInvalid === "null") target.fill(LOW_VALUE);
    this.invalid++;
    const outcome = onInvalid === "null" ? "made LOW-VALUES" : "kept as far as it could be";
    this.warn({ code, item, message: `${cause}; ${outcome}` });
  }

  meetUntyped(index: number): void {
    const { firstHolds, onInvalid } = this.options;
    this.index = index;
    if (firstHolds)
      this.warn({ code: "INVALID_DATA", rule: "untyped", message: `${NO_TYPE}, so the first items hold` });
    else if (onInvalid === "reject") this.reject(undefined, NO_TYPE, new Uint8Array(0));
    else {
      const cure = "add a --type for it, or give --first-holds or --on-invalid reject";
      fail("INVALID_DATA", `${NO_TYPE}; ${cure}`, { rule: "untyped", record: this.start + index });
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
