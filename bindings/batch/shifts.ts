// Works out, for a run of records, how far the unused elements of sliding tables have moved each offset.

import type { VariableKernel } from "../kernel/kernel-variable.js";
import { FEW_RECORDS } from "../kernel/tuning.js";
import { VARIABLE_KERNELS } from "../kernel/variable-family.js";
import type { CountedTable } from "../layout/route.js";
import { type SlidingTable, type VariableTable, variableTablesOf } from "../layout/variable-tables.js";
import type { BatchState } from "./state.js";

/** A shift or an absence for each record. Nothing stands for a shift of 0 in all. */
export type Shifts = Int32Array | undefined;

/** One instance of a sliding table, and what is known of it so far. */
interface Instance {
  readonly table: SlidingTable;
  /** For each depth up to its own, how far the layout has the elements that it lies in from the first ones. */
  readonly displacements: readonly number[];
  /** At the start of each element. */
  readonly elementShifts: Shifts[];
  behind?: Int32Array;
}

/** A counter is read when it is first needed, and what follows from it is kept. */
export class ShiftTable {
  readonly kernel: VariableKernel;
  private readonly instances = new Map<SlidingTable, Map<number, Instance>>();

  constructor(private readonly state: BatchState) {
    // A few records are done in JS before wasm has its operands.
    this.kernel = VARIABLE_KERNELS[state.count > FEW_RECORDS ? state.kernel.backend : "js"];
  }

  /** The shifts at an offset of the layout. They mean nothing for a record that lacks the element which it is in. */
  at(offset: number): Shifts {
    return this.walk(variableTablesOf(this.state.schema).sliding, [0], undefined, offset);
  }

  /** `before`, grown by `stride` for each unused element, or an absence where the table has fewer than `least`. */
  applyCounter({ table, counterOffset }: CountedTable, before: Shifts, stride: number, least = 0): Int32Array {
    const { bytes, count, lengths } = this.state;
    const column = { bytes, offset: counterOffset, stride: this.state.stride, length: table.format.length };
    const field = { column, shifts: this.at(counterOffset), recordLengths: lengths };
    const after = new Int32Array(count);
    this.kernel.applyCounter({ counter: table, field, least, stride }, count, before, after);
    return after;
  }

  private walk(
    tables: readonly SlidingTable[],
    displacements: readonly number[],
    before: Shifts,
    goal: number,
  ): Shifts {
    let shifts = before;
    for (const table of tables) {
      const start = table.offset + displacements[table.depth];
      if (start >= goal) break;
      const isInside = goal < start + table.max * table.stride;
      if (isInside && table.inner.length === 0) break;
      const instance = this.instanceOf(table, displacements, shifts);
      if (isInside) return this.walkElement(instance, Math.floor((goal - start) / table.stride), goal);
      instance.behind ??= this.pass(instance);
      shifts = instance.behind;
    }
    return shifts;
  }

  private instanceOf(table: SlidingTable, displacements: readonly number[], shifts: Shifts): Instance {
    const known = this.instances.get(table) ?? new Map<number, Instance>();
    const key = displacements[table.depth];
    const instance = known.get(key) ?? { table, displacements, elementShifts: [shifts] };
    this.instances.set(table, known.set(key, instance));
    return instance;
  }

  private walkElement(instance: Instance, element: number, goal: number): Shifts {
    const { table, displacements } = instance;
    const inside = [...displacements, displacements[table.depth] + element * table.stride];
    return this.walk(table.inner, inside, this.atElement(instance, element), goal);
  }

  private atElement(instance: Instance, element: number): Shifts {
    const { elementShifts } = instance;
    while (elementShifts.length <= element) {
      elementShifts.push(this.walkElement(instance, elementShifts.length - 1, Number.POSITIVE_INFINITY));
    }
    return elementShifts[element];
  }

  private pass(instance: Instance): Int32Array {
    const { table, displacements, elementShifts } = instance;
    const { variable, max, stride, inner } = table;
    if (!variable) return this.atElement(instance, max) as Int32Array;
    const counted = { table: variable, counterOffset: counterOffsetIn(variable, displacements) };
    if (inner.length === 0) return this.applyCounter(counted, elementShifts[0], stride);
    const behind = this.applyCounter(counted, undefined, 1);
    for (let record = 0; record < behind.length; record++) {
      const unused = behind[record];
      const first = elementShifts[0]?.[record] ?? 0;
      if (first < 0) behind[record] = first;
      if (first < 0 || unused < 0) continue;
      const shift = this.atElement(instance, max - unused)?.[record] ?? 0;
      behind[record] = shift < 0 ? shift : shift + unused * stride;
    }
    return behind;
  }
}

function counterOffsetIn({ counter }: VariableTable, displacements: readonly number[]): number {
  return counter.field.offset + displacements[counter.tables.length];
}
