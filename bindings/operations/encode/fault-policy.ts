// Decides what becomes of a row with a fault: the run stops, the value is cut or dropped, or the row is rejected.

import { advise, type Diagnostic, type ErrorCode, FigurativeError, type Warn, type Wording } from "../../errors.js";
import type { RowBlock, RowPlace } from "../../formats/rows.js";
import { displayName } from "../../layout/names.js";
import type { Schema } from "../../layout/schema.js";
import type { CellFault } from "./cells.js";
import type { EncodingOptions, RejectedRow, RowCounts } from "./options.js";
import type { EncodedBatch } from "./record-builder.js";

interface Finding {
  /** In the block. */
  readonly row: number;
  readonly column?: number;
  readonly schema: Schema;
  readonly cell: CellFault;
}

const CUTTABLE: readonly ErrorCode[] = ["TRUNCATED", "UNMAPPABLE_CHARACTER"];

function findingsOf({ byType }: RowBlock, built: readonly EncodedBatch[]): Finding[] {
  const findings = built.flatMap(({ faults, spread }, index) => {
    const { rows, columnNumberOf } = byType[index];
    return faults.map((cell) => ({
      row: rows?.[cell.row] ?? cell.row,
      column: columnNumberOf?.(cell),
      schema: spread.schema,
      cell,
    }));
  });
  const rank = ({ column, cell }: Finding): number => (cell.cell ? (column ?? 0) : Number.MAX_SAFE_INTEGER);
  return findings.sort((left, right) => left.row - right.row || rank(left) - rank(right));
}

export class FaultPolicy {
  /** Those that nobody has taken yet. */
  readonly rejects: RejectedRow[] = [];

  constructor(
    private readonly onInvalid: EncodingOptions["onInvalid"],
    private readonly counts: RowCounts,
    private readonly warn: Warn,
  ) {}

  /** Returns the rows to leave out. Throws for the first fault that the options do not let pass. */
  apply(block: RowBlock, built: readonly EncodedBatch[]): Set<number> {
    const rejected = new Set<number>();
    for (const { row, column, schema, cell } of findingsOf(block, built)) {
      if (rejected.has(row) || this.letsPass(cell, displayName(schema, cell.node), block.placeOf(row))) continue;
      const item = displayName(schema, cell.node, cell.subscripts);
      this.refuseRow(block.placeOf(row), { ...cell.fault, item, column }, cell);
      rejected.add(row);
    }
    return rejected;
  }

  refuseRow(place: RowPlace, fault: Diagnostic, cell?: CellFault): void {
    const { line, row } = place;
    const { item: field, column, message: cause } = fault;
    if (this.onInvalid !== "reject") {
      const wording = advise`${fault}${row === undefined ? "" : ` (row ${row})`}${this.adviceOn(fault, cell)}`;
      throw new FigurativeError([{ ...fault, ...wording, line }]);
    }
    this.rejects.push({ line, column, row, field, cause, value: cell?.value, text: place.text() });
    this.counts.rejected++;
  }

  /** Nothing for a message that already names its cure. */
  private adviceOn({ code, advice }: Diagnostic & Wording, cell?: CellFault): Wording | string {
    if (advice) return "";
    const canCut = cell && CUTTABLE.includes(code) && this.onInvalid !== "cut";
    const ways = [...(canCut ? ["cut"] : []), ...(cell?.cell ? ["null"] : []), "reject"].map((onInvalid) => ({
      onInvalid,
    }));
    const others = ["", " or reject", ", null or reject"][ways.length - 1];
    return { message: advise`; to go on, give ${ways[0]}${others}`.message, advice: ways };
  }

  private letsPass({ isCut, cell }: CellFault, item: string, { line }: RowPlace): boolean {
    const isDropped = cell !== undefined && this.onInvalid === "null";
    if (!isCut && !isDropped) return false;
    this.counts[isCut ? "cut" : "invalid"]++;
    const fault: Diagnostic = isCut
      ? { code: "TRUNCATED", message: "a value was cut to fit the field" }
      : { code: "INVALID_VALUE", message: "a value that the field cannot hold was taken as a null" };
    this.warn({ ...fault, item, count: 1, line });
    return true;
  }
}
