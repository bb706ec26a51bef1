// Turns frames of records into sections of output, block by block, and accounts for every record.

import type { BatchState } from "../../batch/state.js";
import type { ValueFault } from "../../columns/block-faults.js";
import { recordWeight } from "../../columns/block-size.js";
import { toHex } from "../../encoding/charset.js";
import { advise, fail, type Warn } from "../../errors.js";
import type { Section } from "../../formats/file-format.js";
import { lineMerger } from "../../formats/text/line-writer.js";
import { stateOf } from "../../framing/batch-views.js";
import type { Frame } from "../../framing/frames.js";
import { LOSSLESS_COLUMN } from "../lossless/column.js";
import { warnOfUnnoted } from "../lossless/note-taker.js";
import type { Kinds } from "./kinds.js";
import type { DecodeCounts, DecodeSettings, RejectedRecord } from "./options.js";
import { type MaskedTable, type RowFormat, TypeDecoder } from "./type-decoder.js";

/** A section for the output of that index, or some records that were rejected. */
export type Decoded = { readonly output: number; readonly section: Section } | { readonly rejects: RejectedRecord[] };

/** Each column of a section has its cost, so a section of long records is made larger, as far as memory allows. */
const LEAST_FLUSH_RECORDS = 1024;
const MOST_FLUSH_BYTES = 16 * 1024 * 1024;
const MOST_SHOWN_DIGITS = 128;

function rejectedRecord({ batch }: Frame, { index, field, cause, bytes }: ValueFault): RejectedRecord {
  const recordBytes = toHex(batch.record(index));
  return { record: batch.start + index + 1, field, cause: `it ${cause}`, bytes, recordBytes };
}

export class Decoder {
  /** The type of each output. One with no name takes all the records. */
  readonly outputNames: readonly (string | undefined)[];
  /** Writers are flushed at each multiple of this in the file, so the output is the same however it is cut there. */
  readonly flushRecords: number;
  readonly tables: readonly MaskedTable[];
  private types: readonly TypeDecoder[] = [];

  /** `merge` joins the sections that several types made of one block. */
  constructor(
    private readonly kinds: Kinds,
    private readonly settings: DecodeSettings,
    private readonly format: RowFormat,
    private readonly merge = lineMerger(),
  ) {
    const { isMerged, lossless } = settings;
    if (lossless && settings.fields)
      fail("INVALID_ARGUMENT", "lossless output has all the fields, so none can be chosen");
    const extraColumn = lossless ? LOSSLESS_COLUMN : undefined;
    const { list } = kinds;
    this.outputNames = isMerged ? [undefined] : list.map(({ typeName }) => typeName);
    this.tables = list.map((kind) => ({
      ...kind,
      plan: format.arrange(kind.schema, kind.plan),
      typeName: isMerged ? kind.typeName : undefined,
      recordColumn: settings.recordColumn,
      extraColumn,
    }));
    const weight = Math.max(...list.map(({ schema, plan }) => recordWeight(schema, plan)));
    const least = Math.min(LEAST_FLUSH_RECORDS, MOST_FLUSH_BYTES / weight);
    this.flushRecords = Math.ceil(Math.max(least, format.flushBytes / weight));
  }

  /**
   * Each section is good until the next is asked for. The counts are complete when they end, and the decoder can then
   * take another part of the file.
   */
  async *sections(frames: AsyncIterable<Frame>, counts: DecodeCounts, warn: Warn): AsyncGenerator<Decoded> {
    const { tables, format, settings, flushRecords } = this;
    if (this.types.length === 0)
      this.types = tables.map((table) => new TypeDecoder(table, format, settings, flushRecords));
    for await (const frame of frames) {
      if (frame.batch.count > 0) yield* this.decodeFrame(frame, counts);
      else if (settings.lossless) warnOfUnnoted(frame);
    }
    yield* this.flush();
    for (const [index, type] of this.types.entries()) type.sumUp(counts, this.kinds.list[index].typeName, warn);
  }

  private *decodeFrame(frame: Frame, counts: DecodeCounts): Generator<Decoded> {
    const { types, flushRecords } = this;
    const state = stateOf(frame.batch);
    const { count, stride, kernel } = state;
    counts.read += count;
    counts.filtered += count;
    for (const [index, selected] of this.kinds.select(state).entries()) {
      types[index].selected = selected;
      counts.filtered -= selected ? kernel.countBits(selected) : count;
    }
    const capacity = Math.min(...types.map(({ reader }) => reader.capacityAt(stride)));
    for (let first = 0; first < count; ) {
      const untilFlush = flushRecords - ((frame.batch.start + first) % flushRecords);
      const size = Math.min(capacity, count - first, untilFlush);
      yield* this.decodeBlock(frame, state, first, size, counts);
      if (size === untilFlush) yield* this.flush();
      first += size;
    }
  }

  /** A block with invalid values is read again: without their records, or up to the first of them. */
  private *decodeBlock(
    frame: Frame,
    state: BatchState,
    first: number,
    count: number,
    counts: DecodeCounts,
  ): Generator<Decoded> {
    const { types, settings } = this;
    const { onInvalid = settings.lossless ? "null" : "fail" } = settings;
    for (const type of types) type.read(state, first, count);
    const faults = onInvalid === "null" ? [] : types.flatMap((type) => type.takeFaults(state));
    faults.sort((left, right) => left.index - right.index);
    const fatal = onInvalid === "fail" ? faults.at(0) : undefined;
    if (faults.length > 0) for (const type of types) type.read(state, first, fatal ? fatal.index - first : count);
    yield* this.writeBlock(frame);
    if (fatal) this.refuse(fatal, frame.batch.start);
    counts.rejected += faults.length;
    if (faults.length > 0) yield { rejects: faults.map((fault) => rejectedRecord(frame, fault)) };
  }

  private refuse({ index, field, cause, bytes, cure }: ValueFault, start: number): never {
    const shown = bytes.length > MOST_SHOWN_DIGITS ? `${bytes.slice(0, MOST_SHOWN_DIGITS)}...` : bytes;
    const own = cure();
    const goOn = advise`to go on, give ${{ onInvalid: "null" }}, or ${{ onInvalid: "reject" }}`;
    const ways = own ? advise`${own}; or ${goOn}` : goOn;
    return fail("INVALID_DATA", advise`X'${shown}' ${cause}; ${ways}`, { item: field, record: start + index });
  }

  private *writeBlock(frame: Frame): Generator<Decoded> {
    const made = this.types.flatMap((type, output) => {
      const section = type.write(frame);
      return section ? [{ output, section, indexes: type.indexes }] : [];
    });
    if (!this.settings.isMerged) yield* made;
    else if (made.length > 0)
      yield { output: 0, section: this.merge(made.map(({ section, indexes }) => ({ piece: section, indexes }))) };
  }

  private *flush(): Generator<Decoded> {
    for (const [output, { writer }] of this.types.entries()) {
      const section = writer.flush();
      if (section) yield { output, section };
    }
  }
}
