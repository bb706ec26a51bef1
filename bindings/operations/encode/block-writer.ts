// Takes blocks of rows from any reader: builds their records, deals with their faults, and writes them in order.

import type { Chooser } from "../../batch/chooser.js";
import type { BatchState } from "../../batch/state.js";
import { FigurativeError, fail, faultsOf, type Warn } from "../../errors.js";
import type { RowBlock, TypeRows } from "../../formats/rows.js";
import { FrameWriter } from "../../framing/frame-writer.js";
import type { Frame } from "../../framing/frames.js";
import { type Context, contextOf } from "../../framing/recfm/recfm.js";
import { kindOf } from "../../framing/record-format.js";
import { defaultSizes } from "../../framing/record-sizes.js";
import { kernelsFor } from "../../kernel/backend.js";
import { FRAMING_KERNELS } from "../../kernel/framing.js";
import { bitmapLength, clearBit } from "../../kernel/operands.js";
import { BatchMethods } from "../../records/methods.js";
import { Restorer } from "../lossless/restore.js";
import type { Sink } from "../operation.js";
import { FaultPolicy } from "./fault-policy.js";
import { type EncodingOptions, noRows, type RowCounts } from "./options.js";
import { cellsPastLength, warnOfConditions } from "./reading-back.js";
import type { EncodedBatch, RecordBuilder } from "./record-builder.js";

interface WriterSetup {
  readonly chooser: Chooser;
  readonly settings: EncodingOptions;
  readonly format: Context["format"];
  /** One for each of the chooser's types. */
  readonly builders: readonly RecordBuilder[];
  /** Room for a block's records, in the builders' memory. */
  readonly merged: Uint8Array;
  readonly warn: Warn;
}

/** The writer numbers a record that its format cannot hold, but the user knows it by its place in the input. */
function refuseFraming(error: unknown, start: number, block: RowBlock): never {
  const [{ record, ...fault }] = faultsOf(error);
  if (record === undefined) throw error;
  const { line, row } = block.placeOf(record - start);
  throw new FigurativeError([{ ...fault, message: `${fault.message}${row ? ` (row ${row})` : ""}`, line }]);
}

/** A bitmap of those of `count` rows from `first` that are not rejected. Nothing if no row of the block is. */
function keptRows(first: number, count: number, rejected: ReadonlySet<number>): Uint8Array | undefined {
  if (rejected.size === 0) return undefined;
  const kept = new Uint8Array(bitmapLength(count)).fill(0xff);
  for (const row of rejected) if (row >= first && row < first + count) clearBit(kept, row - first);
  return kept;
}

/** For `copyPieces`: each record of one type goes to its row. */
function piecesFor(rows: readonly number[], stride: number): Uint32Array {
  const pieces = new Uint32Array(3 * rows.length).fill(stride);
  for (let record = 0; record < rows.length; record++) {
    pieces[3 * record] = record * stride;
    pieces[3 * record + 1] = rows[record] * stride;
  }
  return pieces;
}

export class BlockWriter {
  private readonly counts = noRows();
  private readonly writer: FrameWriter;
  private readonly policy: FaultPolicy;
  private restorer?: Restorer;

  constructor(
    private readonly setup: WriterSetup,
    private readonly sink: Sink,
    continues: boolean,
  ) {
    const { chooser, settings, format, builders, warn } = setup;
    if (chooser.hasTypes) this.counts.types = Object.fromEntries(chooser.types.map(({ name }) => [name, 0]));
    this.writer = new FrameWriter(sink.output(), builders[0].schema, format, { continues });
    this.policy = new FaultPolicy(settings.onInvalid, this.counts, warn);
  }

  /** `file` is the part of a folder that it is from. */
  async put(block: RowBlock, file: string | undefined): Promise<void> {
    const { counts, policy } = this;
    counts.blank += block.blank ?? 0;
    if (block.count > 0) await this.write(block);
    if (block.broken) {
      counts.read++;
      policy.refuseRow(block.broken.place, block.broken.fault);
    }
    if (policy.rejects.length > 0) await this.sink.reject(policy.rejects.splice(0).map((row) => ({ file, ...row })));
  }

  async finish(): Promise<RowCounts> {
    const { trailerBytes } = this.setup.format;
    if (trailerBytes && !this.restorer)
      fail(
        "INVALID_ARGUMENT",
        `the file is to end with a trailer of ${trailerBytes} bytes, but the rows came with none`,
      );
    await this.writer.finish(this.restorer?.trailer);
    return this.counts;
  }

  private async write(block: RowBlock): Promise<void> {
    const { counts, setup } = this;
    const { count, byType } = block;
    const start = counts.read;
    // An input that has the column of notes is restored by them, without being asked.
    if (setup.settings.lossless || byType[0].notes)
      this.restorer ??= new Restorer(
        setup.format,
        setup.warn,
        setup.chooser.types.flatMap(({ overlays }) => overlays),
      );
    const builders = byType.map(({ type }) => setup.builders[type]);
    const built = byType.map(({ count, placed }, at) => builders[at].build(count, placed, !this.restorer));
    const restored = this.restorer?.restore(byType, built, start);
    const states = built.map(({ spread }, at) => builders[at].closedUp(spread));
    for (const [at, batch] of built.entries()) {
      if (restored) builders[at].overlaps.warnOfLosses(batch, byType[at].notes);
      else if (kindOf(setup.format) === "length-field") this.checkLengths(batch, states[at]);
    }
    const rejected = this.policy.apply(block, restored?.built ?? built);
    for (const frame of restored?.frames() ?? [this.frameOf(block, states)]) {
      const kept = keptRows(frame.batch.start - start, frame.batch.count, rejected);
      await this.writer.write(frame, kept).catch((error) => refuseFraming(error, start, block));
    }
    counts.read += count;
    counts.written += count - rejected.size;
    for (const [at, rows] of byType.entries()) {
      this.countType(rows, rejected);
      warnOfConditions(setup.chooser, rows, states[at]);
    }
  }

  private checkLengths(batch: EncodedBatch, stored: BatchState): void {
    const { format, settings } = this.setup;
    for (const fault of cellsPastLength(batch, stored, contextOf(stored.schema, format), settings.padText))
      batch.faults.push({ ...fault, isCut: settings.onInvalid === "cut" });
  }

  private frameOf({ count, byType }: RowBlock, states: readonly BatchState[]): Frame {
    const start = this.counts.read;
    if (byType.length === 1) return { batch: new BatchMethods(states[0], start) };
    const { merged, format } = this.setup;
    const { stride, kernel } = states[0];
    const { copyPieces } = kernelsFor(FRAMING_KERNELS, kernel.backend);
    const bytes = merged.subarray(0, count * stride);
    const sizes = kindOf(format) === "f" ? undefined : new Uint32Array(count);
    for (const [at, state] of states.entries()) {
      const { rows = [] } = byType[at];
      copyPieces(state.bytes, bytes, piecesFor(rows, stride));
      const own = sizes && defaultSizes(state, contextOf(state.schema, format));
      for (let record = 0; own && record < rows.length; record++) sizes[rows[record]] = own[record];
    }
    return { batch: new BatchMethods({ ...states[0], bytes, count }, start), sizes };
  }

  private countType({ type, count, rows }: TypeRows, rejected: ReadonlySet<number>): void {
    const { types } = this.counts;
    const left = rows && rejected.size > 0 ? rows.filter((row) => rejected.has(row)).length : rejected.size;
    if (types) types[this.setup.chooser.types[type].name] += count - left;
  }
}
