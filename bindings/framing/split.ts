// Cuts a file into ranges, each of which can be read without the bytes before it.

import { faultsOf, type Warn } from "../errors.js";
import { allocateBytes } from "../kernel/backend.js";
import type { Schema } from "../layout/schema.js";
import type { FrameOptions } from "./frames.js";
import type { Input } from "./input.js";
import { formatRange, parseRange } from "./range.js";
import { checkWhole } from "./read-fixed.js";
import { type Bounds, checkFormat, findBounds, type Reading, refuseFraming } from "./reading.js";
import { contextOf } from "./recfm/recfm.js";
import { kindOf } from "./record-format.js";
import { Window, windowSize } from "./window.js";

type FileInput = Input & { readonly size: number };

/** A place between two records. */
interface Cut {
  readonly offset: number;
  readonly recordsBefore: number;
  readonly blockLeft: number;
}

/** Where the cut after this one is due: at the first block boundary from an offset on, or after so many records. */
type Goal = (last: Cut, made: number) => { readonly offset?: number; readonly recordsBefore?: number };

function* fixedCuts({ context: { recordLength } }: Reading, bounds: Bounds, goalAfter: Goal): Generator<Cut> {
  let cut = { offset: bounds.start, recordsBefore: bounds.recordsBefore, blockLeft: 0 };
  for (let made = 0; ; made++) {
    const { offset = 0, recordsBefore } = goalAfter(cut, made);
    const records = recordsBefore ? recordsBefore - cut.recordsBefore : Math.ceil((offset - cut.offset) / recordLength);
    cut = { offset: cut.offset + records * recordLength, recordsBefore: cut.recordsBefore + records, blockLeft: 0 };
    if (cut.offset >= bounds.end) return;
    yield cut;
  }
}

/** One pass, since only the records before a boundary can tell where it is and what number the next one has. */
async function* variableCuts(
  { input, context, options }: Reading,
  bounds: Bounds,
  goalAfter: Goal,
): AsyncGenerator<Cut> {
  const { cutter, start, end } = bounds;
  await input.select(start, end);
  const window = new Window(allocateBytes(windowSize(context), options.backend ?? "auto").bytes, input, cutter, start);
  let records = bounds.recordsBefore;
  let made = 0;
  let goal = goalAfter({ offset: start, recordsBefore: records, blockLeft: 0 }, made);
  const cuts: Cut[] = [];
  const cutWindow = (): void => {
    let { offset = Number.POSITIVE_INFINITY, recordsBefore = -1 } = goal;
    while (cutter.next()) {
      cutter.clear();
      if (++records !== recordsBefore && (cutter.offset < offset || cutter.blockLeft > 0)) continue;
      const cut = { offset: cutter.offset, recordsBefore: records, blockLeft: cutter.blockLeft };
      cuts.push(cut);
      goal = goalAfter(cut, ++made);
      ({ offset = Number.POSITIVE_INFINITY, recordsBefore = -1 } = goal);
    }
  };
  while (!window.isLast) {
    await window.advance();
    cutWindow();
    // A cut waits until a record follows it, so that no range is empty.
    yield* cuts.splice(0, cuts.length - Number(cuts.at(-1)?.recordsBefore === records));
  }
}

function cutsOf(reading: Reading, bounds: Bounds, goalAfter: Goal): Iterable<Cut> | AsyncIterable<Cut> {
  const { input, options } = reading;
  if (kindOf(options) !== "f") return variableCuts(reading, bounds, goalAfter);
  checkWhole(reading, (input.size ?? 0) - (options.trailerBytes ?? 0));
  return fixedCuts(reading, bounds, goalAfter);
}

/** At most `parts` ranges of about equal size, which cover the file. `warn` hears if it looks like another format. */
export async function splitInput(
  input: FileInput,
  schema: Schema,
  options: FrameOptions,
  parts: number,
  warn: Warn,
): Promise<string[]> {
  const reading = { input, context: contextOf(schema, options), options };
  const bounds = await findBounds(reading);
  const { recordLength } = reading.context;
  const goalAfter: Goal = ({ offset }, made) => {
    const share = Math.max(1, (bounds.end - offset) / Math.max(1, parts - made));
    // Rounded down, so that records of one length are never used up before the parts are.
    const isEven = kindOf(options) === "f" && share > recordLength;
    return { offset: offset + (isEven ? share - (share % recordLength) : share) };
  };
  const cuts = [{ offset: 0, recordsBefore: 0 }];
  const found = cutsOf(reading, bounds, goalAfter);
  try {
    for await (const cut of found) cuts.push(cut);
  } catch (error) {
    refuseFraming(reading, error);
  }
  const doubt = checkFormat(reading);
  if (doubt) warn(doubt);
  const fileSize = input.size;
  return cuts.map(({ offset, recordsBefore }, index) =>
    formatRange({ start: offset, end: cuts[index + 1]?.offset ?? fileSize, fileSize, recordsBefore }),
  );
}

/** What a thread is given to read. */
export type RecordPiece = Required<Pick<FrameOptions, "range" | "piece">> & { readonly bytes: number };

/** About so many bytes, in whole blocks; or up to each multiple of so many records, counted in the whole file. */
export type PieceSize = { readonly bytes: number } | { readonly records: number };

/**
 * The pieces of a file, or of `options.range`, as they are needed. If the framing is broken, the last piece runs to
 * the end, so that its reader meets the fault in the same order as a reader of the whole file. So does one that is asked
 * for with `next(true)`.
 */
export async function* piecesOf(
  input: FileInput,
  schema: Schema,
  options: FrameOptions,
  size: PieceSize,
): AsyncGenerator<RecordPiece> {
  const reading = { input, context: contextOf(schema, options), options };
  const bounds = await findBounds(reading);
  const whole = parseRange(
    options.range ?? formatRange({ start: 0, end: input.size, fileSize: input.size, recordsBefore: 0 }),
  );
  const goalAfter: Goal = ({ offset, recordsBefore }) =>
    "bytes" in size
      ? { offset: offset + size.bytes }
      : { recordsBefore: recordsBefore - (recordsBefore % size.records) + size.records };
  let from: Cut = { offset: whole.start, recordsBefore: whole.recordsBefore, blockLeft: 0 };
  const upTo = (end: number, endsInBlock: boolean): RecordPiece => ({
    range: formatRange({ ...whole, start: from.offset, end, recordsBefore: from.recordsBefore }),
    bytes: end - from.offset,
    piece: { isFirst: from.offset === whole.start, blockLeft: from.blockLeft, endsInBlock },
  });
  try {
    for await (const cut of cutsOf(reading, bounds, goalAfter)) {
      const wantsRest = yield upTo(cut.offset, cut.blockLeft > 0);
      from = cut;
      if (wantsRest) break;
    }
  } catch (error) {
    if (faultsOf(error)[0].code !== "RECORD_FORMAT") throw error;
  }
  yield upTo(whole.end, false);
}
