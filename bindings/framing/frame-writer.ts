// Writes frames in a record format, with the framing that they bring and the format's default for the rest.

import { FigurativeError, fail, faultsOf } from "../errors.js";
import { hasBit } from "../kernel/operands.js";
import type { Schema } from "../layout/schema.js";
import { stateOf } from "./batch-views.js";
import type { Frame } from "./frames.js";
import type { Output } from "./output.js";
import { Packer } from "./packer.js";
import { formatIn } from "./recfm/index.js";
import { defaultLineEnd } from "./recfm/line-joiner.js";
import { type Context, contextOf, type Joiner } from "./recfm/recfm.js";
import { checkCombination, kindOf } from "./record-format.js";
import { defaultSizes, grownSizes } from "./record-sizes.js";

export interface WriterOptions {
  /** The output is to follow that of an earlier range, so it has no file header. */
  readonly continues?: boolean;
}

export function defaultMark(context: Context): number {
  return kindOf(context.format) === "lines" ? defaultLineEnd(context) : 0;
}

export class FrameWriter {
  private readonly context: Context;
  private readonly packer = new Packer();
  private readonly joiner: Joiner;
  private readonly mark: number;
  private last: Frame | undefined;
  private seen = 0;

  constructor(
    private readonly output: Output,
    schema: Schema,
    format: Context["format"],
    private readonly options: WriterOptions = {},
  ) {
    checkCombination(format);
    this.context = contextOf(schema, format);
    this.joiner = formatIn(this.context).joiner(this.context, this.packer);
    this.mark = defaultMark(this.context);
  }

  private begin(frame: Frame | undefined): void {
    const continues = Boolean(this.options.continues || frame?.continues);
    const { headerBytes = 0 } = this.context.format;
    if (!continues && (frame?.header?.length ?? 0) < headerBytes)
      fail(
        "INVALID_ARGUMENT",
        `the file is to start with a header of ${headerBytes} bytes, but the records came with none`,
      );
    if (frame) this.packer.backend = frame.batch.backend === "js" ? "js" : "auto";
    if (frame?.header) this.packer.add(frame.header);
    this.joiner.begin?.(frame, continues);
  }

  /** Writes a frame's records, or those that a bitmap selects. */
  async write(frame: Frame, selected?: Uint8Array): Promise<void> {
    if (!this.last) this.begin(frame);
    this.last = frame;
    const { bytes, stride, count, lengths } = frame.batch;
    const isWhole =
      kindOf(this.context.format) === "f" && stride === this.context.recordLength && !lengths && !frame.sizes;
    if (isWhole && !selected) {
      await this.flush();
      await this.output.write(bytes);
    } else if (count > 0) {
      this.packer.load(bytes);
      if (isWhole && selected) this.packer.addSelected(count, stride, selected);
      else this.join(frame, selected);
      await this.flush();
    }
    this.seen += count;
  }

  private sizesOf({ batch, sizes, canGrow }: Frame): Uint32Array {
    if (!sizes) return defaultSizes(stateOf(batch), this.context);
    return canGrow ? grownSizes(stateOf(batch), sizes, this.context.space) : sizes;
  }

  private join(frame: Frame, selected: Uint8Array | undefined): void {
    const { joiner } = this;
    const { marks, blocks } = frame;
    const { stride, count, start } = frame.batch;
    const oddities = frame.oddities?.size ? frame.oddities : undefined;
    const sizes = this.sizesOf(frame);
    if (!selected && joiner.putAll?.(stride, sizes)) return;
    let index = 0;
    try {
      for (; index < count; index++) {
        const mark = marks ? marks[index] : this.mark;
        const block = blocks ? blocks[index] : 0;
        const oddity = oddities?.get(index);
        if (sizes[index] > stride) fail("RECORD_FORMAT", `is to have ${sizes[index]} bytes, but holds only ${stride}`);
        if (!selected || hasBit(selected, index)) joiner.put(index * stride, sizes[index], mark, block, oddity);
        else joiner.omit?.(mark, block, oddity);
      }
    } catch (error) {
      const [fault] = faultsOf(error);
      throw new FigurativeError([
        { ...fault, message: `the record ${fault.message}`, record: (start || this.seen) + index },
      ]);
    }
  }

  private async flush(): Promise<void> {
    const { packer } = this;
    packer.settle();
    const size = packer.length - (this.joiner.held?.() ?? 0);
    if (size === 0) return;
    await this.output.write(packer.bytes.subarray(0, size));
    packer.drop(size);
  }

  /** Ends the open block, and writes the last frame's trailer. */
  finish(trailer: Uint8Array | undefined = this.last?.trailer): Promise<void> {
    if (!this.last) this.begin(undefined);
    this.joiner.end?.();
    if (trailer) this.packer.add(trailer);
    return this.flush();
  }
}
