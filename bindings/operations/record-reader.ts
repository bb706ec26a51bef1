// The one set-up of a reader of records: their types, their length, their frames, and the pieces of a file.

import { type Checks, checkString, listOf, pickOptions } from "../arguments.js";
import { type ChoiceOptions, Chooser } from "../batch/chooser.js";
import { advise, type Diagnostic, fail, type Warn } from "../errors.js";
import type { Frame, FrameOptions } from "../framing/frames.js";
import type { SeekableFile, Source } from "../framing/input.js";
import { parseRange } from "../framing/range.js";
import { checkReadOptions, type ReadOptions, readOptionChecks } from "../framing/read-batches.js";
import { FileInput, readFrames, refuseReading } from "../framing/read-frames.js";
import { FORMAT_KEYS, kindOf, type RecordFormat, takesOption } from "../framing/record-format.js";
import { type PieceSize, piecesOf, type RecordPiece } from "../framing/split.js";
import type { Layout } from "../layout/layout.js";
import { type Schema, schemaOf } from "../layout/schema.js";
import type { Setup } from "./operation.js";

export type { RecordPiece };

/** How records are read, and what each is. */
export interface ReaderOptions extends ReadOptions, Omit<ChoiceOptions, "where"> {}

/**
 * Larger than a stream's. With smaller batches V8 finds the work between the kernel calls hot, and spends more on
 * compiling it, in every thread, than staying in the L2 cache wins back on a file of gigabytes.
 */
const FILE_BATCH_BYTES = 2 * 1024 * 1024;
/** A piece's output has to fit the chunks that its thread may hold while it waits for its turn. */
const WRITING_PIECE_BYTES = 4 * 1024 * 1024;
const READING_PIECE_BYTES = 16 * 1024 * 1024;
/** Several, so that the threads end at about the same time. */
const PIECES_PER_THREAD = 4;

export function readChecks(): Checks<ReaderOptions> {
  return { ...readOptionChecks(1), types: listOf(checkString), overlays: listOf(checkString) };
}

/** The record format among some settings, with its record length: as given, or the FD's, and at least `longest`. */
export function formatFor(
  settings: RecordFormat & ChoiceOptions & Setup,
  longest: number,
): RecordFormat & Pick<FrameOptions, "types"> {
  const { layouts, dataFile, types: texts } = settings;
  const given = FORMAT_KEYS.filter((key) => settings[key] !== undefined);
  const format: RecordFormat = Object.fromEntries(given.map((key) => [key, settings[key]]));
  const { length } = layouts[0];
  const { recordLength: asked = Math.max(length, longest, dataFile?.recordLength ?? 0) } = format;
  const least = kindOf(format) === "f" ? Math.max(length, longest) : length;
  if (asked < least)
    fail("INVALID_ARGUMENT", `a record length of ${asked} is less than the ${least} bytes of the layout`);
  const recordLength = Math.max(asked, longest);
  const minRecordLength = takesOption(format, "minRecordLength") ? dataFile?.minLength : undefined;
  return {
    ...(minRecordLength && { minRecordLength }),
    ...format,
    ...(recordLength > length && { recordLength }),
    ...(texts && { types: { layouts, texts } }),
  };
}

/** Other layouts with no types to tell them apart lengthen every record, which the caller may not have meant. */
function doubtsOfLength(layouts: readonly Layout[], recordLength: number): Diagnostic[] {
  const [main] = layouts;
  const longest = layouts.find(({ length }) => length === recordLength);
  if (!longest || longest === main) return [];
  const cut = `records are cut at the ${recordLength} bytes of ${longest.name}, the longest layout`;
  const cure = advise`if the data holds only ${main.name}, give ${{ recordLength: main.length }}`;
  return [{ code: "RECORD_FORMAT", ...advise`${cut}; ${cure}` }];
}

export class RecordReader {
  readonly schema: Schema;
  readonly chooser: Chooser;
  readonly options: FrameOptions;
  private readonly memory = {};
  private readonly doubts: readonly Diagnostic[];

  /** With `usesAll`, the operation works on every layout even without types, so a record must have room for each. */
  constructor(settings: ReaderOptions & ChoiceOptions & Setup, usesAll = false) {
    const { layouts, types, recordLength } = settings;
    this.schema = schemaOf(layouts[0]);
    this.chooser = new Chooser(layouts, settings);
    const sized = usesAll || recordLength === undefined ? layouts : layouts.slice(0, 1);
    const longest = types ? this.chooser.length : Math.max(...sized.map(({ length }) => length));
    const isInDoubt = !types && !usesAll && !settings.dataFile && kindOf(settings) === "f";
    this.doubts = [...this.chooser.doubts, ...(isInDoubt ? doubtsOfLength(sized, longest) : [])];
    const given = pickOptions({ ...settings, ...formatFor(settings, longest) }, readOptionChecks(1));
    this.options = { ...checkReadOptions(given, layouts[0].length), types: types && { layouts, texts: types } };
  }

  /** Each batch's warnings are given to `warn` once its user is done with it. */
  async *frames(source: Source, piece: RecordPiece | undefined, warn: Warn): AsyncGenerator<Frame> {
    const options = {
      ...(source.file && { batchBytes: FILE_BATCH_BYTES }),
      ...this.options,
      ...(piece && { range: piece.range, piece: piece.piece, memory: this.memory }),
    };
    for (const doubt of this.doubts) warn(doubt);
    for await (const frame of readFrames(source, this.schema, options)) {
      try {
        yield frame;
      } finally {
        for (const warning of frame.batch.warnings) warn(warning);
      }
    }
  }

  /**
   * Nothing for a part that is counted in records. With `records`, pieces end where the index of a record is a multiple
   * of that, which may be inside a block.
   */
  async pieces(
    source: Source,
    threads: number,
    {
      writes,
      records,
      most = writes ? WRITING_PIECE_BYTES : READING_PIECE_BYTES,
    }: { writes?: boolean; records?: number; most?: number } = {},
  ): Promise<AsyncIterable<RecordPiece> | undefined> {
    const { skip, limit, range } = this.options;
    if (!source.file || skip || limit !== undefined) return undefined;
    const { start, end } = range === undefined ? { start: 0, end: source.file.size } : parseRange(range);
    const bytes = Math.max(1, Math.min(most, Math.ceil((end - start) / (PIECES_PER_THREAD * threads))));
    return this.cut(source, source.file, records ? { records } : { bytes });
  }

  private async *cut(source: Source, file: SeekableFile, size: PieceSize): AsyncGenerator<RecordPiece> {
    try {
      yield* piecesOf(new FileInput(file, this.options), this.schema, this.options, size);
    } catch (error) {
      refuseReading(error, source);
    }
  }
}
