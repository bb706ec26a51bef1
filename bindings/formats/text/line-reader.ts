// What the readers of CSV and of JSON Lines share: a window on the text, and the turns that kernel and reader take.

import { codePage } from "../../encoding/code-page.js";
import { advise, type Diagnostic, fail } from "../../errors.js";
import { kernelsFor } from "../../kernel/backend.js";
import { PARSE_KERNELS, ROW, SCAN } from "../../kernel/columns/parse.js";
import { stringOfUtf8 } from "../../kernel/single/put-text.js";
import type { ChunkReader } from "../chunks.js";
import type { RowBlock, RowPlace, RowTarget, TypeRows } from "../rows.js";
import type { Cells } from "./grid.js";
import { type TextEncoding, WESTERN, westernWarning } from "./text-encoding.js";

export const MAX_ROW_BYTES = 16 * 1024 * 1024;
const WINDOW_BYTES = 1024 * 1024;
/** A block ends with the window, and costs a call for each column, so the window grows to hold this many lines. */
const WINDOW_LINES = 256;
/** For a last line end, the kernels' sentinel, and what they read past it. */
const SLACK_BYTES = 256;

export const LINE_FEED = 0x0a;
export const RETURN = 0x0d;
/** MS-DOS's mark for the end of a file. */
const SUBSTITUTE = 0x1a;

/** A row that the reader took by itself. It ends at `end`, and the next starts `lines` further on, at `next`. */
export interface Taken {
  readonly end: number;
  readonly next: number;
  readonly lines: number;
  /** Its cells are in the grid of this type. With no type and no fault, it is blank. */
  readonly type?: number;
  readonly fault?: Diagnostic;
}

/** Where the line after a line end starts. Nothing if that end may not all have come yet. */
export function afterLineEnd(bytes: Uint8Array, at: number, end: number): number | undefined {
  const last = bytes[at] === RETURN && bytes[at + 1] === LINE_FEED ? at + 1 : at;
  return last < end ? last + 1 : undefined;
}

export abstract class LineReader {
  protected readonly bytes: Uint8Array;
  protected readonly scan: Int32Array;
  protected readonly rowTable: Int32Array;
  private readonly windowStart: number;
  private readonly runKernel?: () => void;
  /** The line that the scan counts from, which keeps its count within 32 bits. */
  private firstLine = 1;
  /** The window reaches the end of the input. */
  protected isLastWindow = false;

  constructor(
    protected readonly target: RowTarget,
    private readonly encoding: TextEncoding,
    kernel: "scanCsv" | "scanJson",
  ) {
    const { memory, capacity } = target;
    const mirror = MAX_ROW_BYTES + SLACK_BYTES;
    this.bytes = memory.bytes;
    this.windowStart = memory.placeOf(memory.take(2 * mirror));
    this.rowTable = memory.takeWords(ROW.words * capacity);
    this.scan = memory.takeWords(SCAN.words);
    this.scan[SCAN.capacity] = capacity;
    this.scan[SCAN.rowTable] = memory.placeOf(this.rowTable);
    this.scan[SCAN.mirror] = mirror;
    this.runKernel = kernelsFor(PARSE_KERNELS, memory.kernel.backend).scanner(kernel, memory.bytes, this.scan);
  }

  /** Takes the row at `at`, which no kernel would. Nothing if it does not end before `end`. */
  protected abstract takeRow(at: number, end: number): Taken | undefined;

  protected abstract rowsByType(count: number): TypeRows[];

  /** Forgets the cells of a block that has been used. */
  protected abstract reset(): void;

  /** Reads UTF-8 that starts with a row, on the line given. */
  async *blocks(input: ChunkReader, line: number): AsyncGenerator<RowBlock> {
    const { scan } = this;
    this.firstLine = line;
    scan[SCAN.line] = 0;
    scan[SCAN.at] = this.windowStart;
    scan[SCAN.end] = this.windowStart;
    do {
      this.isLastWindow = !(await this.refill(input));
      for (let goesOn = true; goesOn; ) {
        this.reset();
        scan[SCAN.rows] = 0;
        const block = this.nextBlock();
        goesOn = block.count === this.target.capacity || block.broken !== undefined;
        yield block;
      }
    } while (!this.isLastWindow);
    if (scan[SCAN.at] < scan[SCAN.end]) this.stop("SYNTAX", "a quote opens a cell and none closes it");
  }

  /** That of the row which is next. */
  protected get line(): number {
    return this.firstLine + this.scan[SCAN.line];
  }

  private stop(code: Diagnostic["code"], message: string): never {
    return fail(code, message, { line: this.line });
  }

  /** A row that is longer than the window doubles it, so that it is not read anew too often. */
  private async refill(input: ChunkReader): Promise<boolean> {
    const { bytes, scan, windowStart } = this;
    const kept = scan[SCAN.end] - scan[SCAN.at];
    if (kept >= MAX_ROW_BYTES) {
      this.stop("LIMIT_EXCEEDED", `the row is longer than ${MAX_ROW_BYTES / 2 ** 20} MiB; is a quote left open?`);
    }
    const lineBytes = Math.ceil((scan[SCAN.at] - windowStart) / Math.max(1, scan[SCAN.line]));
    const wanted = Math.max(WINDOW_BYTES, 2 * kept, WINDOW_LINES * lineBytes);
    this.firstLine += scan[SCAN.line];
    scan[SCAN.line] = 0;
    bytes.copyWithin(windowStart, scan[SCAN.at], scan[SCAN.end]);
    const room = bytes.subarray(windowStart + kept, windowStart + Math.min(MAX_ROW_BYTES, wanted));
    const size = await input.readInto(room);
    let end = windowStart + kept + size;
    if (size < room.length && end > windowStart) {
      const isOwnLine = end - 1 === windowStart || bytes[end - 2] === LINE_FEED || bytes[end - 2] === RETURN;
      if (bytes[end - 1] === SUBSTITUTE && isOwnLine) end--;
      if (end > windowStart && bytes[end - 1] !== LINE_FEED) bytes[end++] = LINE_FEED;
    }
    bytes[end] = LINE_FEED;
    scan[SCAN.at] = windowStart;
    scan[SCAN.end] = end;
    return size === room.length;
  }

  /** It ends when it is full, at a row that cannot be taken apart, or with the last whole row of the window. */
  private nextBlock(): RowBlock {
    const { scan, rowTable } = this;
    let blank = 0;
    let broken: RowBlock["broken"];
    while (!broken) {
      this.runKernel?.();
      const [start, line] = [scan[SCAN.at], scan[SCAN.line]];
      const hasRoom = scan[SCAN.rows] < this.target.capacity && start < scan[SCAN.end];
      const taken = hasRoom ? this.takeRow(start, scan[SCAN.end]) : undefined;
      if (!taken) break;
      scan[SCAN.at] = taken.next;
      scan[SCAN.line] += taken.lines;
      if (taken.fault) broken = { place: this.placeAt(start, taken.end, line), fault: taken.fault };
      else if (taken.type === undefined) blank++;
      else rowTable.set([start, taken.end, line, taken.type], ROW.words * scan[SCAN.rows]++);
    }
    const count = scan[SCAN.rows];
    const placeOf = (row: number): RowPlace => {
      const at = ROW.words * row;
      return this.placeAt(rowTable[at + ROW.start], rowTable[at + ROW.end], rowTable[at + ROW.line]);
    };
    return { count, byType: count > 0 ? this.rowsByType(count) : [], placeOf, blank, broken };
  }

  private placeAt(start: number, end: number, line: number): RowPlace {
    return { line: this.firstLine + line, text: () => new TextDecoder().decode(this.bytes.slice(start, end)) };
  }

  protected textAt(start: number, end: number): string {
    const text = stringOfUtf8(this.bytes, start, end);
    if (text !== undefined) return text;
    const { name, isUndecided } = this.encoding;
    if (!isUndecided) {
      const encoding = name === "utf-8" ? "UTF-8" : `code page ${name}`;
      fail("SOURCE_ENCODING", advise`the text is not valid in ${encoding}; give ${{ inputEncoding: null }}`);
    }
    this.target.warn(westernWarning());
    return codePage(WESTERN).decode(this.bytes.subarray(start, end));
  }

  protected textsOf({ starts, ends }: Cells, rows: number): (string | null)[] {
    return Array.from({ length: rows }, (_, row) => (starts[row] < 0 ? null : this.textAt(starts[row], ends[row])));
  }
}
