// CSV, as RFC 4180 has it but with line feeds: a header, then a cell for each elementary item and table element.

import type { BlockColumn, BlockReader } from "../../columns/block-reader.js";
import { cellCount, eachCell } from "../../columns/cells.js";
import { joinBytes } from "../../encoding/charset.js";
import type { Step } from "../../kernel/columns/format.js";
import { displayName } from "../../layout/names.js";
import { type ColumnOptions, columnName, RECORD_COLUMN } from "../column-names.js";
import type { BodyWriter, FileFormat, Table } from "../file-format.js";
import {
  LINES_FLUSH_BYTES,
  linesEnvelope,
  lineWriter,
  numberBuffers,
  ownBuffers,
  spaceForLines,
  utf8,
} from "../text/line-writer.js";

export interface CsvOptions extends ColumnOptions {
  readonly formulaGuard?: boolean;
  readonly header?: boolean;
}

const HEADER_PART_LENGTH = 64 * 1024;

/** As the kernel writes text, for the header and the extra column. */
function cellOf(text: string, guards: boolean): string {
  const guarded = guards && /^'*[=+\-@\t\r]/.test(text) ? `'${text}` : text;
  return /^$|[",\r\n]/.test(guarded) ? `"${guarded.replaceAll('"', '""')}"` : guarded;
}

function csvWriter(table: Table, reader: BlockReader, guards: boolean): BodyWriter {
  const { schema } = reader;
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
  const numbers = numberBuffers(table, reader);
  if (numbers) steps.unshift({ kind: "plain", buffers: numbers });
  if (table.extraColumn) steps.push({ kind: "plain", buffers: ownBuffers(reader, 0) });
  const extraCell = { nullEnd: "\n", endOf: (value: string) => `${cellOf(value, guards)}\n` };
  return { ...lineWriter(table, reader, { syntax: "csv", steps, numbers, extraCell }), guarded };
}

/** A row may have a million cells, whose names are turned into bytes some at a time. */
function headerOf({ schema, plan, recordColumn, extraColumn }: Table, options: CsvOptions): Uint8Array {
  const parts: Uint8Array[] = [];
  let text = recordColumn ? `${RECORD_COLUMN},` : "";
  for (const { header } of eachCell(schema, plan)) {
    if (text.length > HEADER_PART_LENGTH) {
      parts.push(utf8(text));
      text = "";
    }
    text += `${cellOf(columnName(schema, header, options), options.formulaGuard ?? true)},`;
  }
  return joinBytes([...parts, utf8(`${extraColumn ? text + extraColumn : text.slice(0, -1)}\n`)]);
}

export function csvFormat(options: CsvOptions): FileFormat {
  const { formulaGuard = true, header = true } = options;
  return {
    isText: true,
    flushBytes: LINES_FLUSH_BYTES,
    arrange: (_schema, plan) => plan,
    spaceFor: spaceForLines,
    writer: (table, reader) => csvWriter(table, reader, formulaGuard),
    envelope: (table) => linesEnvelope(header ? headerOf(table, options) : undefined),
  };
}
