// Recodes one batch after another, each record by its own plan.

import type { BatchState } from "../../batch/state.js";
import { kernelsFor } from "../../kernel/backend.js";
import type { RecodeJob, RecodeKernel } from "../../kernel/recode.js";
import { RECODE_KERNELS } from "../../kernel/recode-family.js";
import type { Schema } from "../../layout/schema.js";
import type { RejectedRecord } from "../decode/options.js";
import { Settler } from "./deferrals.js";
import { BatchFindings, type FaultOptions } from "./findings.js";
import type { ChosenPlan, Plans } from "./plans.js";

/** How the target's records are sized. */
export type TargetShape = Pick<RecodeJob, "targetStride" | "keepsTail" | "keepsBlanks" | "pads">;

export interface RecodedBatch {
  /** Good until the next is made. */
  readonly records: Omit<BatchState, "warn">;
  readonly sizes: Uint32Array;
  /** A bitmap of the records that were not rejected, unless that is all of them. */
  readonly selected?: Uint8Array;
  readonly rejects: readonly RejectedRecord[];
  /** How many fields were made null or kept. */
  readonly invalid: number;
}

export class Recoder {
  private made?: { readonly list: readonly ChosenPlan[]; readonly kernel: RecodeKernel };

  /** `target` is the main record under the target's dialect. */
  constructor(
    private readonly plans: Plans,
    private readonly target: Schema,
    private readonly options: FaultOptions,
  ) {}

  /** `start` is the number of the first record. `shapeOf` is asked once the plans are known. Warnings go to `state.warn`. */
  recode(state: BatchState, start: number, shapeOf: () => TargetShape): RecodedBatch {
    const { bytes, stride, count, lengths } = state;
    const choices = this.plans.choose(state);
    const { list } = this.plans;
    const shape = shapeOf();
    const job = { bytes, stride, count, lengths, choices, ...shape };
    const findings = new BatchFindings(state, start, this.options);
    const settlers = list.map((plan) => new Settler(plan, findings));
    const isLacking = choices && list.some(({ lacks }, number) => lacks && choices.includes(number));
    let next = 0;
    // Faults are met in the order of the records, so that the first is the one reported.
    const passLacking = (end: number): void => {
      for (; isLacking && next < end; next++) {
        const { lacks } = list[choices[next]];
        if (lacks) findings.meetLacking(next, lacks);
      }
    };
    if (this.made?.list !== list) {
      const programs = list.map(({ program }) => program);
      this.made = { list, kernel: kernelsFor(RECODE_KERNELS, state.kernel.backend)(programs) };
    }
    const recoded = this.made.kernel(job, (deferral, target) => {
      passLacking(deferral.record + 1);
      findings.index = deferral.record;
      settlers[choices?.[deferral.record] ?? 0].settle(deferral, job, target);
    });
    passLacking(count);
    for (const warning of [...this.plans.warnings, ...findings.warnings]) state.warn(warning);
    const { sizes, kernel } = recoded;
    const records = { schema: this.target, kernel, bytes: recoded.bytes, stride: shape.targetStride, count };
    const { rejects, invalid, selected } = findings;
    return { records, sizes, rejects, invalid, selected };
  }
}
