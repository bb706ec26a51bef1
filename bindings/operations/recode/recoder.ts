// Recodes one batch after another, each record by the plan of its type.

import { matchTypes, planTypes, type RecordType, type TypePlan } from "../../batch/record-types.js";
import type { BatchState } from "../../batch/state.js";
import { fail } from "../../errors.js";
import { kernelsFor } from "../../kernel/backend.js";
import { hasBit } from "../../kernel/operands.js";
import type { RecodeJob, RecodeKernel } from "../../kernel/recode.js";
import { RECODE_KERNELS } from "../../kernel/recode-family.js";
import type { Layout } from "../../layout/layout.js";
import { type Node, type Schema, schemaOf } from "../../layout/schema.js";
import { isAlternative } from "../../layout/type-layout.js";
import type { RejectedRecord } from "../decode/options.js";
import { Settler } from "./deferrals.js";
import { BatchFindings, type InvalidPolicy } from "./findings.js";
import { refuseOverlay } from "./overlays.js";
import { planRecord, type RecordPlan } from "./plan.js";

export interface RecoderOptions {
  /** The level 01s that the data may hold, the main one first, and the same under the target's dialect. */
  readonly layouts: readonly Layout[];
  readonly targets: readonly Layout[];
  readonly types?: readonly string[];
  readonly firstHolds?: boolean;
  readonly onInvalid?: InvalidPolicy;
}

/** How the target's records are sized. */
export type TargetShape = Pick<RecodeJob, "targetStride" | "keepsTail" | "pads">;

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

function chosenItem({ name, schema }: RecordType): Node | undefined {
  return [...(schema.origins?.values() ?? [])].find((node) => node.field.name === name && isAlternative(node));
}

export class Recoder {
  /** The main record under the target's dialect. */
  readonly target: Schema;
  /** The longest layouts that a record may have. */
  readonly lengths: { readonly from: number; readonly to: number };
  private readonly types?: TypePlan;
  /** One for each type, then one for the records of none. */
  private readonly plans: RecordPlan[];
  private kernel?: RecodeKernel;

  constructor(private readonly options: RecoderOptions) {
    const { layouts, targets, firstHolds } = options;
    const targetOf = ({ layout: { name } }: Schema): Schema => {
      const target = name === layouts[0].name ? targets[0] : targets.find((layout) => layout.name === name);
      return schemaOf(target ?? fail("UNKNOWN_NAME", `the target has no record ${name}`));
    };
    const main = schemaOf(layouts[0]);
    this.target = targetOf(main);
    this.types = options.types && planTypes(layouts, options.types);
    this.plans = (this.types?.types ?? []).map((type) =>
      planRecord(type.declared, targetOf(type.declared), { chosen: chosenItem(type), firstHolds }),
    );
    // Under types, the main record's plan gives the records of none only a place, unless the first item holds.
    const isDecided = firstHolds || this.types !== undefined;
    this.plans.push(planRecord(main, this.target, { firstHolds: isDecided }));
    for (const other of isDecided ? [] : layouts.slice(1).map(schemaOf)) {
      const isAlike = planRecord(other, targetOf(other), {}).signature() === this.plans[0].signature();
      if (!isAlike) refuseOverlay(main.layout.name, other.layout.name);
    }
    const tails = this.plans.map(({ program }) => program.tail);
    this.lengths = { from: Math.max(...tails.map(({ from }) => from)), to: Math.max(...tails.map(({ to }) => to)) };
  }

  /** `start` is the number of the first record. Warnings go to `state.warn`. */
  recode(state: BatchState, start: number, shape: TargetShape): RecodedBatch {
    const { bytes, stride, count, lengths } = state;
    const choices = this.choose(state);
    const job = { bytes, stride, count, lengths, choices, ...shape };
    const findings = new BatchFindings(state, start, this.options);
    const settlers = this.plans.map((plan) => new Settler(plan, findings));
    const untyped = this.types?.types.length;
    let next = 0;
    // Faults are met in the order of the records, so that the first is the one reported.
    const passUntyped = (end: number): void => {
      for (; choices && next < end; next++) if (choices[next] === untyped) findings.meetUntyped(next);
    };
    const programs = this.plans.map(({ program }) => program);
    this.kernel ??= kernelsFor(RECODE_KERNELS, state.kernel.backend)(programs);
    const recoded = this.kernel(job, (deferral, target) => {
      passUntyped(deferral.record + 1);
      findings.index = deferral.record;
      settlers[choices?.[deferral.record] ?? 0].settle(deferral, job, target);
    });
    passUntyped(count);
    for (const warning of [...this.plans.flatMap((plan) => plan.warnings), ...findings.warnings]) state.warn(warning);
    const { sizes, kernel } = recoded;
    const records = { schema: this.target, kernel, bytes: recoded.bytes, stride: shape.targetStride, count };
    const { rejects, invalid, selected } = findings;
    return { records, sizes, rejects, invalid, selected };
  }

  private choose(state: BatchState): Uint16Array | undefined {
    if (!this.types) return undefined;
    const { types } = matchTypes(state, this.types);
    const choices = new Uint16Array(state.count).fill(types.length);
    for (const [type, { where, count, first }] of types.entries()) {
      for (let record = first; count > 0 && record < state.count; record++) {
        if (hasBit(where, record)) choices[record] = type;
      }
    }
    return choices;
  }
}
