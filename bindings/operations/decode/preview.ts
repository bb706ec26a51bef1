// The first records as cells of text for a person to read, with sentinels by name and invalid bytes in hex.

import { type BlockColumn, BlockReader, type ValueSource } from "../../columns/block-reader.js";
import { cellCount, eachCell } from "../../columns/cells.js";
import { defaultNullFlags } from "../../columns/nulls.js";
import type { LeafPlan } from "../../columns/plan.js";
import { textAt } from "../../columns/text-values.js";
import { toHex } from "../../encoding/charset.js";
import { advise, fail } from "../../errors.js";
import { columnName } from "../../formats/column-names.js";
import { stateOf } from "../../framing/batch-views.js";
import type { Frame } from "../../framing/frames.js";
import { SENTINEL_FLAGS } from "../../kernel/columns/each-value.js";
import { ABSENT, NO_VALUE, NULL, UNUSED } from "../../kernel/columns/read.js";
import { hasBit } from "../../kernel/operands.js";
import { SENTINELS } from "../../rules/sentinels.js";
import type { Kind, Kinds } from "./kinds.js";
import type { RowOptions } from "./options.js";

export interface PreviewTable {
  readonly typeName?: string;
  /** Only those that some row has, since a table's unused elements would only fill the screen. */
  readonly columns: readonly { readonly header: string; readonly isNumber: boolean }[];
  /** A record's number counts from 1. A cell that the record lacks is nothing. */
  readonly rows: { readonly record: number; readonly cells: readonly (string | undefined)[] }[];
}

export interface Preview {
  /** One for each type. */
  readonly tables: readonly PreviewTable[];
  /** There are more records than these. */
  readonly hasMore: boolean;
}

/** More than anyone reads, and few enough for a small heap. */
const MAX_ROW_CELLS = 50_000;
const MAX_CELLS_IN_ALL = 500_000;

/** The cells that a record has, by their index among all those of its type. */
interface Row {
  readonly record: number;
  readonly cells: Map<number, string>;
}

function cellAt(
  { buffers, level, workspace }: ValueSource,
  { offset, storage }: LeafPlan,
  index: number,
): string | undefined {
  const flags = buffers.flags[index];
  if (!(flags & NULL)) return textAt(buffers, index);
  if (flags & ABSENT || level.ends[index] === UNUSED) return undefined;
  if (!(flags & NO_VALUE)) return SENTINELS.find(({ flag }) => flags & flag)?.word ?? "null";
  const at = level.starts[index] + offset;
  return `X'${toHex(workspace.records.subarray(at, at + storage.descriptor.length))}'`;
}

/** Returns the index of the next cell. */
function addCells(column: BlockColumn, index: number, first: number, cells: Row["cells"]): number {
  if (column.kind === "struct")
    return column.members.reduce((next, member) => addCells(member.column, index, next, cells), first);
  if (column.kind === "list") {
    const { offsets } = column.source.buffers;
    for (let element = offsets[index], next = first; element < offsets[index + 1]; element++)
      next = addCells(column.element, element, next, cells);
    return first + cellCount(column.plan);
  }
  const cell = cellAt(column.source, column.plan, index);
  if (cell !== undefined && cells.set(first, cell).size > MAX_ROW_CELLS) {
    const cure = advise`give ${{ fields: null }}, or another ${{ format: null }}`;
    fail("LIMIT_EXCEEDED", advise`a row of a table would have more than ${MAX_ROW_CELLS} cells; ${cure}`);
  }
  return first + 1;
}

function tableOf({ typeName, schema, plan }: Kind, rows: readonly Row[], options: RowOptions): PreviewTable {
  const used = new Set<number>();
  for (const { cells } of rows) for (const index of cells.keys()) used.add(index);
  const shown: { index: number; header: string; isNumber: boolean }[] = [];
  let index = 0;
  for (const { header, leaf } of eachCell(schema, plan)) {
    const isNumber = leaf.valueKind === "number" || leaf.valueKind === "float";
    if (rows.length > 0 ? used.has(index) : index < MAX_ROW_CELLS)
      shown.push({ index, header: columnName(schema, header, options), isNumber });
    index++;
  }
  const cellsOf = ({ cells }: Row): (string | undefined)[] => shown.map((column) => cells.get(column.index));
  return { typeName, columns: shown, rows: rows.map((row) => ({ record: row.record, cells: cellsOf(row) })) };
}

/** Up to `most` records, or fewer if they are very wide. No fault in a field stops it. */
export async function previewKinds(
  kinds: Kinds,
  frames: AsyncIterable<Frame>,
  options: RowOptions,
  most: number,
): Promise<Preview> {
  const nullFlagsOf = (leaf: LeafPlan): number => defaultNullFlags(leaf) && SENTINEL_FLAGS;
  const settings = { nullFlagsOf, trims: options.trim ?? true, asText: true };
  const readers = kinds.list.map(
    ({ schema, plan, masks }) => new BlockReader(schema, "js", plan, { ...settings, masks }),
  );
  const rows = kinds.list.map((): Row[] => []);
  const preview = (hasMore: boolean): Preview => {
    return { tables: kinds.list.map((kind, index) => tableOf(kind, rows[index], options)), hasMore };
  };
  let [shown, widest] = [0, 0];
  for await (const frame of frames) {
    const state = stateOf(frame.batch);
    const selections = kinds.select(state);
    for (let index = 0; index < state.count; index++) {
      const kind = selections.findIndex((selected) => !selected || hasBit(selected, index));
      if (kind < 0) continue;
      if (shown++ === most || shown * widest > MAX_CELLS_IN_ALL) return preview(true);
      const row = { record: frame.batch.start + index + 1, cells: new Map<number, string>() };
      readers[kind].read(state, index, 1);
      addCells(readers[kind].columns, 0, 0, row.cells);
      rows[kind].push(row);
      widest = Math.max(widest, row.cells.size);
    }
  }
  return preview(false);
}
