// Reads fixed records straight into a batch's memory.

import { FigurativeError } from "../errors.js";
import { FrameMaker } from "./frame-maker.js";
import { BATCH_BYTES, type Frame } from "./frames.js";
import { readFully } from "./input.js";
import { readerMemory } from "./reader-memory.js";
import { type Bounds, checkRangeEnd, evidenceOf, type Reading, refuseFraming } from "./reading.js";

function likelyCause(left: number): string {
  if (left > 2) return "the record format or the layout may be wrong, or the file is cut short";
  return "a line end or an end-of-file mark may have been added in transfer";
}

/** Refuses records that end at `end` unless they are whole. */
export function checkWhole(reading: Reading, end: number): void {
  const { recordLength, format } = reading.context;
  const size = end - (format.headerBytes ?? 0);
  const left = size % recordLength;
  if (left === 0) return;
  const offset = end - left;
  const message = `${size} bytes are not a whole number of ${recordLength}-byte records: ${left} left over at offset ${offset}`;
  const error = new FigurativeError([{ code: "RECORD_FORMAT", message, offset }]);
  refuseFraming(reading, error, { ...evidenceOf(reading), size }, likelyCause(left));
}

export async function* readFixed(reading: Reading, bounds: Bounds): AsyncGenerator<Frame> {
  const { input, options } = reading;
  const { skip = 0, limit = Number.POSITIVE_INFINITY, batchBytes = BATCH_BYTES } = options;
  const stride = reading.context.recordLength;
  if (input.size !== undefined) checkWhole(reading, input.size - (options.trailerBytes ?? 0));
  const start = Math.min(bounds.start + skip * stride, bounds.end);
  const end = Math.min(start + limit * stride, bounds.end);
  await input.select(start, end);

  const room = Math.max(1, Math.floor(batchBytes / stride)) * stride;
  const { bytes, kernel } = readerMemory(room, options);
  const maker = new FrameMaker(reading, bounds);
  for (let isLast = false; !isLast; ) {
    const size = await readFully(input, bytes);
    isLast = size < room || input.position >= end || !(input.isEager || (await input.hasMore()));
    if (isLast && input.position < end) {
      checkRangeEnd(reading, bounds);
      checkWhole(reading, input.position);
    }
    const slots = { kernel, bytes: bytes.subarray(0, size), stride, count: size / stride };
    yield maker.frame(slots, isLast ? { trailer: await maker.trailer() } : {});
    maker.release();
  }
}
