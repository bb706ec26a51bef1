// JSON Lines: an object for each record, in which a group is an object and a table an array.

import type { BlockColumn, BlockReader, BlockStruct } from "../../columns/block-reader.js";
import type { Step } from "../../kernel/columns/format.js";
import { arrangedPlan, type ColumnOptions, RECORD_COLUMN, TYPE_KEY } from "../column-names.js";
import type { BodyWriter, FileFormat, Table } from "../file-format.js";
import {
  LINES_FLUSH_BYTES,
  linesEnvelope,
  lineWriter,
  numberBuffers,
  spaceForLines,
  utf8,
} from "../text/line-writer.js";

/** Values of these kinds stand without quotes. */
const BARE_KINDS: readonly string[] = ["number", "float", "boolean"];

/** Gathers all the JSON between two values into one literal. */
class StepList {
  private readonly steps: Step[] = [];

  constructor(private pending: string) {}

  addMembers({ members }: BlockStruct): this {
    for (const [index, { name, column }] of members.entries()) {
      this.pending += `${index > 0 ? "," : ""}${JSON.stringify(name)}:`;
      this.add(column);
    }
    return this;
  }

  add(column: BlockColumn): this {
    if (column.kind === "struct" && column.presence) {
      const element = new StepList("{").addMembers(column).endWith("}");
      this.steps.push({ kind: "group", buffers: column.presence.buffers, literal: utf8(this.pending), element });
      this.pending = "";
      return this;
    }
    if (column.kind === "struct") {
      this.pending += "{";
      this.addMembers(column).pending += "}";
      return this;
    }
    const step = { buffers: column.source.buffers, literal: utf8(this.pending) };
    this.pending = "";
    if (column.kind === "list") {
      this.steps.push({ ...step, kind: "list", element: new StepList("").add(column.element).endWith(",") });
    } else {
      this.steps.push({ ...step, kind: BARE_KINDS.includes(column.plan.valueKind) ? "plain" : "text" });
    }
    return this;
  }

  endWith(text: string): Step[] {
    return [...this.steps, { kind: "literal", literal: utf8(this.pending + text) }];
  }
}

function jsonWriter(table: Table, reader: BlockReader): BodyWriter {
  const { typeName, extraColumn } = table;
  const extraCell = { nullEnd: "null}\n", endOf: (value: string) => `${JSON.stringify(value)}}\n` };
  const start = typeName === undefined ? "{" : `{"${TYPE_KEY}":${JSON.stringify(typeName)},`;
  const end = extraColumn ? `,${JSON.stringify(extraColumn)}:${extraCell.nullEnd}` : "}\n";
  const numbers = numberBuffers(table, reader);
  const steps = new StepList(numbers ? "," : start).addMembers(reader.columns).endWith(end);
  if (numbers) steps.unshift({ kind: "plain", buffers: numbers, literal: utf8(`${start}"${RECORD_COLUMN}":`) });
  return lineWriter(table, reader, { syntax: "json", steps, numbers, extraCell });
}

export function jsonLinesFormat(options: ColumnOptions): FileFormat {
  return {
    isText: true,
    flushBytes: LINES_FLUSH_BYTES,
    arrange: (schema, plan) => arrangedPlan(schema, plan, options),
    spaceFor: spaceForLines,
    writer: jsonWriter,
    envelope: () => linesEnvelope(),
  };
}
