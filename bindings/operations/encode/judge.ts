// Decides what becomes of a row with a fault: the run stops, the value is cut or dropped, or the row is rejected.

import { addWarning, type Diagnostic, type ErrorCode, FigurativeError } from "../../errors.js";
import type { Output } from "../../framing/output.js";
import { displayName } from "../../layout/names.js";
import type { Schema } from "../../layout/schema.js";
import { type EncodeSettings, type EncodeSummary, optionName, type RejectedRow } from "./options.js";
import type { CellFault, EncodedBatch } from "./record-builder.js";

/** Where a row is in the input: by its line, or in Arrow and Parquet by its number. Both count from 1. */
export interface Origin {
  readonly line?: number;
  readonly row?: number;
  text(): string;
}

/** What a judge needs of a `Block`. */
interface Rows {
  readonly parts: readonly { readonly rows?: readonly number[]; columnOf?(fault: CellFault): number | undefined }[];
  originOf(row: number): Origin;
}

interface Finding {
  /** In the block. */
  readonly row: number;
  readonly column?: number;
  readonly schema: Schema;
  readonly cell: CellFault;
}

const CUTTABLE: readonly ErrorCode[] = ["TRUNCATED", "UNMAPPABLE_CHARACTER"];

function findingsOf({ parts }: Rows, built: readonly EncodedBatch[]): Finding[] {
  const findings = built.flatMap(({ faults, spread }, index) => {
    const part = parts[index];
    return faults.map((cell) => ({
      row: part.rows?.[cell.row] ?? cell.row,
      column: part.columnOf?.(cell),
      schema: spread.schema,
      cell,
    }));
  });
  const rank = ({ column, cell }: Finding): number => (cell.cell ? (column ?? 0) : Number.MAX_SAFE_INTEGER);
  return findings.sort((left, right) => left.row - right.row || rank(left) - rank(right));
}

export class Judge {
  private lines = "";

  constructor(
    private readonly settings: EncodeSettings,
    private readonly summary: EncodeSummary,
    private readonly rejects?: Output,
  ) {}

  /** Returns the rows to leave out. Throws for the first fault that the options do not let pass. */
  judge(rows: Rows, built: readonly EncodedBatch[]): Set<number> {
    const rejected = new Set<number>();
    for (const { row, column, schema, cell } of findingsOf(rows, built)) {
      if (rejected.has(row) || this.letsPass(cell, displayName(schema, cell.node), rows.originOf(row))) continue;
      const item = displayName(schema, cell.node, cell.subscripts);
      this.refuseRow(rows.originOf(row), { ...cell.fault, item, column }, cell);
      rejected.add(row);
    }
    return rejected;
  }

  refuseRow(origin: Origin, fault: Diagnostic, cell?: CellFault): void {
    const { file, onInvalid } = this.settings;
    const { line, row } = origin;
    const { item: field, column, message: cause } = fault;
    if (onInvalid !== "reject") {
      const message = `${cause}${row === undefined ? "" : ` (row ${row})`}${this.adviceOn(fault, cell)}`;
      throw new FigurativeError([{ ...fault, message, file, line }]);
    }
    const rejected: RejectedRow = { line, column, row, field, cause, value: cell?.value, text: origin.text() };
    this.lines += `${JSON.stringify(rejected)}\n`;
    this.summary.rejected++;
  }

  async flush(): Promise<void> {
    const { lines } = this;
    this.lines = "";
    if (lines) await this.rejects?.write(new TextEncoder().encode(lines));
  }

  /** Nothing for a message that already names its cure. */
  private adviceOn({ code, message }: Diagnostic, cell?: CellFault): string {
    if (/; (give|name|did you mean) /.test(message)) return "";
    const canCut = cell && CUTTABLE.includes(code) && this.settings.onInvalid !== "cut";
    const others = [canCut && "cut", cell?.cell && "null"].filter(Boolean).join(", ");
    return `; to go on, give ${optionName(this.settings, "onInvalid")} ${others ? `${others} or ` : ""}reject`;
  }

  private letsPass({ isCut, cell }: CellFault, item: string, { line }: Origin): boolean {
    const isDropped = cell !== undefined && this.settings.onInvalid === "null";
    if (!isCut && !isDropped) return false;
    this.summary[isCut ? "cut" : "invalid"]++;
    const fault: Diagnostic = isCut
      ? { code: "TRUNCATED", message: "a value was cut to fit the field" }
      : { code: "INVALID_VALUE", message: "a value that the field cannot hold was taken as a null" };
    addWarning(this.summary.warnings, { ...fault, item, count: 1, file: this.settings.file, line });
    return true;
  }
}
