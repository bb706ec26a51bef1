// The operation `encode`: a file of rows, or a folder of them, to records.

import { Chooser } from "../../batch/chooser.js";
import { nameKey } from "../../columns/plan.js";
import { FigurativeError, faultsOf, ignoreWarning, type Warn } from "../../errors.js";
import { openRows } from "../../formats/readers.js";
import type { RowFile, RowRange, RowRequest } from "../../formats/rows.js";
import type { Source } from "../../framing/input.js";
import { kindOf } from "../../framing/record-format.js";
import { LOSSLESS_COLUMN } from "../lossless/column.js";
import { type Job, type Operation, type Piece, type Setup, type Sink, sumOf } from "../operation.js";
import { Encoder } from "./encoder.js";
import { type EncodingOptions, encodingChecks, type RowCounts } from "./options.js";

/** Some rows of a file, or all those of one part of a folder. */
export interface RowPiece extends Piece {
  readonly part: number;
  readonly range?: RowRange;
  readonly continues: boolean;
}

/** Where their blocks end depends on all the records before. */
const BLOCKED_FORMATS = ["vb", "vbs"];

function fileNameOf({ name }: Source): string | undefined {
  return name === "standard input" ? undefined : name;
}

/** Names the input in each fault of reading it. One of writing names its own file. */
async function inFile<Result>(source: Source, work: () => Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    const file = fileNameOf(source);
    throw new FigurativeError(faultsOf(error).map((fault) => (fault.code === "IO" ? fault : { file, ...fault })));
  }
}

class EncodeJob implements Job<RowPiece, RowCounts, RowCounts> {
  private readonly chooser: Chooser;
  private readonly encoder: Encoder;
  /** The file that the last piece was of, whose head need not be read again. */
  private current?: { readonly part: Source; readonly rows: RowFile | undefined };
  /** For the piece in hand. */
  private warnOfPart: Warn = ignoreWarning;
  private readonly warn: Warn = (warning) => this.warnOfPart(warning);

  constructor(private readonly settings: EncodingOptions & Setup) {
    this.chooser = new Chooser(
      settings.layouts,
      { ...settings, types: settings.types?.length ? settings.types : undefined },
      true,
    );
    this.encoder = new Encoder(this.chooser, settings, this.warn);
  }

  /** Among several types, rows that name none are of the one that the input is named for, as `decode` names it. */
  private requestFor({ name = "" }: Source, warn: Warn): RowRequest {
    const { types } = this.chooser;
    const named = nameKey(name.replace(/\.gz$/i, "").split(".").at(-2) ?? "");
    const index = types.length === 1 ? 0 : types.findIndex((type) => nameKey(type.name) === named);
    return {
      types,
      defaultType: index < 0 ? undefined : index,
      notesColumn: LOSSLESS_COLUMN,
      options: this.settings,
      warn,
    };
  }

  /** Nothing for a part with no header, as Spark writes one that has no rows. */
  private open(source: Source, part: Source, warn: Warn): Promise<RowFile | undefined> {
    return openRows(part, this.requestFor(source, warn)).catch((error) => {
      if (part === source || faultsOf(error)[0].code !== "NO_DATA") throw error;
      return undefined;
    });
  }

  async pieces(source: Source): Promise<AsyncIterable<RowPiece> | undefined> {
    const [first] = source.parts ?? [source];
    if (!first.file || BLOCKED_FORMATS.includes(kindOf(this.settings))) return undefined;
    const rows = await inFile(first, () => this.open(source, first, ignoreWarning));
    // A note can tell of the framing of all the records after it.
    return rows && !rows.hasNotes && (source.parts || rows.ranges) ? this.cut(source, rows) : undefined;
  }

  private async *cut(source: Source, first: RowFile): AsyncGenerator<RowPiece> {
    let continues = false;
    for (const [index, part] of (source.parts ?? [source]).entries()) {
      // A part that cannot be opened is left whole, to fail in its turn.
      const rows =
        index === 0 ? first : part.file && (await this.open(source, part, ignoreWarning).catch(() => undefined));
      for (const range of (!rows?.hasNotes && rows?.ranges?.()) || [undefined]) {
        yield { part: index, range, continues, bytes: range?.bytes ?? part.file?.size ?? 0 };
        continues = true;
      }
      if (part !== source && part.file && part !== this.current?.part) await part.close();
    }
  }

  async run(source: Source, piece: RowPiece | undefined, sink: Sink): Promise<RowCounts> {
    try {
      return await this.encode(source, piece, sink);
    } finally {
      if (!piece) this.encoder.room.memory.release();
    }
  }

  private async encode(source: Source, piece: RowPiece | undefined, sink: Sink): Promise<RowCounts> {
    const parts = source.parts ?? [source];
    const writing = this.encoder.begin(sink, piece?.continues);
    for (const part of piece ? [parts[piece.part]] : parts) {
      const file = fileNameOf(part);
      this.warnOfPart = (warning) => sink.warn(file ? { file, ...warning } : warning);
      await inFile(part, async () => {
        const rows = await this.rowsOf(source, part);
        const target = { ...this.requestFor(source, this.warn), ...this.encoder.room };
        for await (const block of rows?.blocks(target, piece?.range) ?? []) {
          await writing.put(block, source.parts && file);
        }
      });
    }
    return writing.finish();
  }

  private async rowsOf(source: Source, part: Source): Promise<RowFile | undefined> {
    if (this.current?.part === part) return this.current.rows;
    if (source.parts) await this.current?.part.close();
    this.encoder.freeReaderMemory();
    this.current = { part, rows: await this.open(source, part, this.warn) };
    return this.current.rows;
  }

  finish(results: AsyncIterable<RowCounts>): Promise<RowCounts> {
    return sumOf(results);
  }
}

export const encoding: Operation<EncodingOptions, RowPiece, RowCounts, RowCounts> = {
  checks: encodingChecks,
  prepare: (settings) => new EncodeJob(settings),
};
