// Runs one group of probes on a block of records, wherever each record has those fields.

import { ABSENT_FLAG, type Column, type Findings } from "../kernel/kernel.js";
import type { ShiftedColumn } from "../kernel/kernel-variable.js";
import { everyRecord, hasBit, partOf } from "../kernel/operands.js";
import { pastVarying } from "../kernel/single/counter.js";
import { PASS_BYTES } from "../kernel/tuning.js";
import type { Route } from "../layout/route.js";
import { occursOf } from "../layout/variable-tables.js";
import type { Locator } from "./locator.js";
import { isMoving, type ProbeGroup, type ProbeList } from "./probes.js";
import type { Shifts } from "./shifts.js";
import { type BatchState, cachedBlock } from "./state.js";

const ABSENT_COUNT = /* @__PURE__ */ Math.log2(ABSENT_FLAG);

/** The bytes to judge, and how far into them each record counts. */
export interface Sample {
  readonly records: Column;
  readonly reach?: Uint32Array;
  /** If the bytes are a copy, where they came from. */
  readonly shifts?: Shifts;
}

/** For each record, where the layout has the end of what counts: none if deselected, and no unused element. */
function limitsOf(locator: Locator, { table, end }: ProbeGroup, selected?: Uint8Array): Uint32Array {
  const limits = new Uint32Array(locator.state.count).fill(end);
  if (table) {
    const { stride } = occursOf(table.node);
    const counts = locator.counts(table);
    locator.warnAbsent(table.node.field.name, counts, { selected, short: false });
    for (let record = 0; record < limits.length; record++) {
      limits[record] = counts[record] < 0 ? 0 : table.offset + counts[record] * stride;
    }
  }
  for (let record = 0; selected && record < limits.length; record++) {
    limits[record] &= -((selected[record >> 3] >> (record & 7)) & 1);
  }
  return limits;
}

function inPlace(locator: Locator, { end }: ProbeGroup, limits?: Uint32Array): Sample {
  const { bytes, stride, lengths } = locator.state;
  for (let record = 0; limits && lengths && record < limits.length; record++) {
    limits[record] = Math.min(limits[record], lengths[record]);
  }
  return { records: { bytes, offset: 0, stride, length: end }, reach: limits ?? lengths };
}

function moved(locator: Locator, { start, end, anchor = 0 }: ProbeGroup, limits?: Uint32Array): Sample {
  const { bytes, stride, count, lengths } = locator.state;
  const shifts = locator.shifts.at(anchor) as Int32Array;
  const field = { column: { bytes, offset: start, stride, length: end - start }, shifts };
  const { column: records, absent } = locator.copy(field, undefined, 0);
  const isWhole = absent === 0 && (!lengths || locator.markAbsent({ ...field, recordLengths: lengths }).count === 0);
  if (isWhole && !limits) return { records, shifts };
  const reach = new Uint32Array(count);
  const absences = new Int32Array(absent > 0 ? count : 0);
  for (let record = 0; record < count; record++) {
    const shift = shifts[record];
    const held = lengths ? lengths[record] + shift : end;
    const limit = Math.min(end, held, limits?.[record] ?? end);
    if (shift >= 0) reach[record] = Math.max(0, limit - start);
    else if (!limits || limits[record] > start) absences[record] = shift;
  }
  locator.warnAbsent("", absences, { short: false });
  return { records, reach, shifts };
}

/** A group's bytes are all one byte just if they are so when that byte lengthens them. */
function groupBytes(locator: Locator, route: Route, selected?: Uint8Array): Sample {
  const field: ShiftedColumn = locator.follow(route);
  const { column: records } = locator.copy(field);
  const offsets = locator.offsets(field);
  locator.warnAbsent("", offsets, { selected, short: false });
  const { bytes, length: width } = records;
  const reach = new Uint32Array(offsets.length);
  for (let record = 0, row = 0; record < reach.length; record++, row += width) {
    const length = field.lengths?.[record] ?? width;
    if (offsets[record] < 0 || length === 0 || (selected && !hasBit(selected, record))) continue;
    bytes.fill(bytes[row], row + length, row + width);
    reach[record] = width;
  }
  return { records, reach };
}

function sampleOf(locator: Locator, group: ProbeGroup, selected?: Uint8Array): Sample | undefined {
  if (group.route) return groupBytes(locator, group.route, selected);
  const limits = group.table || selected ? limitsOf(locator, group, selected) : undefined;
  if (limits && !limits.some((limit) => limit > group.start)) return undefined;
  return isMoving(group) ? moved(locator, group, limits) : inPlace(locator, group, limits);
}

function noteAllAbsent({ counts, flags, validity, nullFlags }: Findings, count: number): void {
  counts[ABSENT_COUNT] += count;
  flags?.fill(ABSENT_FLAG);
  if (validity && nullFlags & ABSENT_FLAG) validity.fill(0);
  else if (validity) everyRecord(count, validity);
}

/** The findings are one for each of the group's probes, and of this block alone. Returns what was judged. */
export function survey(
  locator: Locator,
  group: ProbeGroup,
  findings: readonly Findings[],
  selected?: Uint8Array,
): Sample | undefined {
  const { kernel, count } = locator.state;
  const sample = sampleOf(locator, group, selected);
  if (!sample) {
    for (const finding of findings) noteAllAbsent(finding, count);
    return undefined;
  }
  let { records, reach } = sample;
  for (const { offset, length, varying } of group.probes) {
    if (varying && reach && locator.state.lengths)
      reach = pastVarying({ column: partOf(records, offset, length) }, reach, varying);
  }
  kernel.classify({ records, probes: group.probes, findings, reach }, 0, count);
  return sample;
}

/** With fewer records at a time, the work for each probe would outweigh that on the records. */
const LEAST_BLOCK = 64;

/** How many records to take at a time, so that each later pass finds them in the cache. */
export function surveyBlock(state: BatchState, { groups }: ProbeList): number {
  const copied = groups.filter(isMoving).reduce((widest, { start, end }) => Math.max(widest, end - start), 0);
  const cached = Math.floor(PASS_BYTES / state.stride) & ~7;
  return Math.max(LEAST_BLOCK, copied > 0 ? Math.min(cached, cachedBlock(state, copied)) : cached);
}
