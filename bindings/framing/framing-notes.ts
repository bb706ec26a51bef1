// A frame's framing as JSON, for the few records whose framing a writer would not reproduce by itself, and back.

import { fromHex, toHex } from "../encoding/charset.js";
import { ignoreWarning } from "../errors.js";
import type { BatchMethods } from "../records/methods.js";
import { stateOf } from "./batch-views.js";
import { defaultMark } from "./frame-writer.js";
import { ANY_MARK, type Frame, type Oddity, type Segment, type UsualFraming } from "./frames.js";
import { type Context, contextOf } from "./recfm/format.js";
import { kindOf, type RecordFormat } from "./record-format.js";
import { defaultSizes } from "./record-sizes.js";

/** The keys are those of `Frame` and `Oddity`. Bytes are in hex. */
export interface FramingNote {
  readonly size?: number;
  readonly mark?: number;
  readonly block?: number;
  readonly before?: string;
  readonly segments?: readonly Segment[];
  readonly stored?: string;
  readonly padding?: string;
  readonly header?: string;
  readonly trailer?: string;
  /** On a file's first record, if it is not the default. */
  readonly usual?: UsualFraming;
}

const BYTE_KEYS = ["before", "stored", "padding"] as const;

function contextFor(batch: BatchMethods, format: RecordFormat): Context {
  return contextOf(stateOf(batch).schema, format);
}

/** By the records' content alone, which is all that will be left of them. */
function sizesByContent(batch: BatchMethods, context: Context, usual: UsualFraming | undefined): Uint32Array {
  return defaultSizes({ ...stateOf(batch), lengths: undefined, warn: ignoreWarning }, context, usual?.isPadded);
}

function noteOf(oddity: Oddity): FramingNote {
  const inHex = BYTE_KEYS.flatMap((key) => (oddity[key] ? [[key, toHex(oddity[key])]] : []));
  return { ...Object.fromEntries(inHex), ...(oddity.segments && { segments: oddity.segments }) };
}

function oddityOf(note: FramingNote): Oddity | undefined {
  const asBytes = BYTE_KEYS.flatMap((key) => (note[key] === undefined ? [] : [[key, fromHex(note[key])]]));
  return asBytes.length > 0 || note.segments ? { ...Object.fromEntries(asBytes), segments: note.segments } : undefined;
}

/** A record's default size is that of the batch's layout, so give the frame a type's own batch for that type's notes. */
export function framingNotes(frame: Frame, format: RecordFormat): Map<number, FramingNote> {
  const { batch, sizes, marks, blocks, oddities, usual, header, trailer } = frame;
  const context = contextFor(batch, format);
  const notes = new Map<number, FramingNote>();
  const note = (index: number, more: FramingNote): unknown => notes.set(index, { ...notes.get(index), ...more });
  if (batch.count === 0) return notes;
  const usualMark = usual?.mark ?? defaultMark(context);
  if (header?.length) note(0, { header: toHex(header) });
  if (header && !frame.continues && usual && (usual.isPadded || usualMark !== defaultMark(context))) note(0, { usual });
  const expected = sizes && sizesByContent(batch, context, usual);
  for (let index = 0; sizes && index < batch.count; index++) {
    if (sizes[index] !== expected?.[index]) note(index, { size: sizes[index] });
    if (marks && marks[index] !== usualMark && marks[index] !== ANY_MARK) note(index, { mark: marks[index] });
    if (blocks?.[index]) note(index, { block: blocks[index] });
  }
  for (const [index, oddity] of oddities ?? []) note(index, noteOf(oddity));
  if (trailer?.length) note(batch.count - 1, { trailer: toHex(trailer) });
  return notes;
}

/** Makes the frames of one file from its batches and their notes, in order. */
export class NoteFramer {
  constructor(
    private readonly format: RecordFormat,
    /** That of the file's first record, for a range that does not hold it. */
    private usual?: UsualFraming,
  ) {}

  frame(batch: BatchMethods, notes: ReadonlyMap<number, FramingNote>): Frame {
    const context = contextFor(batch, this.format);
    const { header, usual = this.usual } = notes.get(0) ?? {};
    const trailer = notes.get(batch.count - 1)?.trailer;
    this.usual = usual;
    const margins = { header: header ? fromHex(header) : undefined, trailer: trailer ? fromHex(trailer) : undefined };
    if (kindOf(this.format) === "f") return { batch, ...margins };
    const sizes = sizesByContent(batch, context, usual);
    const marks = new Uint32Array(batch.count).fill(usual?.mark ?? defaultMark(context));
    const blocks = new Uint32Array(batch.count);
    const oddities = new Map<number, Oddity>();
    for (const [index, note] of notes) {
      sizes[index] = note.size ?? sizes[index];
      marks[index] = note.mark ?? marks[index];
      blocks[index] = note.block ?? 0;
      const oddity = oddityOf(note);
      if (oddity) oddities.set(index, oddity);
    }
    return { batch, sizes, marks, blocks, oddities, ...margins };
  }
}
