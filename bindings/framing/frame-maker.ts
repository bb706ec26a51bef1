// Turns the slots that a reader has filled into frames: it numbers them, and adds header, trailer and first warnings.

import type { BatchState } from "../batch/state.js";
import { joinBytes } from "../encoding/charset.js";
import { BatchMethods } from "../records/methods.js";
import { NO_BYTES } from "./byte-queue.js";
import { codePageMismatch, unexpectedUtf8 } from "./checks/code-page-check.js";
import type { Frame } from "./frames.js";
import { type Bounds, checkFormat, type Reading } from "./reading.js";

export class FrameMaker {
  private next: number;
  private isFirst = true;
  private lease = { isOver: false };

  constructor(
    private readonly reading: Reading,
    private readonly bounds: Bounds,
  ) {
    this.next = bounds.recordsBefore + (reading.options.skip ?? 0);
  }

  frame(slots: Omit<BatchState, "warn" | "schema">, framing: Omit<Frame, "batch"> = {}): Frame {
    const { schema } = this.reading.context;
    this.lease = { isOver: false };
    const batch = new BatchMethods({ schema, ...slots }, this.next, this.lease);
    this.next += batch.count;
    if (!this.isFirst) return { batch, ...framing };
    this.isFirst = false;
    if (this.reading.options.piece?.isFirst !== false) {
      const mismatch =
        unexpectedUtf8(schema, this.reading.input.head) ?? codePageMismatch(schema, batch, framing.sizes);
      const doubts = [checkFormat(this.reading), mismatch];
      batch.warnings.push(...doubts.filter((doubt) => doubt !== undefined));
    }
    return { batch, ...framing, header: this.bounds.header, continues: !this.bounds.isFirst };
  }

  /** Ends the last frame's use of its memory. */
  release(): void {
    this.lease.isOver = true;
  }

  /** `rest` is what the format found after the last record. A range that is not the last may have none. */
  async trailer(rest = NO_BYTES): Promise<Uint8Array | undefined> {
    if (!this.bounds.isLast && rest.length === 0) return undefined;
    return joinBytes([rest, this.bounds.isLast ? await this.reading.input.trailer() : NO_BYTES]);
  }
}
