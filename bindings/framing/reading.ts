// The start of reading: the file's header, the format's own, and where the records of a range lie.

import { advise, type Diagnostic, FigurativeError, fail, faultsOf } from "../errors.js";
import { NO_BYTES } from "./byte-queue.js";
import { hintFor } from "./checks/format-check.js";
import type { Evidence } from "./checks/sample.js";
import type { FrameOptions } from "./frames.js";
import { HEAD_BYTES, type Input } from "./input.js";
import { parseRange } from "./range.js";
import { formatIn } from "./recfm/index.js";
import type { Context, Cutter } from "./recfm/recfm.js";
import { kindOf } from "./record-format.js";

/** One pass over some data. */
export interface Reading {
  readonly input: Input;
  readonly context: Context;
  readonly options: FrameOptions;
}

export interface Bounds {
  readonly cutter: Cutter;
  /** Empty in a range that is not the first. */
  readonly header: Uint8Array;
  /** Offsets of the records' bytes. A stream's end may be infinite. */
  readonly start: number;
  readonly end: number;
  readonly recordsBefore: number;
  readonly isFirst: boolean;
  readonly isLast: boolean;
}

export function evidenceOf({ input, options: { headerBytes = 0, trailerBytes = 0 } }: Reading): Evidence {
  const { head, isHeadWhole } = input;
  const whole = isHeadWhole ? head.length : undefined;
  const end = input.size === undefined ? whole : input.size - trailerBytes;
  return { head, isHeadWhole, size: end === undefined ? undefined : end - headerBytes };
}

/** The warning for data that looks like another format. Every range judges the file's start, so that all agree. */
export function checkFormat(reading: Reading): Diagnostic | undefined {
  const { context, options } = reading;
  const advice = options.force ? undefined : hintFor(context, options, evidenceOf(reading));
  if (!advice) return undefined;
  const { recfm = "f", lengthField } = options;
  const chosen =
    kindOf(options) === "f" ? "as fixed records" : advise`with ${lengthField ? { lengthField } : { recfm }}`;
  const message = advise`the data is read ${chosen}, but ${advice}`;
  if (options.writes) fail("RECORD_FORMAT", advise`${message}; or give ${{ force: true }} to go on as asked`);
  return { code: "RECORD_FORMAT", ...message };
}

const GENERAL_CAUSE = "the record format may be wrong, or the file may be damaged or cut short";

/** Throws a fault at some offset of the data on, with its likely cause. */
export function refuseFraming(
  reading: Reading,
  error: unknown,
  evidence = evidenceOf(reading),
  cause = GENERAL_CAUSE,
): never {
  const [fault] = faultsOf(error);
  if (fault.code !== "RECORD_FORMAT" || fault.offset === undefined) throw error;
  const advice = hintFor(reading.context, reading.options, { ...evidence, isBroken: true });
  throw new FigurativeError([{ ...fault, ...advise`${fault}; ${advice ?? `${cause} (inspect tells more)`}` }]);
}

async function cutterFor(reading: Reading): Promise<Cutter> {
  const { input, context } = reading;
  const { headerBytes = 0 } = context.format;
  for (; ; await input.widenHead()) {
    if (input.head.length < headerBytes) continue;
    try {
      const cutter = formatIn(context).cutter(context, input.head.subarray(headerBytes), input.isHeadWhole);
      if (cutter) return cutter;
    } catch (error) {
      refuseFraming(reading, error);
    }
  }
}

export async function findBounds(reading: Reading): Promise<Bounds> {
  const { input, context, options } = reading;
  const { headerBytes = 0, trailerBytes = 0 } = options;
  // So that the verdict on a pipe does not depend on the sizes of its chunks.
  const waitsForHead = !input.isEager && options.limit === undefined;
  while (waitsForHead && !input.isHeadWhole && input.head.length < headerBytes + HEAD_BYTES) await input.widenHead();
  const cutter = await cutterFor(reading);
  cutter.blockLeft = options.piece?.blockLeft ?? 0;
  cutter.mayEndInBlock = options.piece?.endsInBlock ?? false;
  const first = headerBytes + cutter.headerSize;
  const header = input.head.slice(0, first);
  const last = (input.size ?? Number.POSITIVE_INFINITY) - trailerBytes;
  if (options.range === undefined)
    return { cutter, header, start: first, end: last, recordsBefore: 0, isFirst: true, isLast: true };
  const { start, end, fileSize, recordsBefore } = parseRange(options.range);
  const refuse = (problem: string): never => fail("INVALID_ARGUMENT", `the range ${options.range} ${problem}`);
  if (input.size !== undefined && input.size !== fileSize)
    refuse(`is of a file of ${fileSize} bytes, but this one has ${input.size}; split it again`);
  const [isFirst, isLast] = [start === 0, end === fileSize];
  const place = { start: isFirst ? first : start, end: isLast ? fileSize - trailerBytes : end };
  const isAligned =
    kindOf(options) !== "f" ||
    (place.start === first + recordsBefore * context.recordLength && (place.end - first) % context.recordLength === 0);
  if (place.start < first || place.start > place.end || place.end > fileSize - trailerBytes || !isAligned)
    refuse("does not lie on this format's record boundaries; split the file with the same options");
  return { cutter, header: isFirst ? header : NO_BYTES, ...place, recordsBefore, isFirst, isLast };
}

/** A stream's size is not known beforehand, so a range is checked against it where it ends. */
export function checkRangeEnd({ input, options }: Reading, { end }: Bounds): void {
  if (options.range !== undefined && input.position < end)
    fail("RECORD_FORMAT", `the data ends at offset ${input.position}, before the range ${options.range} does`);
}
