// Finishes what the kernel has left to the host, and finds what is wrong with a record.

import { byteOf } from "../../encoding/code-page.js";
import type { Diagnostic } from "../../errors.js";
import { currentSize } from "../../items/storage.js";
import type { Deferral, Recoded, RecodeJob } from "../../kernel/recode.js";
import { displayName } from "../../layout/names.js";
import type { Node } from "../../layout/schema.js";
import { occursOf } from "../../layout/variable-tables.js";
import { plainByte, SENTINELS, sentinelImage } from "../../rules/sentinels.js";
import { isAll, type Trouble } from "./conversion.js";
import type { PlannedField, RecordPlan } from "./plan.js";

/** Bytes of a record that could not be converted exactly. */
export interface Fault extends Trouble {
  readonly item?: string;
  /** In the source record. */
  readonly offset: number;
  readonly source: Uint8Array;
  /** Puts LOW-VALUES in place of what was written for them. */
  makeNull(): void;
}

export interface Findings {
  fault(fault: Fault): void;
  /** Something that the user should know of the record. */
  warn(warning: Diagnostic): void;
}

const ENDS_INSIDE: Trouble = { code: "SHORT_RECORD", cause: "the record ends inside the field" };
const NO_ROOM: Trouble = {
  code: "TRUNCATED",
  cause: "the record has data past its layout, and the target has no room for it",
};
const LOW_VALUES = SENTINELS[1];

export class Settler {
  private readonly names = new Map<Node, string>();
  private readonly space: number;

  constructor(
    private readonly plan: RecordPlan,
    private readonly findings: Findings,
  ) {
    this.space = byteOf(plan.schema.rules.page, " ");
  }

  settle(deferral: Deferral, job: RecodeJob, recoded: Recoded): void {
    const fields = this.plan.fields.get(deferral.step);
    if (fields) this.settleFields(fields, deferral, job, recoded);
    else if (deferral.reason === "bad-count") this.settleCount(deferral, job, recoded);
    else if (deferral.reason === "past-layout") this.settleExcess(deferral, job, recoded);
    else {
      const message = "bytes that belong to no field are not in the target's code page, and were left as they are";
      this.findings.warn({ code: "UNMAPPABLE_CHARACTER", message });
    }
  }

  private nameOf(node: Node): string {
    const name = this.names.get(node) ?? displayName(this.plan.schema, node);
    this.names.set(node, name);
    return name;
  }

  private settleFields(fields: readonly PlannedField[], deferral: Deferral, job: RecodeJob, recoded: Recoded): void {
    const start = deferral.record * job.stride;
    const end = start + (job.lengths?.[deferral.record] ?? job.stride);
    let { sourceAt, targetAt } = deferral;
    for (const field of fields) {
      const { node, step, convert, convertPart, to } = field;
      const size = Math.min(step.from, end - sourceAt);
      const isWhole = size === step.from;
      const source = job.bytes.subarray(sourceAt, sourceAt + size);
      if (!isWhole && holdsValue(field, source)) {
        this.settleLastVarying(field, source, { ...deferral, sourceAt, targetAt }, job, recoded);
        return;
      }
      const target = recoded.bytes.subarray(targetAt, targetAt + (isWhole ? step.to : Math.min(size, step.to)));
      const trouble = isWhole ? convert(source, target) : convertStart(source, target, convertPart);
      const makeNull = (): void => target.set(sentinelImage(LOW_VALUES, to).subarray(0, target.length));
      if (trouble) this.report(trouble, node, { offset: sourceAt - start, source, makeNull });
      if (!isWhole && job.pads) {
        const message = "the record ends before the field does, and was padded with spaces";
        this.findings.warn({ code: "SHORT_RECORD", item: this.nameOf(node), message });
      }
      if (!isWhole) return;
      sourceAt += step.from;
      targetAt += step.to;
    }
  }

  private report(trouble: Trouble, node: Node, place: Omit<Fault, keyof Trouble>): void {
    const item = this.nameOf(node);
    if (trouble.isDoubt) this.findings.warn({ code: trouble.code, item, message: trouble.cause });
    else this.findings.fault({ ...trouble, item, ...place });
  }

  /** A record may end where the text of a varying field does, and then still does so. */
  private settleLastVarying(
    { node, from, to, convert }: PlannedField,
    source: Uint8Array,
    { record, sourceAt, targetAt }: Deferral,
    job: RecodeJob,
    recoded: Recoded,
  ): void {
    const whole = new Uint8Array(from.descriptor.length).fill(this.space);
    whole.set(source);
    const target = recoded.bytes.subarray(targetAt, targetAt + to.descriptor.length);
    const trouble = convert(whole, target);
    const growth = (currentSize(to, target, 0) ?? 0) - (currentSize(from, whole, 0) ?? 0);
    recoded.sizes[record] = targetAt - record * job.targetStride + Math.min(target.length, source.length + growth);
    const makeNull = (): void => target.set(sentinelImage(LOW_VALUES, to));
    if (trouble) this.report(trouble, node, { offset: sourceAt - record * job.stride, source, makeNull });
  }

  /** The kernel has taken the rest of the record for text, which is right if all of it is one figurative constant. */
  private settleCount(deferral: Deferral, job: RecodeJob, recoded: Recoded): void {
    const { source, target, offset } = restOf(deferral, job, recoded);
    const [from, to] = [this.plan.schema.rules, this.plan.target.rules];
    const sentinel = SENTINELS.find((each) => isAll(source, plainByte(each, from)));
    if (sentinel) {
      target.fill(plainByte(sentinel, to));
      return;
    }
    const table = this.plan.tables.get(deferral.step) as Node;
    const counter = this.nameOf(table.counter as Node);
    const cause = `its counter ${counter} is not a number from 0 to ${occursOf(table).max}`;
    const makeNull = (): unknown => target.fill(plainByte(LOW_VALUES, to));
    this.report({ code: "INVALID_DATA", cause }, table, { offset, source, makeNull });
  }

  private settleExcess(deferral: Deferral, job: RecodeJob, recoded: Recoded): void {
    const { source, target, offset } = restOf(deferral, job, recoded);
    const isBlank = (bytes: Uint8Array): boolean => bytes.every((byte) => byte === this.space || byte === 0);
    const excessAt = Math.max(0, this.plan.program.tail.from - offset);
    const lostAt = Math.max(excessAt, target.length);
    if (!isBlank(source.subarray(lostAt))) {
      this.findings.fault({ ...NO_ROOM, offset: offset + lostAt, source: source.subarray(lostAt), makeNull() {} });
    } else if (!isBlank(source.subarray(excessAt))) {
      this.findings.warn({ code: "RECORD_FORMAT", message: "the bytes past the layout were translated as text" });
    }
  }
}

/** Whether the start of a field has all of its value, as a varying one's may. */
function holdsValue({ from }: PlannedField, start: Uint8Array): boolean {
  const used = from.prefix > 0 && start.length >= from.prefix ? currentSize(from, start, 0) : undefined;
  return used !== undefined && from.prefix + used <= start.length;
}

function convertStart(
  source: Uint8Array,
  target: Uint8Array,
  convert: PlannedField["convertPart"],
): Trouble | undefined {
  if (source.length === 0) return undefined;
  if (convert) return convert(source, target);
  target.set(source.subarray(0, target.length));
  return ENDS_INSIDE;
}

/** A record's bytes from a step on. */
function restOf(
  { record, sourceAt, targetAt }: Deferral,
  job: RecodeJob,
  recoded: Recoded,
): { offset: number; source: Uint8Array; target: Uint8Array } {
  const start = record * job.stride;
  return {
    offset: sourceAt - start,
    source: job.bytes.subarray(sourceAt, start + (job.lengths?.[record] ?? job.stride)),
    target: recoded.bytes.subarray(targetAt, record * job.targetStride + recoded.sizes[record]),
  };
}
