// Reads the rows of a CSV file into blocks.

import type { LeafPlan } from "../../columns/plan.js";
import { ANY_FRACTION } from "../../columns/write/leaf-values.js";
import type { Diagnostic } from "../../errors.js";
import { SCAN } from "../../kernel/columns/parse.js";
import type { Encoder, Part } from "../../operations/encode/encoder.js";
import { optionName } from "../../operations/encode/options.js";
import type { CellFault } from "../../operations/encode/record-builder.js";
import { isNumber } from "../../operations/encode/spelling.js";
import { type Cells, elementNumber, Grid, type Spelling } from "../text/grid.js";
import { LineReader, type Taken } from "../text/line-reader.js";
import type { TextEncoding } from "../text/text-encoding.js";
import type { CsvHead } from "./head.js";
import type { CsvColumn, CsvNames } from "./header.js";
import { plainNumber } from "./numbers.js";
import { type CsvCell, type CsvRow, csvRowAt, undouble } from "./row.js";

const COMMA = 0x2c;
const POINT = 0x2e;
const APOSTROPHE = 0x27;
/** = + - @, a tab and a carriage return. */
const FORMULA_STARTS = [0x3d, 0x2b, 0x2d, 0x40, 0x09, 0x0d];
/** A longer fraction might be a group of thousands. */
const UNAMBIGUOUS_FRACTION = 2;

/** A column's cells are those of one element. */
interface Slot extends Cells {
  readonly element: number;
}

export class CsvReader extends LineReader {
  private readonly grid: Grid;
  private readonly columns: CsvColumn[];
  private readonly slots: Slot[];
  private readonly columnNumbers = new Map<unknown, Map<string, number>>();

  constructor(
    encoder: Encoder,
    encoding: TextEncoding,
    private readonly head: CsvHead,
    names: CsvNames,
    private readonly type: number,
  ) {
    super(encoder, encoding, "scanCsv");
    const { space, settings } = encoder;
    this.grid = new Grid(encoder, this.spelling());
    this.columns = names.columnsOf(head.names, head.headerLine);
    const unused = this.grid.extraCells();
    this.slots = this.columns.map((column, index) => this.slotOf(column, index, unused));
    const entries = space.takeWords(4 * this.slots.length);
    for (const [index, { starts, ends, element, elements }] of this.slots.entries()) {
      const places = [starts, ends].map((array) => space.placeOf(array) + 4 * element);
      entries.set([...places, 4 * elements, Number(this.columns[index] === "unnamed")], 4 * index);
    }
    this.scan[SCAN.entries] = space.placeOf(entries);
    this.scan[SCAN.entryCount] = this.slots.length;
    this.scan[SCAN.delimiter] = head.delimiter;
    this.scan[SCAN.skipsSpaces] = Number(head.skipsSpaces);
    this.scan[SCAN.dropsGuard] = Number(settings.formulaGuard !== false);
  }

  private slotOf(column: CsvColumn, index: number, unused: Cells): Slot {
    if (typeof column === "string") return { ...(column === "notes" ? this.grid.extraCells() : unused), element: 0 };
    const { leaf, subscripts } = column;
    const numbers = this.columnNumbers.get(leaf.node) ?? new Map<string, number>();
    this.columnNumbers.set(leaf.node, numbers.set(subscripts.join(), index + 1));
    const { starts, ends, elements } = this.grid.cellsOf(leaf, subscripts.length);
    return { starts, ends, elements, element: elementNumber(leaf.node, subscripts).number };
  }

  private spelling(): Spelling {
    const style = { mark: this.head.decimalMark, isCommaDelimited: this.head.delimiter === COMMA };
    const targetOf = ({ scale, valueKind }: LeafPlan) => ({ scale, isFloat: valueKind === "float" });
    return {
      mark: style.mark === "comma" ? COMMA : POINT,
      mostFraction: () => (style.mark || style.isCommaDelimited ? ANY_FRACTION : UNAMBIGUOUS_FRACTION),
      valueOf: (start, end, leaf) => {
        const text = this.textAt(start, end);
        return isNumber(leaf) ? plainNumber(text, style, targetOf(leaf), this.encoder.settings) : text;
      },
    };
  }

  protected takeRow(at: number, end: number): Taken | undefined {
    const row = csvRowAt(this.bytes, at, end, this.head);
    if (!row || this.isPassedOver(row)) return row;
    const fault = this.faultOf(row);
    if (fault) return { ...row, fault };
    for (const [index, cell] of row.cells.entries()) this.putCell(cell, this.slots[index]);
    return { ...row, type: this.type };
  }

  /** A row of empty cells is how a spreadsheet saves a blank row, but also how a record of nulls is written. */
  private isPassedOver({ cells, brokenColumn }: CsvRow): boolean {
    const isBlankCell = ({ start, end }: CsvCell): boolean => start === end;
    const isWhole = cells.length === this.slots.length;
    const isSpaces = ({ start, end }: CsvCell): boolean =>
      this.bytes.subarray(start, end).every((byte) => byte === 0x20 || byte === 9);
    if (brokenColumn || !cells.every(isWhole ? isBlankCell : isSpaces)) return false;
    if (!isWhole) return true;
    const { settings, warn, isLossless } = this.encoder;
    const isEmptyLine = cells.length === 1 && !cells[0].isQuoted;
    if (settings.keepBlankRows || (isLossless && !isEmptyLine) || cells.some(({ isQuoted }) => isQuoted)) return false;
    const message = `a row of empty cells was passed over; give ${optionName(settings, "keepBlankRows")} to make a record of it`;
    warn({ code: "NO_DATA", message, file: settings.file, count: 1 });
    return true;
  }

  private faultOf({ cells, brokenColumn }: CsvRow): Diagnostic | undefined {
    if (brokenColumn) {
      const message = "the cell goes on after its closing quote; a quote within quotes is written twice";
      return { code: "SYNTAX", message, column: brokenColumn };
    }
    const expected = this.slots.length;
    if (cells.length !== expected) {
      const hint = cells.length > expected ? "; a cell that holds the delimiter needs quotes" : "";
      const message = `the row has ${cells.length} ${cells.length === 1 ? "cell" : "cells"}, but the header has ${expected}${hint}`;
      return { code: "SYNTAX", message, column: Math.min(cells.length, expected) + 1 };
    }
    const stray = cells.findIndex(({ start, end }, index) => this.columns[index] === "unnamed" && end > start);
    if (stray < 0) return undefined;
    const advice = `give ${optionName(this.encoder.settings, "ignoreColumns")} "" to pass over it`;
    return { code: "UNKNOWN_NAME", message: `the cell is in a column with no name; ${advice}`, column: stray + 1 };
  }

  private putCell(cell: CsvCell, { starts, ends, element, elements }: Slot): void {
    const { bytes, scan } = this;
    const index = scan[SCAN.rows] * elements + element;
    let { start, end } = cell;
    if (cell.hasPairs) {
      start += scan[SCAN.mirror];
      end = undouble(bytes, cell, start);
    }
    let first = start;
    while (first < end && bytes[first] === APOSTROPHE) first++;
    if (first > start && first < end && scan[SCAN.dropsGuard] && FORMULA_STARTS.includes(bytes[first])) start++;
    starts[index] = start === end && !cell.isQuoted ? -1 : start;
    ends[index] = end;
  }

  protected partsOf(count: number): Part[] {
    const notesSlot = this.slots[this.columns.indexOf("notes")];
    const notes = notesSlot && this.textsOf(notesSlot, count);
    const columnOf = ({ node, subscripts }: CellFault) => this.columnNumbers.get(node)?.get(subscripts.join());
    return [{ type: this.type, count, placed: this.grid.placed(count), notes, columnOf }];
  }

  /** Every row sets the same cells. */
  protected reset(): void {}
}
