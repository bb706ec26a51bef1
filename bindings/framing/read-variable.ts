// Reads the records of any format but the fixed one: a cutter finds them, and a kernel copies them into slots.

import { advise, type Diagnostic } from "../errors.js";
import { NO_BYTES } from "./byte-queue.js";
import { sampleOf } from "./checks/sample.js";
import { FrameMaker } from "./frame-maker.js";
import { defaultMark } from "./frame-writer.js";
import { ANY_MARK, type Frame, type UsualFraming } from "./frames.js";
import { TextPadder } from "./pad-text.js";
import { type Bounds, checkRangeEnd, type Reading, refuseFraming } from "./reading.js";
import { Slots } from "./slots.js";
import { Window } from "./window.js";

function usualFraming({ input, context }: Reading, { cutter }: Bounds): UsualFraming {
  const { records } = sampleOf(context, input.head, input.isHeadWhole);
  const isLines = context.format.recfm === "lines";
  const marks = records.map(({ mark }) => mark).filter((mark) => mark !== ANY_MARK && (mark !== 0 || !isLines));
  const mark = marks.sort((left, right) => left - right)[marks.length >> 1] ?? defaultMark(context);
  const isMixed = marks.some((other) => other !== mark);
  const isPadded = isLines && records.some(({ bytes }) => bytes.at(-1) === context.space);
  return {
    mark,
    isMixed,
    ...(isPadded && { isPadded }),
    isWide: cutter.isWide,
    isIndexed: cutter.isIndexed,
  };
}

class VariableReader {
  private readonly slots: Slots;
  private readonly window: Window;
  private readonly maker: FrameMaker;
  private readonly padder: TextPadder | undefined;
  private readonly isLines: boolean;
  private usual: UsualFraming | undefined;
  private toSkip: number;
  private toRead: number;
  /** The cutter has found a record for which the slots had no room. */
  private isHolding = false;
  private fault: unknown;

  constructor(
    private readonly reading: Reading,
    private readonly bounds: Bounds,
  ) {
    const { input, context, options } = reading;
    this.slots = new Slots(context, options);
    this.window = new Window(this.slots.window, input, bounds.cutter, bounds.start);
    this.maker = new FrameMaker(reading, bounds);
    this.isLines = options.recfm === "lines";
    this.padder = options.padText && !this.isLines ? new TextPadder(context.schema, options.types) : undefined;
    this.toSkip = options.skip ?? 0;
    this.toRead = options.limit ?? Number.POSITIVE_INFINITY;
  }

  /** Fills slots until they are full, the window is used up or enough records have been read. */
  private gather(): void {
    const { slots } = this;
    const { cutter } = this.bounds;
    for (; this.toSkip > 0; this.toSkip--) {
      if (!cutter.next()) return;
      cutter.clear();
    }
    const before = slots.count;
    const end = Math.min(before + this.toRead, slots.sizes.length + 1);
    let isFound = this.isHolding || (slots.count < end && cutter.next());
    while (isFound && slots.add(cutter)) {
      if (slots.count >= slots.plainFrom) slots.addPlain(cutter, end);
      isFound = slots.count < end && cutter.next();
    }
    this.isHolding = isFound;
    this.toRead -= slots.count - before;
    slots.settle();
  }

  /** False once the data or the limit is used up. */
  private async fill(): Promise<boolean> {
    const { window, slots, reading } = this;
    try {
      for (; ; await window.advance()) {
        if (window.isLast) checkRangeEnd(reading, this.bounds);
        this.gather();
        if (this.isHolding) return true;
        if (window.isLast || this.toRead === 0) return false;
        if (reading.input.isEager && slots.count >= slots.capacity) return true;
      }
    } catch (error) {
      // The records before a fault come first, so that the first error does not depend on where batches end.
      // A fault in the head is another matter: it suggests that none of them is a record.
      if (slots.count === 0 || this.bounds.cutter.offset < reading.input.head.length) refuseFraming(reading, error);
      slots.settle();
      this.fault = error;
      return true;
    }
  }

  private warnings(): Diagnostic[] {
    const { overlong, blanks } = this.slots;
    const found = this.bounds.cutter.warnings.splice(0);
    const code = "RECORD_FORMAT";
    if (overlong > 0) found.push({ code, message: "the record is longer than the layout", count: overlong });
    if (blanks.length > 0 && !this.reading.options.blankLines) {
      const cure = advise`${{ blankLines: "skip" }} passes over such lines`;
      found.push({
        code,
        ...advise`the line is blank, and is read as a record of spaces; ${cure}`,
        count: blanks.length,
      });
    }
    return found;
  }

  private frame(trailer?: Uint8Array): Frame {
    const { kernel, stride, count, marks, blocks, oddities, blanks } = this.slots;
    const { context, options } = this.reading;
    const sizes = this.slots.sizes.subarray(0, count);
    const slots = { kernel, bytes: this.slots.bytes.subarray(0, count * stride), stride, count };
    // A short line stands for one that is padded with spaces, as COBOL reads it.
    const held = this.isLines ? undefined : sizes;
    const lengths = this.padder?.lengthsOf({ ...slots, schema: context.schema, lengths: sizes }) ?? held;
    this.usual ??= usualFraming(this.reading, this.bounds);
    const frame = this.maker.frame(
      { ...slots, lengths },
      {
        sizes,
        marks: marks.subarray(0, count),
        blocks: blocks.subarray(0, count),
        oddities,
        blanks: options.blankLines ? undefined : blanks,
        canGrow: lengths !== sizes,
        usual: this.usual,
        trailer,
      },
    );
    frame.batch.warnings.push(...this.warnings());
    return frame;
  }

  async *frames(): AsyncGenerator<Frame> {
    const { input } = this.reading;
    const { cutter, start, end } = this.bounds;
    await input.select(start, end);
    while (await this.fill()) {
      yield this.frame();
      this.maker.release();
      this.slots.clear();
      if (this.fault) refuseFraming(this.reading, this.fault);
    }
    yield this.frame(await this.maker.trailer(this.toRead > 0 ? cutter.passed.take() : NO_BYTES));
    this.maker.release();
  }
}

export function readVariable(reading: Reading, bounds: Bounds): AsyncGenerator<Frame> {
  return new VariableReader(reading, bounds).frames();
}
