// What the readers of CSV and of JSON Lines share: a window on the text, and the turns that kernel and reader take.

import { codePage } from "../../encoding/code-page.js";
import { type Diagnostic, fail } from "../../errors.js";
import { ROW, SCAN } from "../../kernel/columns/parse.js";
import { stringOfUtf8 } from "../../kernel/single/put-text.js";
import { scanner } from "../../kernel/wasm/columns/parse.js";
import type { Encoder, Part } from "../../operations/encode/encoder.js";
import type { Origin } from "../../operations/encode/judge.js";
import { optionName } from "../../operations/encode/options.js";
import type { ChunkReader } from "../chunks.js";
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
  private readonly runKernel: () => void;

  constructor(
    protected readonly encoder: Encoder,
    private readonly encoding: TextEncoding,
    kernel: "scanCsv" | "scanJson",
  ) {
    const { space, capacity } = encoder;
    const mirror = MAX_ROW_BYTES + SLACK_BYTES;
    this.bytes = space.bytes;
    this.windowStart = space.placeOf(space.take(2 * mirror));
    this.rowTable = space.takeWords(ROW.words * capacity);
    this.scan = space.takeWords(SCAN.words);
    this.scan[SCAN.capacity] = capacity;
    this.scan[SCAN.rowTable] = space.placeOf(this.rowTable);
    this.scan[SCAN.mirror] = mirror;
    this.runKernel = scanner(kernel, space.bytes, this.scan);
  }

  /** Takes the row at `at`, which no kernel would. Nothing if it does not end before `end`. */
  protected abstract takeRow(at: number, end: number): Taken | undefined;

  protected abstract partsOf(rows: number): Part[];

  /** Forgets the cells of a block that has been put. */
  protected abstract reset(): void;

  /** Reads UTF-8 that starts with a row, on the line given. */
  async read(input: ChunkReader, line: number): Promise<void> {
    const { scan } = this;
    this.firstLine = line;
    scan[SCAN.line] = 0;
    scan[SCAN.at] = this.windowStart;
    scan[SCAN.end] = this.windowStart;
    for (let hasMore = true; hasMore; ) {
      hasMore = await this.refill(input);
      for (let goesOn = true; goesOn; ) goesOn = await this.readBlock();
    }
    if (scan[SCAN.at] < scan[SCAN.end]) this.stop("SYNTAX", "a quote opens a cell and none closes it");
  }

  /** The line that the scan counts from, which keeps its count within 32 bits. */
  private firstLine = 1;

  private stop(code: Diagnostic["code"], message: string): never {
    return fail(code, message, { file: this.encoder.settings.file, line: this.firstLine + this.scan[SCAN.line] });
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

  /** Puts one block, which a faulty row ends. Returns false once the window has no whole row left. */
  private async readBlock(): Promise<boolean> {
    const { scan, encoder } = this;
    for (this.runKernel(); scan[SCAN.rows] < encoder.capacity; this.runKernel()) {
      const [start, line] = [scan[SCAN.at], scan[SCAN.line]];
      const taken = start < scan[SCAN.end] ? this.takeRow(start, scan[SCAN.end]) : undefined;
      if (!taken) break;
      scan[SCAN.at] = taken.next;
      scan[SCAN.line] += taken.lines;
      if (taken.fault) {
        await this.putBlock();
        await encoder.refuse(this.originAt(start, taken.end, line), taken.fault);
        return true;
      }
      if (taken.type === undefined) encoder.summary.blank++;
      else this.rowTable.set([start, taken.end, line, taken.type], ROW.words * scan[SCAN.rows]++);
    }
    const isFull = scan[SCAN.rows] === encoder.capacity;
    await this.putBlock();
    return isFull;
  }

  private async putBlock(): Promise<void> {
    const { scan, rowTable } = this;
    const count = scan[SCAN.rows];
    const originOf = (row: number): Origin => {
      const at = ROW.words * row;
      return this.originAt(rowTable[at + ROW.start], rowTable[at + ROW.end], rowTable[at + ROW.line]);
    };
    if (count > 0) await this.encoder.put({ count, parts: this.partsOf(count), originOf });
    this.reset();
    scan[SCAN.rows] = 0;
  }

  private originAt(start: number, end: number, line: number): Origin {
    return { line: this.firstLine + line, text: () => new TextDecoder().decode(this.bytes.slice(start, end)) };
  }

  protected textAt(start: number, end: number): string {
    const text = stringOfUtf8(this.bytes, start, end);
    if (text !== undefined) return text;
    const { settings, warn } = this.encoder;
    const { name, isUndecided } = this.encoding;
    if (!isUndecided) {
      const encoding = name === "utf-8" ? "UTF-8" : `code page ${name}`;
      fail("SOURCE_ENCODING", `the text is not valid in ${encoding}; give ${optionName(settings, "inputEncoding")}`);
    }
    warn(westernWarning(settings));
    return codePage(WESTERN).decode(this.bytes.subarray(start, end));
  }

  protected textsOf({ starts, ends }: Cells, rows: number): (string | null)[] {
    return Array.from({ length: rows }, (_, row) => (starts[row] < 0 ? null : this.textAt(starts[row], ends[row])));
  }
}
