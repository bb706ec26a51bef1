// What a note says of a record's framing, for the few records whose framing a writer would not reproduce, and back.

import { fromHex, toHex } from "../../encoding/charset.js";
import { defaultMark } from "../../framing/frame-writer.js";
import { ANY_MARK, type Frame, type Oddity, type Segment, type UsualFraming } from "../../framing/frames.js";
import type { Context } from "../../framing/recfm/recfm.js";
import { kindOf } from "../../framing/record-format.js";

/** The keys are those of `Frame` and `Oddity`. Bytes are in hex. */
export interface FramingNote {
  readonly mark?: number;
  readonly block?: number;
  readonly before?: string;
  readonly segments?: readonly Segment[];
  readonly stored?: string;
  readonly padding?: string;
  readonly header?: string;
  readonly trailer?: string;
  /** The file's, if it is not the default. */
  readonly usual?: UsualFraming;
}

const BYTE_KEYS = ["before", "stored", "padding"] as const;
/** The usual framing is told again after so many records, and by the last, so that it outlives the first row. */
const USUAL_PERIOD = 64;

function noteOf(oddity: Oddity): FramingNote {
  const inHex = BYTE_KEYS.flatMap((key) => (oddity[key] ? [[key, toHex(oddity[key])]] : []));
  return { ...Object.fromEntries(inHex), ...(oddity.segments && { segments: oddity.segments }) };
}

function oddityOf(note: FramingNote): Oddity | undefined {
  const asBytes = BYTE_KEYS.flatMap((key) => (note[key] === undefined ? [] : [[key, fromHex(note[key])]]));
  return asBytes.length > 0 || note.segments ? { ...Object.fromEntries(asBytes), segments: note.segments } : undefined;
}

/** By the records' indexes. With `isFiltered` any of them may be the only one that is kept. */
export function framingNotes(frame: Frame, context: Context, isFiltered = false): Map<number, FramingNote> {
  const { batch, marks, blocks, oddities, usual, header, trailer } = frame;
  const { start, count } = batch;
  const notes = new Map<number, FramingNote>();
  const note = (index: number, more: FramingNote): unknown => notes.set(index, { ...notes.get(index), ...more });
  if (count === 0) return notes;
  const usualMark = usual?.mark ?? defaultMark(context);
  if (header?.length) note(0, { header: toHex(header) });
  if (usual && (usual.isPadded || usualMark !== defaultMark(context))) {
    const period = isFiltered ? 1 : USUAL_PERIOD;
    if (header && !frame.continues) note(0, { usual });
    for (let index = (period - (start % period)) % period; index < count; index += period) note(index, { usual });
    // Among mixed ends, the note of a last line that has none is as it has always been.
    if (trailer && !(usual.isMixed && marks?.[count - 1] === 0)) note(count - 1, { usual });
  }
  for (let index = 0; marks && blocks && index < count; index++) {
    if (marks[index] !== usualMark && marks[index] !== ANY_MARK) note(index, { mark: marks[index] });
    if (blocks[index] !== 0) note(index, { block: blocks[index] });
  }
  for (const [index, oddity] of oddities ?? []) note(index, noteOf(oddity));
  if (trailer?.length) note(count - 1, { trailer: toHex(trailer) });
  return notes;
}

/** The reverse, for `count` records, but for their sizes and the trailer. */
export function framingOf(
  notes: ReadonlyMap<number, FramingNote>,
  count: number,
  context: Context,
  usual: UsualFraming | undefined,
): Omit<Frame, "batch"> {
  const digits = notes.get(0)?.header;
  const header = digits ? fromHex(digits) : undefined;
  if (kindOf(context.format) === "f") return { header };
  const marks = new Uint32Array(count).fill(usual?.mark ?? defaultMark(context));
  const blocks = new Uint32Array(count);
  const oddities = new Map<number, Oddity>();
  for (const [index, note] of notes) {
    marks[index] = note.mark ?? marks[index];
    blocks[index] = note.block ?? 0;
    const oddity = oddityOf(note);
    if (oddity) oddities.set(index, oddity);
  }
  return { marks, blocks, oddities, header };
}
