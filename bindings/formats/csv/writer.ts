// CSV, as RFC 4180 has it but with line feeds: a header, then a cell for each elementary item and table element.

import type { BlockColumn, BlockReader } from "../../columns/block-reader.js";
import { cellCount, cellsOf } from "../../columns/cells.js";
import type { Step } from "../../kernel/columns/format.js";
import { allocateWords } from "../../kernel/columns/read.js";
import { displayName } from "../../layout/names.js";
import type { BodyWriter, FileFormat, Table } from "../file-format.js";
import { LINES_FLUSH_BYTES, linesEnvelope, lineWriter, spaceForLines } from "../text/line-writer.js";

/** As the kernel writes text, for the header and the extra column. */
function cellOf(text: string, guards: boolean): string {
  const guarded = guards && /^'*[=+\-@\t\r]/.test(text) ? `'${text}` : text;
  return /^$|[",\r\n]/.test(guarded) ? `"${guarded.replaceAll('"', '""')}"` : guarded;
}

function csvWriter(table: Table, reader: BlockReader, guards: boolean): BodyWriter {
  const { workspace, rows, schema } = reader;
  const guarded = new Map<string, number>();
  const stepsOf = (column: BlockColumn): Step[] => {
    if (column.kind === "struct") return column.members.flatMap((member) => stepsOf(member.column));
    const { buffers, node } = column.source;
    if (column.kind === "list") {
      const { max, element } = column.plan;
      return [{ kind: "list", buffers, element: stepsOf(column.element), max, elementCells: cellCount(element) }];
    }
    if (column.plan.valueKind !== "text") return [{ kind: "plain", buffers }];
    let name: string | undefined;
    const onGuarded = (count: number): void => {
      name ??= displayName(schema, node);
      guarded.set(name, (guarded.get(name) ?? 0) + count);
    };
    return [{ kind: "text", buffers, onGuarded: guards ? onGuarded : undefined }];
  };
  const steps = stepsOf(reader.columns);
  if (table.extraColumn) {
    const values = workspace.allocate(0);
    steps.push({
      kind: "plain",
      buffers: { flags: values, values, offsets: allocateWords(workspace, rows.capacity + 1) },
    });
  }
  const extraCell = { nullEnd: "\n", endOf: (value: string) => `${cellOf(value, guards)}\n` };
  return { ...lineWriter(table, reader, "csv", steps, extraCell), guarded };
}

export function csvFormat(guards: boolean, hasHeader: boolean): FileFormat {
  return {
    isText: true,
    flushBytes: LINES_FLUSH_BYTES,
    spaceFor: (table, records) => spaceForLines(table, records) + 4 * records,
    writer: (table, reader) => csvWriter(table, reader, guards),
    envelope({ schema, plan, extraColumn }) {
      if (!hasHeader) return linesEnvelope("");
      const names = [...cellsOf(schema, plan).map(({ header }) => header), ...(extraColumn ? [extraColumn] : [])];
      return linesEnvelope(`${names.map((name) => cellOf(name, false)).join(",")}\n`);
    },
  };
}
