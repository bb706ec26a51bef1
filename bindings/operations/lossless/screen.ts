// Finds, in a block that has just been read, the few records that might not come back from their cells alone.
//
// A record is passed only if each of its values is valid, is not null and has a regular form, and if its other bytes
// are as `encode` leaves them. Whatever is not known to come back is a doubt.

import { type BatchState, sliceOf } from "../../batch/state.js";
import type { BlockReader, ValueSource } from "../../columns/block-reader.js";
import type { Level } from "../../columns/levels.js";
import type { Mask } from "../../columns/masks.js";
import { leavesOf } from "../../columns/plan.js";
import { shrinkingTables } from "../../columns/spread.js";
import { kernelsFor } from "../../kernel/backend.js";
import { UNUSED } from "../../kernel/columns/read.js";
import { type FindIrregular, IRREGULAR_KERNELS, type RegularityTest } from "../../kernel/irregular.js";
import type { Backend } from "../../kernel/kernel.js";
import { hasBit } from "../../kernel/operands.js";
import { isWithin } from "../../layout/route.js";
import type { Node } from "../../layout/schema.js";
import { alternativesOf } from "../../layout/type-layout.js";
import type { SlidingTable } from "../../layout/variable-tables.js";
import { occursOf } from "../../layout/variable-tables.js";
import { initialRecord } from "../encode/initial-record.js";
import type { Cells } from "./cells.js";
import { RegularityTests } from "./regular.js";

function withInner(tables: readonly SlidingTable[]): SlidingTable[] {
  return tables.flatMap((table) => [table, ...withInner(table.inner)]);
}

/** One of the items that hold some shared bytes in some records, and the test of the bytes that only its rivals have. */
interface Overlay {
  readonly mask: Mask;
  readonly rest: RegularityTest;
}

/** By their areas. */
function overlaysOf(masks: readonly Mask[], cells: Cells, image: Uint8Array): Overlay[][] {
  const areas = new Map<Node, Overlay[]>();
  const gapsBeside = (items: readonly Node[]): Uint8Array =>
    cells.gapMask(leavesOf(cells.plan).filter(({ node }) => items.some((item) => isWithin(node, item))));
  for (const mask of masks.filter(({ isNullIf }) => !isNullIf)) {
    const rivals = alternativesOf(mask.node);
    const [own, all] = [gapsBeside([mask.node]), gapsBeside(rivals)];
    const rest = { kind: "image", image, mask: own.map((byte, at) => byte & ~all[at]) } as const;
    areas.set(rivals[0], [...(areas.get(rivals[0]) ?? []), { mask, rest }]);
  }
  return [...areas.values()];
}

export class Screen {
  /** 1 for each row of the block that needs the exact look. */
  private readonly doubts: Uint8Array;
  private readonly findIrregular: FindIrregular;
  private readonly initial: Uint8Array;
  private readonly tests: { readonly level: Level; readonly test: RegularityTest }[] = [];
  /** The variable tables whose unused elements keep their place. */
  private readonly keepingTables: readonly ValueSource[];
  private readonly areas: readonly (readonly Overlay[])[];
  private readonly hasNullIf: boolean;
  private doubtsAll: boolean;

  constructor(
    private readonly reader: BlockReader,
    cells: Cells,
    backend: Backend,
  ) {
    const { schema, sources, rows, settings } = reader;
    this.doubts = new Uint8Array(rows.capacity);
    this.findIrregular = kernelsFor(IRREGULAR_KERNELS, backend);
    this.initial = initialRecord(schema, schema.layout.length, []);
    this.doubtsAll = cells.hiddenCounterBytes.length > 0;
    const regularity = new RegularityTests(settings);
    for (const { leaf, level } of sources) {
      const tests = leaf ? regularity.of(leaf) : [];
      this.doubtsAll ||= !tests;
      for (const test of tests ?? []) this.tests.push({ level, test });
    }
    const mask = cells.gapMask();
    if (mask.includes(0xff)) this.tests.push({ level: rows, test: { kind: "image", image: this.initial, mask } });
    this.areas = overlaysOf(settings.masks ?? [], cells, this.initial);
    this.hasNullIf = settings.masks?.some(({ isNullIf }) => isNullIf) ?? false;
    const shrinking = new Set(withInner(shrinkingTables(schema)).map(({ variable }) => variable?.node));
    this.keepingTables = sources.filter(({ leaf, node }) => !leaf && node.counter && !shrinking.has(node));
  }

  /** `state` is the batch that the block is of. Good until the next call. */
  doubtfulRows(state: BatchState): Uint8Array {
    const { rows, sources, workspace } = this.reader;
    const doubts = this.doubts.subarray(0, rows.count).fill(Number(this.doubtsAll));
    if (this.doubtsAll) return doubts;
    for (const { leaf, level, buffers, seen } of sources) {
      for (let item = 0; seen !== 0 && item < level.count; item++) {
        if (buffers.flags[item] === 0) continue;
        // A table that is made null is marked as one that is not in use.
        if (!leaf && this.hasNullIf) doubts[level.holderAt(0, item)] = 1;
        else this.doubt(level, item);
      }
    }
    for (const { level, test } of this.tests) {
      const found = this.findIrregular(workspace.records, level, test);
      for (let at = 0; at < found.length; at++) this.doubt(level, found[at]);
    }
    for (const table of this.keepingTables) this.checkUnusedElements(table);
    for (const area of rows.count > 0 ? this.areas : []) this.checkArea(area, state);
    return doubts;
  }

  /** Some overlay must hold, and leave no bytes over that are not as `encode` leaves them. */
  private checkArea(area: readonly Overlay[], state: BatchState): void {
    const { rows, indexes, workspace } = this.reader;
    const [first] = indexes;
    const block = sliceOf(state, first, indexes[rows.count - 1] - first + 1);
    const isCovered = new Uint8Array(rows.count);
    for (const { mask, rest } of area) {
      const nulls = mask.nullsIn(block, []);
      const holds = (row: number): boolean => !nulls || !hasBit(nulls, indexes[row] - first);
      for (let row = 0; row < rows.count; row++) if (holds(row)) isCovered[row] = 1;
      const found = this.findIrregular(workspace.records, rows, rest);
      for (let at = 0; at < found.length; at++) if (holds(found[at])) this.doubts[found[at]] = 1;
    }
    for (let row = 0; row < rows.count; row++) this.doubts[row] |= 1 - isCovered[row];
  }

  private doubt(level: Level, item: number): void {
    if (level.ends[item] !== UNUSED) this.doubts[level.holderAt(0, item)] = 1;
  }

  private checkUnusedElements({ node, level, buffers: { offsets } }: ValueSource): void {
    const { initial } = this;
    const { records } = this.reader.workspace;
    const { max, stride } = occursOf(node);
    for (let item = 0; item < level.count; item++) {
      const [record, table] = [level.startAt(0, item), level.starts[item] + node.field.offset];
      let at = table + (offsets[item + 1] - offsets[item]) * stride;
      const end = table + max * stride;
      while (at < end && records[at] === initial[at - record]) at++;
      if (at < end) this.doubt(level, item);
    }
  }
}
