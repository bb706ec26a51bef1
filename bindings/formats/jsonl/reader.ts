// Reads JSON Lines into blocks.

import { ANY_FRACTION } from "../../columns/write/leaf-values.js";
import { faultsOf } from "../../errors.js";
import { JSON_TYPE, ROW, SCAN } from "../../kernel/columns/parse.js";
import { POINT } from "../../kernel/single/put-number.js";
import { typeNamed } from "../column-finder.js";
import { TYPE_KEY } from "../column-names.js";
import type { CellPlace, RowTarget, TypeRows } from "../rows.js";
import { checkedDigits } from "../text/doubles.js";
import { Grid, type Spelling } from "../text/grid.js";
import { afterLineEnd, LINE_FEED, LineReader, RETURN, type Taken } from "../text/line-reader.js";
import type { TextEncoding } from "../text/text-encoding.js";
import { columnAt, JsonLine } from "./line.js";
import { JsonTree } from "./tree.js";

export class JsonReader extends LineReader {
  private readonly trees: JsonTree[];
  /** The kernel's words for each type, which count its rows. */
  private readonly entries: Int32Array;

  constructor(target: RowTarget, encoding: TextEncoding, hasNotes: boolean) {
    super(target, encoding, "scanJson");
    const { memory, types } = target;
    const spelling: Spelling = {
      mark: POINT,
      mostFraction: () => ANY_FRACTION,
      valueOf: (start, end, { valueKind }) => {
        const text = this.textAt(start, end);
        return valueKind === "number" ? checkedDigits(text) : text;
      },
    };
    this.trees = types.map(({ schema }) => {
      const grid = new Grid(target, spelling);
      return new JsonTree(target, schema, grid, hasNotes ? grid.extraCells() : undefined);
    });
    this.entries = memory.takeWords(JSON_TYPE.words * types.length);
    for (const [type, { name }] of types.entries()) {
      const text = new TextEncoder().encode(JSON.stringify({ [TYPE_KEY]: name }).slice(0, -1));
      const prefix = memory.take(text.length);
      prefix.set(text);
      const root = memory.placeOf(this.trees[type].root.words);
      this.entries.set([memory.placeOf(prefix), prefix.length, root], JSON_TYPE.words * type);
    }
    this.scan[SCAN.entries] = memory.placeOf(this.entries);
    this.scan[SCAN.entryCount] = types.length;
  }

  private rowsOf(type: number): number {
    return this.entries[JSON_TYPE.words * type + JSON_TYPE.rows];
  }

  /** A kernel or a faulty line may have left cells in the row after each type's last. */
  private clearNextRows(): void {
    for (const [type, { grid }] of this.trees.entries()) grid.clear(this.rowsOf(type), this.rowsOf(type) + 1);
  }

  protected takeRow(at: number, limit: number): Taken | undefined {
    const { bytes } = this;
    let end = at;
    while (bytes[end] !== LINE_FEED && bytes[end] !== RETURN) end++;
    const next = afterLineEnd(bytes, end, limit);
    if (next === undefined) return undefined;
    const line = new JsonLine(bytes, at, end, this.scan[SCAN.mirror], (start, stop) => this.textAt(start, stop));
    if (line.isBlank) return { end, next, lines: 1 };
    this.clearNextRows();
    try {
      return { end, next, lines: 1, type: this.readLine(line) };
    } catch (error) {
      return { end, next, lines: 1, fault: faultsOf(error)[0] };
    }
  }

  private readLine(line: JsonLine): number {
    const typeOf = (name?: string): number => typeNamed(name, this.target);
    const type = this.trees.length > 1 ? typeOf(line.typeName()) : 0;
    try {
      typeOf(line.readInto(this.trees[type], this.rowsOf(type)));
    } catch (error) {
      // A line of another type has keys that this one lacks, and its type is the better thing to tell of.
      if (faultsOf(error)[0].code === "UNKNOWN_NAME") typeOf(line.typeName());
      throw error;
    }
    this.entries[JSON_TYPE.words * type + JSON_TYPE.rows]++;
    return type;
  }

  protected rowsByType(total: number): TypeRows[] {
    const rowsByType = this.trees.map((): number[] => []);
    const isMixed = this.trees.length > 1;
    for (let row = 0; isMixed && row < total; row++) rowsByType[this.rowTable[ROW.words * row + ROW.type]].push(row);
    return this.trees.flatMap(({ grid, notes }, type): TypeRows[] => {
      const count = this.rowsOf(type);
      if (count === 0) return [];
      const rows = isMixed ? rowsByType[type] : undefined;
      const columnNumberOf = (place: CellPlace) => this.columnNumberOf(place, rows?.[place.row] ?? place.row);
      return [
        { type, count, placed: grid.placed(count), notes: notes && this.textsOf(notes, count), rows, columnNumberOf },
      ];
    });
  }

  private columnNumberOf({ cell }: CellPlace, row: number): number | undefined {
    const stored = cell?.column.values.stored;
    if (!cell || stored?.kind !== "text") return undefined;
    const start = stored.starts[cell.index];
    const at = start > this.scan[SCAN.end] ? start - this.scan[SCAN.mirror] : start;
    return columnAt(this.bytes, this.rowTable[ROW.words * row + ROW.start], at);
  }

  protected reset(): void {
    for (const [type, { grid }] of this.trees.entries()) {
      grid.clear(0, this.rowsOf(type) + 1);
      this.entries[JSON_TYPE.words * type + JSON_TYPE.rows] = 0;
    }
  }
}
