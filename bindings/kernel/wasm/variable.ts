// Runs the kernels for fields whose place differs from record to record.

import { jsVariableKernel as twin } from "../js/variable.js";
import type { Column } from "../kernel.js";
import type { Absences, CounterStep, ShiftedColumn, VariableKernel } from "../kernel-variable.js";
import { bytesOf, constantColumn, denseColumn, keptViewOf } from "../operands.js";
import { homeOf } from "./arena.js";
import { gatherBehind, scatterBehind } from "./behind.js";
import { sharesFit, tablesOf } from "./counter-tables.js";
import { bitColumn, type Operand, runInBlocks, workSpace } from "./staging.js";
import { isUncached, kernelsOf, PLACED_RECORDS, SHORT_FIELD_BYTES, type VariableKernels } from "./variable-module.js";

/** A kernel may write this far past its last row. */
const ROW_EXCESS = 16;

function words(array: Int32Array | Uint32Array | undefined, use: Operand[1] = "input"): Operand {
  return [array && denseColumn(bytesOf(array), 4), use];
}

function constant(bytes: Uint8Array | undefined): Operand {
  return [bytes && constantColumn(bytes), "input"];
}

/** Each record from its start, since a shifted field may be anywhere before its place in the layout. */
function reachOf({ bytes, offset, stride, length }: Column): Column {
  return { bytes, offset: 0, stride, length: offset + length };
}

/** The addresses that a kernel gets for some records, once `place` has run on them. */
interface Placed {
  readonly count: number;
  readonly records: number;
  readonly places: number;
  readonly shifts: number;
  readonly limits: number;
  readonly lengths: number;
  readonly selected: number;
  /** The place of a field that its record lacks. */
  readonly nowhere: number;
  /** Of the kernel's own operands. */
  readonly own: readonly number[];
}

/** Returns how many selected records lack the field, or nothing if the JS twin must do the work. */
function runPlaced(
  { column, shifts, recordLengths, lengths }: ShiftedColumn,
  use: Operand[1],
  count: number,
  selected: Uint8Array | undefined,
  own: readonly Operand[],
  call: (kernels: VariableKernels, placed: Placed) => void,
): number | undefined {
  const { offset, stride, length } = column;
  const operands: Operand[] = [
    [reachOf(column), use],
    words(shifts),
    words(recordLengths),
    words(lengths),
    [bitColumn(selected), "input"],
    workSpace(4 * PLACED_RECORDS),
    workSpace(SHORT_FIELD_BYTES),
    ...own,
    workSpace(ROW_EXCESS),
  ];
  let absent = 0;
  const ran = runInBlocks(operands, count, (_, size, addresses, arena) => {
    const kernels = kernelsOf(arena);
    for (let first = 0; first < size; first += PLACED_RECORDS) {
      const at = addresses.map((address, index) => address + first * (operands[index][0]?.stride ?? 0));
      const [records, shifts, limits, lengths, selected, places, dump] = at;
      const count = Math.min(PLACED_RECORDS, size - first);
      // What is read for an absent field is never used, so any record's bytes will do.
      const nowhere = use === "input" ? records : dump;
      absent += kernels.place(
        records,
        stride,
        count,
        shifts,
        limits,
        lengths,
        offset,
        length,
        selected,
        nowhere,
        places,
      );
      call(kernels, { count, records, places, shifts, limits, lengths, selected, nowhere, own: at.slice(7) });
    }
  });
  return ran ? absent : undefined;
}

function applyCounter(step: CounterStep, count: number, before: Int32Array | undefined, after: Int32Array): void {
  const { counter, field, least, stride } = step;
  const { max, invalid, pastCount } = counter;
  const { bytes, offset, length } = field.column;
  const operands = [constant(tablesOf(counter)), words(before), words(after, "output")];
  const call = (kernels: VariableKernels, { count, records, places, shifts, limits, own }: Placed): void => {
    const [tables, from, to] = own;
    if (!shifts && isUncached(bytes)) kernels.prefetchCounters(records + offset, field.column.stride, count);
    kernels.sumShares(places, count, length, tables);
    kernels.countElements(
      places,
      count,
      shifts,
      limits,
      offset + length,
      max,
      least,
      stride,
      invalid,
      pastCount,
      from,
      to,
    );
  };
  if (!sharesFit(counter) || runPlaced(field, "input", count, undefined, operands, call) === undefined) {
    twin.applyCounter(step, count, before, after);
  }
}

function gather(source: ShiftedColumn, count: number, rows: Uint8Array, pad?: Uint8Array): number {
  const { length: width } = source.column;
  const operands: Operand[] = [constant(pad), [denseColumn(rows, width), "output"]];
  const absent = runPlaced(source, "input", count, undefined, operands, (kernels, { count, places, lengths, own }) => {
    const [padAt, rowsAt] = own;
    if (padAt && lengths) kernels.gatherPadded(places, count, width, rowsAt, lengths, padAt);
    else kernels.gather(places, count, width, rowsAt);
  });
  return absent ?? twin.gather(source, count, rows, pad);
}

function scatter(
  source: Column,
  target: ShiftedColumn,
  count: number,
  mask?: Uint8Array,
  selected?: Uint8Array,
): number {
  const { bytes, length: width } = target.column;
  const call = (kernels: VariableKernels, { count, places, lengths, selected, nowhere, own }: Placed): void => {
    const [from, maskAt] = own;
    if (!lengths && !maskAt && width <= SHORT_FIELD_BYTES)
      kernels.scatter(from, source.stride, places, count, width, selected);
    else kernels.scatterAny(from, source.stride, places, count, width, selected, lengths, maskAt, nowhere);
  };
  const absent =
    homeOf(bytes) && runPlaced(target, "update", count, selected, [[source, "input"], constant(mask)], call);
  return absent ?? twin.scatter(source, target, count, mask, selected);
}

function markAbsent(field: ShiftedColumn, count: number, selected?: Uint8Array, results?: Int8Array): Absences {
  const { offset, length } = field.column;
  const operands: Operand[] = [
    words(field.shifts),
    words(field.recordLengths),
    words(field.lengths),
    [bitColumn(selected), "input"],
    [results && denseColumn(bytesOf(results), 1), "update"],
    workSpace(16),
  ];
  const found = { count: 0, first: -1, isOneKind: true };
  let done = 0;
  let kind: number | undefined;
  runInBlocks(operands, count, (_, size, [shifts, limits, lengths, bits, resultsAt, totals], arena) => {
    kernelsOf(arena).markAbsent(size, shifts, limits, lengths, offset, length, bits, resultsAt, totals);
    const view = keptViewOf(arena.memory);
    const [absent, first, least, greatest] = [0, 4, 8, 12].map((at) => view.getInt32(totals + at, true));
    if (absent > 0) {
      if (found.count === 0) found.first = done + first;
      kind ??= least;
      found.count += absent;
      found.isOneKind &&= least === kind && greatest === kind;
    }
    done += size;
  });
  return found;
}

/** One half of the work area of the records' own arena, so that the next kernel finds the rows in its memory. */
export const simdVariableKernel: VariableKernel = {
  applyCounter,
  gather,
  scatter,
  gatherBehind,
  scatterBehind,
  markAbsent,
};
