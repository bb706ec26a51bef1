// JSON Lines: an object for each record, in which a group is an object and a table an array.

import type { BlockColumn, BlockStruct } from "../../columns/block-reader.js";
import type { Step } from "../../kernel/columns/format.js";
import type { FileFormat } from "../file-format.js";
import { LINES_FLUSH_BYTES, linesEnvelope, lineWriter, spaceForLines, utf8 } from "../text/line-writer.js";

/** The key that names a record's type, where types share a stream. */
export const TYPE_KEY = "_type";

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
      const isString = column.plan.valueKind === "text" || column.plan.valueKind === "dateTime";
      this.steps.push({ ...step, kind: isString ? "text" : "plain" });
    }
    return this;
  }

  endWith(text: string): Step[] {
    return [...this.steps, { kind: "literal", literal: utf8(this.pending + text) }];
  }
}

export const JSON_LINES: FileFormat = {
  isText: true,
  flushBytes: LINES_FLUSH_BYTES,
  spaceFor: spaceForLines,
  writer(table, reader) {
    const { typeName, extraColumn } = table;
    const extraCell = { nullEnd: "null}\n", endOf: (value: string) => `${JSON.stringify(value)}}\n` };
    const start = typeName === undefined ? "{" : `{"${TYPE_KEY}":${JSON.stringify(typeName)},`;
    const end = extraColumn ? `,${JSON.stringify(extraColumn)}:${extraCell.nullEnd}` : "}\n";
    return lineWriter(table, reader, "json", new StepList(start).addMembers(reader.columns).endWith(end), extraCell);
  },
  envelope: () => linesEnvelope(""),
};
