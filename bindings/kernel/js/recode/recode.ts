// The JS twin of assembly/recode/index.ts. It leaves floats and text whose length may change to the host, which is JS too.

import {
  type CountStep,
  DEFER,
  type Deferral,
  type FieldStep,
  type Filling,
  type Program,
  type Recoded,
  type RecodeJob,
  type RecodeKernel,
  type Step,
  type TableStep,
  type Translation,
} from "../../recode.js";
import { convertBinary, convertDecimal, convertUniform } from "../../single/convert-number.js";
import { approximate } from "../../single/read-number.js";
import { jsKernel } from "../js-kernel.js";

/** How the steps of a record ended: all were run, the record ended first, or a count was bad. */
type Outcome = "whole" | "ended" | "lost";

class RecordRun {
  readonly deferrals: Deferral[] = [];
  private readonly counts = new Map<CountStep, number>();
  private readonly source: Uint8Array;
  private readonly target: Uint8Array;
  private record = 0;
  private sourceAt = 0;
  private sourceEnd = 0;
  private targetAt = 0;

  constructor(
    private readonly job: RecodeJob,
    private readonly recoded: Recoded,
  ) {
    this.source = job.bytes;
    this.target = recoded.bytes;
  }

  recodeOne(record: number, { steps, tail }: Program): void {
    const { stride, lengths, targetStride, keepsTail, keepsBlanks, pads } = this.job;
    const length = lengths?.[record] ?? stride;
    const slotEnd = (record + 1) * targetStride;
    this.record = record;
    this.sourceAt = record * stride;
    this.sourceEnd = this.sourceAt + length;
    this.targetAt = record * targetStride;
    const outcome = this.run(steps);
    let excess = record * stride + tail.from;
    while (excess < this.sourceEnd && (this.source[excess] === tail.space || this.source[excess] === 0)) excess++;
    const hasExcess = excess < this.sourceEnd;
    if (hasExcess) this.defer(tail, "past-layout");
    if (keepsTail || hasExcess || (keepsBlanks && length > tail.from) || outcome === "lost") {
      const kept = Math.min(this.sourceEnd - this.sourceAt, slotEnd - this.targetAt);
      this.passGap(tail, kept, kept);
    }
    this.recoded.sizes[record] = this.targetAt - record * targetStride;
    if (pads) this.target.fill(tail.pad, this.targetAt, slotEnd);
  }

  private defer(step: Deferral["step"], reason: Deferral["reason"]): void {
    const { record, sourceAt, targetAt } = this;
    this.deferrals.push({ record, step, reason, sourceAt, targetAt });
  }

  private run(steps: readonly Step[]): Outcome {
    for (const step of steps) {
      const outcome = this.runStep(step);
      if (outcome !== "whole") return outcome;
    }
    return "whole";
  }

  private runStep(step: Step): Outcome {
    if (step.kind === "table") return this.runTable(step);
    if (step.kind === "gap") return this.passGap(step, step.from, step.to);
    if (step.kind === "count") {
      const at = this.sourceAt + step.at;
      const isPresent = at + step.format.length <= this.sourceEnd;
      this.counts.set(step, isPresent ? approximate(this.source, at, step.format) : Number.NaN);
      return "whole";
    }
    const left = this.sourceEnd - this.sourceAt;
    if (step.from > left) {
      this.defer(step, "cut-short");
      this.sourceAt += left;
      this.targetAt += Math.min(left, step.to);
      return "ended";
    }
    if (this.convert(step) || step.watched?.includes(this.source[this.sourceAt + step.from - 1]))
      this.defer(step, "unusual");
    this.sourceAt += step.from;
    this.targetAt += step.to;
    return "whole";
  }

  private runTable(step: TableStep): Outcome {
    const count = step.counter ? (this.counts.get(step.counter) as number) : step.max;
    if (!(count >= 0 && count <= step.max)) {
      this.defer(step, "bad-count");
      return "lost";
    }
    for (let index = 0; index < count; index++) {
      const outcome = this.run(step.element);
      if (outcome !== "whole") return outcome;
    }
    const unused = step.max - count;
    return this.passGap(step, unused * step.from, unused * step.to);
  }

  private passGap(step: Filling & Deferral["step"], from: number, to: number): Outcome {
    const present = Math.min(from, this.sourceEnd - this.sourceAt);
    const kept = Math.min(present, to);
    if (this.translate(kept, step.translation)) this.defer(step, "unusual");
    const size = present === from ? to : kept;
    if (size > kept) this.target.fill(step.pad, this.targetAt + kept, this.targetAt + size);
    this.sourceAt += present;
    this.targetAt += size;
    return present === from ? "whole" : "ended";
  }

  private translate(size: number, { entries }: Translation): boolean {
    const { source, sourceAt, target, targetAt } = this;
    let seen = 0;
    for (let index = 0; index < size; index++) {
      const entry = entries[source[sourceAt + index]];
      target[targetAt + index] = entry;
      seen |= entry;
    }
    return seen >= DEFER;
  }

  /** Returns whether the host must look at the step. */
  private convert(step: FieldStep): boolean {
    const { source, sourceAt, target, targetAt } = this;
    if (step.kind === "text") return this.translate(step.from, step.translation);
    if (step.kind === "characters") return !step.translation || this.translate(step.from, step.translation);
    if (step.kind === "decimal") return convertDecimal(source, sourceAt, target, targetAt, step);
    if (step.kind === "binary") return convertBinary(source, sourceAt, target, targetAt, step) !== "fits";
    if (step.kind === "uniform") return convertUniform(source, sourceAt, target, targetAt, step);
    if (step.kind !== "copy" && step.kind !== "swap") return true;
    const swap = Number(step.kind === "swap");
    for (let index = 0; index < step.from; index++) target[targetAt + index] = source[sourceAt + (index ^ swap)];
    return false;
  }
}

export function jsRecodeKernel(programs: readonly Program[]): RecodeKernel {
  let room = new Uint8Array(0);
  return (job, settle) => {
    const size = job.count * job.targetStride;
    if (size > room.length) room = new Uint8Array(size);
    const recoded = { bytes: room.subarray(0, size), sizes: new Uint32Array(job.count), kernel: jsKernel };
    const run = new RecordRun(job, recoded);
    for (let record = 0; record < job.count; record++) {
      run.recodeOne(record, programs[job.choices?.[record] ?? 0]);
      if (run.deferrals.length > 0) for (const deferral of run.deferrals.splice(0)) settle(deferral, recoded);
    }
    return recoded;
  };
}
