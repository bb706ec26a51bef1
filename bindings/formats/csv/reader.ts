// Reads the rows of a CSV file into blocks.

import type { LeafPlan } from "../../columns/plan.js";
import { ANY_FRACTION } from "../../columns/write/leaf-values.js";
import { advise, type Diagnostic } from "../../errors.js";
import { CSV_COLUMN_KINDS, SCAN } from "../../kernel/columns/parse.js";
import { displayName } from "../../layout/names.js";
import type { Node } from "../../layout/schema.js";
import { elementNumber } from "../elements.js";
import type { CellPlace, RowTarget, TypeRows } from "../rows.js";
import { type Cells, Grid, isNumber, type Spelling } from "../text/grid.js";
import { LineReader, type Taken } from "../text/line-reader.js";
import type { TextEncoding } from "../text/text-encoding.js";
import type { CsvHead } from "./head.js";
import type { CsvColumn } from "./header.js";
import { plainNumber } from "./numbers.js";
import { type CsvCell, type CsvRow, csvRowAt, isWhole, unescapeCell } from "./row.js";

const COMMA = 0x2c;
const POINT = 0x2e;
const APOSTROPHE = 0x27;
/** = + - @, a tab and a carriage return. */
const FORMULA_STARTS = [0x3d, 0x2b, 0x2d, 0x40, 0x09, 0x0d];
/** A longer fraction might be a group of thousands. */
const UNAMBIGUOUS_FRACTION = 2;
/** A long number as a spreadsheet saves it, and the most bytes of one. */
const ROUNDED_NUMBER = /^-?\d([.,]\d+)?E\+\d\d$/;
const MAX_ROUNDED_BYTES = 24;

function elementOf(column: CsvColumn): number {
  return typeof column === "object" ? column.element : 0;
}

function kindOf(column: CsvColumn): number {
  if (typeof column === "string") return column === "unnamed" ? CSV_COLUMN_KINDS.empty : CSV_COLUMN_KINDS.other;
  return column.leaf.valueKind === "text" ? CSV_COLUMN_KINDS.text : CSV_COLUMN_KINDS.other;
}

export class CsvReader extends LineReader {
  private readonly grid: Grid;
  /** For each column, the cells of its field, of which it has those of one element. */
  private readonly cells: Cells[];
  /** For each item, the number of the column of each element, once a fault has asked. */
  private columnNumbers?: Map<Node, number[]>;

  constructor(
    target: RowTarget,
    encoding: TextEncoding,
    private readonly hasNotes: boolean,
    private readonly head: CsvHead,
  ) {
    super(target, encoding, "scanCsv");
    const { memory, options } = target;
    this.grid = new Grid(target, this.spelling());
    const unused = this.grid.extraCells();
    this.cells = head.columns.map((column) => {
      if (typeof column === "object") return this.grid.cellsOf(column.leaf, column.leaf.node.tables.length);
      return column === "notes" ? this.grid.extraCells() : unused;
    });
    const entries = memory.takeWords(4 * this.cells.length);
    for (const [index, { starts, ends, elements }] of this.cells.entries()) {
      const column = head.columns[index];
      const places = [starts, ends].map((array) => memory.placeOf(array) + 4 * elementOf(column));
      entries.set([...places, 4 * elements, kindOf(column)], 4 * index);
    }
    this.scan[SCAN.entries] = memory.placeOf(entries);
    this.scan[SCAN.entryCount] = this.cells.length;
    this.scan[SCAN.delimiter] = head.delimiter;
    this.scan[SCAN.skipsSpaces] = Number(head.skipsSpaces);
    this.scan[SCAN.hasBackslashes] = Number(head.hasBackslashes);
    this.scan[SCAN.dropsGuard] = Number(options.formulaGuard !== false);
  }

  private spelling(): Spelling {
    const style = { mark: this.head.decimalMark, isCommaDelimited: this.head.delimiter === COMMA };
    const targetOf = ({ scale, valueKind, storage }: LeafPlan) => ({
      scale,
      isFloat: valueKind === "float",
      isEdited: storage.descriptor.type === "numeric-edited",
    });
    return {
      mark: style.mark === "comma" ? COMMA : POINT,
      mostFraction: () => (style.mark || style.isCommaDelimited ? ANY_FRACTION : UNAMBIGUOUS_FRACTION),
      valueOf: (start, end, leaf) => {
        const text = this.textAt(start, end);
        return isNumber(leaf) ? plainNumber(text, style, targetOf(leaf)) : text;
      },
    };
  }

  protected takeRow(at: number, end: number): Taken | undefined {
    const row = this.rowAt(at, end);
    if (!row || this.isPassedOver(row)) return row;
    const fault = this.faultOf(row);
    if (fault) return { ...row, fault };
    for (const [index, cell] of row.cells.entries()) {
      this.putCell(cell, row, index);
      this.warnOfRounding(cell, this.head.columns[index]);
    }
    return { ...row, type: this.head.type };
  }

  /** A file's first escape by a backslash may come after the rows that were looked at for one. */
  private rowAt(at: number, end: number): CsvRow | undefined {
    const { bytes, head } = this;
    const { length } = head.columns;
    const row = csvRowAt(bytes, at, end, head, length);
    if (isWhole(row, length) || !(row || this.isLastWindow)) return row;
    const escaped = csvRowAt(bytes, at, end, { ...head, hasBackslashes: true }, length);
    return isWhole(escaped, length) && escaped?.lines === 1 ? escaped : row;
  }

  /** A row of empty cells is how a spreadsheet saves a blank row, but also how a record of nulls is written. */
  private isPassedOver({ cells, cellCount, brokenColumn }: CsvRow): boolean {
    const isBlankCell = ({ start, end }: CsvCell): boolean => start === end;
    const hasAllCells = cellCount === this.cells.length;
    const isSpaces = ({ start, end }: CsvCell): boolean =>
      this.bytes.subarray(start, end).every((byte) => byte === 0x20 || byte === 9);
    if (brokenColumn || cells.length > this.cells.length || !cells.every(hasAllCells ? isBlankCell : isSpaces))
      return false;
    if (!hasAllCells) return true;
    const { options, warn } = this.target;
    const isEmptyLine = cellCount === 1 && !cells[0].isQuoted;
    if (options.keepBlankRows || (this.hasNotes && !isEmptyLine) || cells.some(({ isQuoted }) => isQuoted))
      return false;
    const wording = advise`a row of empty cells was passed over; give ${{ keepBlankRows: true }} to make a record of it`;
    warn({ code: "NO_DATA", ...wording, count: 1 });
    return true;
  }

  private faultOf({ cells, cellCount, brokenColumn }: CsvRow): Diagnostic | undefined {
    if (brokenColumn) {
      const message = "the cell goes on after its closing quote; a quote within quotes is written twice";
      return { code: "SYNTAX", message, column: brokenColumn };
    }
    const expected = this.cells.length;
    if (cellCount !== expected) {
      const hint = cellCount > expected ? "; a cell that holds the delimiter needs quotes" : "";
      const message = `the row has ${cellCount} ${cellCount === 1 ? "cell" : "cells"}, but the header has ${expected}${hint}`;
      return { code: "SYNTAX", message, column: Math.min(cellCount, expected) + 1 };
    }
    const stray = cells.findIndex(({ start, end }, index) => this.head.columns[index] === "unnamed" && end > start);
    if (stray < 0) return undefined;
    const wording = advise`the cell is in a column with no name; give ${{ ignoreColumns: [""] }} to pass over it`;
    return { code: "UNKNOWN_NAME", ...wording, column: stray + 1 };
  }

  private warnOfRounding({ start, end }: CsvCell, column: CsvColumn): void {
    const { bytes, target } = this;
    if (bytes[end - 3] !== 0x2b || end - start > MAX_ROUNDED_BYTES || typeof column === "string") return;
    if (column.leaf.valueKind !== "text" || !ROUNDED_NUMBER.test(String.fromCharCode(...bytes.subarray(start, end))))
      return;
    const message = "text such as 1.23457E+15 was stored as it is, but may be digits that a spreadsheet has rounded";
    const item = displayName(target.types[this.head.type].schema, column.leaf.node);
    target.warn({ code: "INVALID_VALUE", message, item, line: this.line, count: 1 });
  }

  private putCell(cell: CsvCell, { syntax }: CsvRow, column: number): void {
    const { starts, ends, elements } = this.cells[column];
    const { bytes, scan } = this;
    const index = scan[SCAN.rows] * elements + elementOf(this.head.columns[column]);
    let { start, end } = cell;
    if (cell.hasEscapes) {
      start += scan[SCAN.mirror];
      end = unescapeCell(bytes, cell, syntax, bytes, start);
    }
    let first = start;
    while (first < end && bytes[first] === APOSTROPHE) first++;
    if (first > start && first < end && scan[SCAN.dropsGuard] && FORMULA_STARTS.includes(bytes[first])) start++;
    starts[index] = start === end && !cell.isQuoted ? -1 : start;
    ends[index] = end;
  }

  protected rowsByType(count: number): TypeRows[] {
    const noteCells = this.cells[this.head.columns.indexOf("notes")];
    const notes = noteCells && this.textsOf(noteCells, count);
    const columnNumberOf = (place: CellPlace) => this.columnNumberOf(place);
    return [{ type: this.head.type, count, placed: this.grid.placed(count), notes, columnNumberOf }];
  }

  private columnNumberOf({ node, subscripts }: CellPlace): number | undefined {
    if (!this.columnNumbers) {
      this.columnNumbers = new Map();
      for (const [index, column] of this.head.columns.entries()) {
        if (typeof column === "string") continue;
        const numbers = this.columnNumbers.get(column.leaf.node) ?? [];
        numbers[column.element] = index + 1;
        this.columnNumbers.set(column.leaf.node, numbers);
      }
    }
    const isElement = subscripts.length === node.tables.length;
    return isElement ? this.columnNumbers.get(node)?.[elementNumber(node, subscripts).number] : undefined;
  }

  /** Every row sets the same cells. */
  protected reset(): void {}
}
