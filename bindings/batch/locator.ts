// Finds a field in each of a run of records from their counters, and copies it out of them or into them.

import { AND, type Column, type Varying } from "../kernel/kernel.js";
import { type Absences, type ColumnBehind, SHORT, type ShiftedColumn } from "../kernel/kernel-variable.js";
import { bitmapLength, denseColumn, hasBit } from "../kernel/operands.js";
import { offsetIn, pastVarying } from "../kernel/single/counter.js";
import { repeated } from "../kernel/single/repeat.js";
import { type Target, targetOf } from "../layout/names.js";
import { countedTable, type GroupMeasure, type Role, type Route, routeTo, strideOf } from "../layout/route.js";
import { describeAbsence, isPastCount, occursOf, variableTablesOf } from "../layout/variable-tables.js";
import { varyingOf } from "../rules/compare/projection.js";
import { EQUAL } from "../syntax/conditions.js";
import { type Shifts, ShiftTable } from "./shifts.js";
import type { BatchState } from "./state.js";

/** Which absences to warn of. */
export interface AbsenceReport {
  readonly selected?: Uint8Array;
  /** Also elements past their table's count, which only a caller who meant to write or take one should hear of. */
  readonly pastCount?: boolean;
  /** Set to false to pass over the records that end too soon. */
  readonly short?: boolean;
}

function isInvalidCounter(absence: number): boolean {
  return absence !== SHORT && !isPastCount(absence);
}

function isWanted(absence: number, { pastCount = false, short = true }: AbsenceReport): boolean {
  if (absence === SHORT) return short;
  return pastCount || !isPastCount(absence);
}

/**
 * Good for one call, since callers change the bytes between calls, and until a counter that it has read is written.
 * A negative offset, count or length is an absence: the record lacks the field, and `describeAbsence` says why.
 */
export class Locator {
  private known?: ShiftTable;
  /** For each invalid counter, a bitmap of the records that a warning has counted. */
  private reported?: Map<number, Uint8Array>;

  constructor(readonly state: BatchState) {}

  get shifts(): ShiftTable {
    this.known ??= new ShiftTable(this.state);
    return this.known;
  }

  /** After a write to a counter. */
  forgetCounters(): void {
    this.known = undefined;
  }

  /** Where one item or element is in each record. */
  find(target: Target, role: Role = "sender"): ShiftedColumn {
    return this.follow(
      routeTo(this.state.schema, target, role),
      role === "sender" ? varyingOf(target.storage) : undefined,
    );
  }

  /** A record has a `varying` field if it has its characters in use. */
  follow(route: Route, varying?: Varying): ShiftedColumn {
    const { bytes, stride, lengths: recordLengths } = this.state;
    const column = { bytes, offset: route.offset, stride, length: route.length };
    const shifts = route.isFixed ? undefined : this.startOf(route);
    const { group } = route;
    const field = { column, shifts, recordLengths };
    if (varying && recordLengths) field.recordLengths = pastVarying(field, recordLengths, varying);
    if (!group || route.isFixed) return field;
    return group.isGreatest ? this.cutToRecords(field, route) : this.measure(field, route, group);
  }

  /** From the start of each record. */
  offsets(field: ShiftedColumn): Int32Array {
    const offsets = new Int32Array(this.state.count);
    for (let record = 0; record < offsets.length; record++) offsets[record] = offsetIn(field, record);
    return offsets;
  }

  /** The elements in use of a table, which is named with the subscripts of the tables around it only. */
  counts(target: Target): Int32Array {
    const { schema, count } = this.state;
    const { max } = occursOf(target.node);
    const table = target.fullTables?.has(target.node) ? undefined : variableTablesOf(schema).byNode.get(target.node);
    const gated = this.gated(routeTo(schema, target));
    const unused = table ? this.shifts.applyCounter(countedTable(table, target.subscripts), gated, 1) : gated;
    const counts = new Int32Array(count).fill(max);
    for (let record = 0; unused && record < count; record++) {
      counts[record] = unused[record] < 0 ? unused[record] : max - unused[record];
    }
    return counts;
  }

  /** The length that each record's counters give it, which may be more than it has. */
  countedLengths(): Int32Array {
    const { schema, count } = this.state;
    const { shifts, lengths } = this.find(targetOf(schema.root));
    if (!lengths || !shifts) return new Int32Array(count).fill(schema.layout.length);
    return lengths.map((length, record) => (shifts[record] < 0 ? shifts[record] : length));
  }

  /**
   * The field as a plain column: in place if it never moves, else as a copy in which `pad`, repeated from the start of
   * each row, lengthens a group. The row of a record that lacks the field holds anything.
   */
  gather(field: ShiftedColumn, pad?: Uint8Array, side?: 0 | 1): { column: Column; absent: number } {
    if (field.shifts || field.lengths) return this.copy(field, pad, side);
    return { column: field.column, absent: field.recordLengths ? this.markAbsent(field).count : 0 };
  }

  /** The same, always as a copy. With a `side`, it is good only until that side is used again, and faster. */
  copy(field: ShiftedColumn, pad?: Uint8Array, side?: 0 | 1): { column: Column; absent: number } {
    const { kernel } = this.shifts;
    const { bytes, count } = this.state;
    const { length } = field.column;
    const rows =
      side === undefined ? new Uint8Array(count * length) : this.state.kernel.borrowRows(bytes, count * length, side);
    const padRow = field.lengths && pad && repeated(pad, length);
    return { column: denseColumn(rows, length), absent: kernel.gather(field, count, rows, padRow) };
  }

  /** `copy`, by a short cut that works only if every record has the field. */
  copyBehind(route: Route, side: 0 | 1): Column | undefined {
    const { kernel } = this.shifts;
    const { bytes, count } = this.state;
    const field = this.behind(route);
    if (!field || !kernel.gatherBehind) return undefined;
    const rows = this.state.kernel.borrowRows(bytes, count * route.length, side);
    return kernel.gatherBehind(field, count, rows) ? denseColumn(rows, route.length) : undefined;
  }

  /** `scatter` of one image, by the same short cut. Returns whether that worked. */
  scatterBehind(image: Uint8Array, route: Route, selected?: Uint8Array): boolean {
    const field = this.behind(route);
    return field !== undefined && this.shifts.kernel.scatterBehind?.(image, field, this.state.count, selected) === true;
  }

  /** Finds the selected records that lack the field, and makes their `results` INVALID. */
  markAbsent(field: ShiftedColumn, selected?: Uint8Array, results?: Int8Array): Absences {
    return this.shifts.kernel.markAbsent(field, this.state.count, selected, results);
  }

  /** Those of the selected records that have the field: `selected` itself if they all do. */
  having(field: ShiftedColumn, selected?: Uint8Array): Uint8Array | undefined {
    const { kernel, count } = this.state;
    const results = new Int8Array(count);
    if (this.markAbsent(field, selected, results).count === 0) return selected;
    const present = new Uint8Array(bitmapLength(count));
    kernel.packResults(results, count, EQUAL, present);
    if (selected) kernel.combineBits(present, selected, AND);
    return present;
  }

  /** Copies a column of the field's length to each selected record that has the field. Returns how many lack it. */
  scatter(source: Column, field: ShiftedColumn, selected?: Uint8Array, mask?: Uint8Array): number {
    return this.shifts.kernel.scatter(source, field, this.state.count, mask, selected);
  }

  /** Gives a warning for each kind of absence among offsets, counts or lengths. */
  warnAbsent(item: string, results: Int32Array, report: AbsenceReport = {}): void {
    const { selected } = report;
    const found = new Map<number, { count: number; first: number }>();
    for (let record = 0; record < results.length; record++) {
      const absence = results[record];
      if (absence >= 0 || (selected && !hasBit(selected, record)) || !isWanted(absence, report)) continue;
      if (isInvalidCounter(absence) && !this.isNews(absence, record)) continue;
      const entry = found.get(absence);
      if (entry) entry.count++;
      else found.set(absence, { count: 1, first: record });
    }
    for (const [absence, { count, first }] of found) this.warn(item, absence, count, first);
  }

  /** The same for a field, whose absences may have been found already. */
  warnLacking(item: string, field: ShiftedColumn, report: AbsenceReport, known?: Absences): void {
    const { count, first, isOneKind } = known ?? this.markAbsent(field, report.selected);
    if (count === 0) return;
    const absence = offsetIn(field, first);
    if (!isOneKind || isInvalidCounter(absence)) this.warnAbsent(item, this.offsets(field), report);
    else if (isWanted(absence, report)) this.warn(item, absence, count, first);
  }

  /** The bytes of each record that are in use: never more than it has, and all of them if a counter is invalid. */
  bytesInUse(): Uint32Array {
    const { schema, lengths } = this.state;
    const counted = this.countedLengths();
    this.warnAbsent(schema.layout.name, counted, { short: false });
    const used = new Uint32Array(counted.length);
    for (let record = 0; record < used.length; record++) {
      const held = lengths ? lengths[record] : schema.layout.length;
      used[record] = counted[record] < 0 ? held : Math.min(held, counted[record]);
    }
    return used;
  }

  private behind({ offset, length, soleTable }: Route): ColumnBehind | undefined {
    if (!soleTable) return undefined;
    const { bytes, stride, lengths: recordLengths } = this.state;
    const { table: counter, counterOffset } = soleTable;
    return {
      column: { bytes, offset, stride, length },
      recordLengths,
      counter,
      counterOffset,
      stride: strideOf(soleTable),
    };
  }

  private warn(item: string, absence: number, count: number, first: number): void {
    const { schema, start = 0, warn } = this.state;
    warn({ ...describeAbsence(schema, absence, item), count, record: start + first });
  }

  /** One invalid counter makes many fields absent, but its record is counted once. */
  private isNews(absence: number, record: number): boolean {
    this.reported ??= new Map();
    const seen = this.reported.get(absence) ?? new Uint8Array(bitmapLength(this.state.count));
    if (hasBit(seen, record)) return false;
    seen[record >>> 3] |= 1 << (record & 7);
    this.reported.set(absence, seen);
    return true;
  }

  /** 0 for each record that has the elements which the field lies in. */
  private gated({ gates }: Route): Shifts {
    let shifts: Shifts;
    for (const gate of gates) shifts = this.shifts.applyCounter(gate, shifts, 0, gate.subscript);
    return shifts;
  }

  private startOf(route: Route): Shifts {
    const gated = this.gated(route);
    if (gated?.every((absence) => absence < 0)) return gated;
    const shifts = this.shifts.at(route.anchor);
    if (!gated || !shifts) return gated ?? shifts;
    for (let record = 0; record < gated.length; record++) gated[record] ||= shifts[record];
    return gated;
  }

  private cutToRecords(field: ShiftedColumn, { offset, length, hasVariableLength }: Route): ShiftedColumn {
    const { shifts, recordLengths } = field;
    if (!recordLengths || !hasVariableLength) return field;
    const lengths = new Int32Array(recordLengths.length);
    for (let record = 0; record < lengths.length; record++) {
      const room = recordLengths[record] - offset + (shifts?.[record] ?? 0);
      lengths[record] = Math.max(1, Math.min(length, room));
    }
    return { ...field, lengths };
  }

  private measure(field: ShiftedColumn, route: Route, { end, lastTable, pastEnd }: GroupMeasure): ShiftedColumn {
    const { count } = this.state;
    const shifts = field.shifts?.slice() ?? new Int32Array(count);
    const lengths = new Int32Array(count);
    const slid = this.shifts.at(end);
    const endShifts = lastTable ? this.shifts.applyCounter(lastTable, slid, strideOf(lastTable)) : (slid as Int32Array);
    const least = route.hasVariableLength ? 0 : route.length;
    for (let record = 0; record < count; record++) {
      if (shifts[record] < 0) continue;
      const rest = end - endShifts[record] - (route.offset - shifts[record]);
      if (endShifts[record] < 0) shifts[record] = endShifts[record];
      else if (rest < least) shifts[record] = pastEnd;
      else lengths[record] = rest;
    }
    return { ...field, shifts, lengths: route.hasVariableLength ? lengths : undefined };
  }
}
