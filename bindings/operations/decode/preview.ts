// The first records as cells of text for a person to read, with sentinels by name and invalid bytes in hex.

import { type BlockColumn, BlockReader } from "../../columns/block-reader.js";
import { cellCount, cellsOf } from "../../columns/cells.js";
import { defaultNullFlags } from "../../columns/nulls.js";
import { textAt } from "../../columns/text-values.js";
import { toHex } from "../../encoding/charset.js";
import { columnName } from "../../formats/column-names.js";
import { stateOf } from "../../framing/batch-views.js";
import type { Frame } from "../../framing/frames.js";
import { SENTINEL_FLAGS } from "../../kernel/columns/each-value.js";
import { NO_VALUE, NULL } from "../../kernel/columns/read.js";
import { hasBit } from "../../kernel/operands.js";
import { SENTINELS } from "../../rules/sentinels.js";
import type { Kind, Kinds } from "./kinds.js";
import type { RowOptions } from "./options.js";

export interface PreviewTable {
  readonly typeName?: string;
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

function cellsAt(reader: BlockReader, column: BlockColumn, index: number): (string | undefined)[] {
  if (column.kind === "struct") return column.members.flatMap((member) => cellsAt(reader, member.column, index));
  const { buffers, level } = column.source;
  if (column.kind === "list") {
    const { max, element } = column.plan;
    const first = buffers.offsets[index];
    const used = buffers.offsets[index + 1] - first;
    const cells = Array.from({ length: used }, (_, at) => cellsAt(reader, column.element, first + at)).flat();
    return cells.concat(new Array((max - used) * cellCount(element)).fill(undefined));
  }
  const flags = buffers.flags[index];
  if (!(flags & NULL)) return [textAt(buffers, index)];
  if (!(flags & NO_VALUE)) return [SENTINELS.find(({ flag }) => flags & flag)?.word];
  const at = level.starts[index] + column.plan.offset;
  return [`X'${toHex(reader.workspace.records.subarray(at, at + column.plan.storage.descriptor.length))}'`];
}

function emptyTable({ typeName, schema, plan }: Kind, options: RowOptions): PreviewTable {
  const columns = cellsOf(schema, plan).map(({ header, leaf }) => {
    return {
      header: columnName(schema, header, options),
      isNumber: leaf.valueKind === "number" || leaf.valueKind === "float",
    };
  });
  return { typeName, columns, rows: [] };
}

/** Up to `most` records. No fault in a field stops it. */
export async function previewKinds(
  kinds: Kinds,
  frames: AsyncIterable<Frame>,
  options: RowOptions,
  most: number,
): Promise<Preview> {
  const tables = kinds.list.map((kind) => emptyTable(kind, options));
  const readers = kinds.list.map(({ schema, plan, masks }) => {
    const trims = options.trim ?? true;
    return new BlockReader(schema, "js", plan, {
      nullFlagsOf: (leaf) => defaultNullFlags(leaf) && SENTINEL_FLAGS,
      trims,
      asText: true,
      masks,
    });
  });
  let shown = 0;
  for await (const frame of frames) {
    const state = stateOf(frame.batch);
    const selections = kinds.select(state);
    for (let index = 0; index < state.count; index++) {
      const kind = selections.findIndex((selected) => !selected || hasBit(selected, index));
      if (kind < 0) continue;
      if (shown++ === most) return { tables, hasMore: true };
      const reader = readers[kind];
      reader.read(state, index, 1);
      tables[kind].rows.push({ record: frame.batch.start + index + 1, cells: cellsAt(reader, reader.columns, 0) });
    }
  }
  return { tables, hasMore: false };
}
