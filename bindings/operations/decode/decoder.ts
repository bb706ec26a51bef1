// Turns frames of records into sections of output, block by block, and accounts for every record.

import type { BatchState } from "../../batch/state.js";
import type { ValueFault } from "../../columns/block-faults.js";
import { recordWeight } from "../../columns/block-reader.js";
import { toHex } from "../../encoding/charset.js";
import { advise, fail, type Warn } from "../../errors.js";
import type { Envelope, FileFormat, Section, Table } from "../../formats/file-format.js";
import { mergeLines } from "../../formats/text/line-writer.js";
import { stateOf } from "../../framing/batch-views.js";
import type { Frame } from "../../framing/frames.js";
import { LOSSLESS_COLUMN } from "../lossless/column.js";
import { warnOfUnnoted } from "../lossless/describe.js";
import type { Kinds } from "./kinds.js";
import { Lane } from "./lane.js";
import type { DecodeCounts, DecodeSettings, RejectedRecord } from "./options.js";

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
  private readonly tables: readonly Table[];
  private lanes: readonly Lane[] = [];

  constructor(
    private readonly kinds: Kinds,
    private readonly settings: DecodeSettings,
    private readonly format: FileFormat,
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

  /** One for each output. */
  envelopes(): Envelope[] {
    return this.outputNames.map((_, index) => this.format.envelope(this.tables[index]));
  }

  /**
   * Each section is good until the next is asked for. The counts are complete when they end, and the decoder can then
   * take another part of the file.
   */
  async *sections(frames: AsyncIterable<Frame>, counts: DecodeCounts, warn: Warn): AsyncGenerator<Decoded> {
    const { tables, format, settings, flushRecords } = this;
    if (this.lanes.length === 0) this.lanes = tables.map((table) => new Lane(table, format, settings, flushRecords));
    for await (const frame of frames) {
      if (frame.batch.count > 0) yield* this.decodeFrame(frame, counts);
      else if (settings.lossless) warnOfUnnoted(frame);
    }
    yield* this.flush();
    const summary = { ...counts, warnings: [] };
    for (const [index, lane] of this.lanes.entries()) lane.sumUp(summary, this.kinds.list[index].typeName);
    const { warnings, ...summed } = summary;
    Object.assign(counts, summed);
    warnings.forEach(warn);
  }

  private *decodeFrame(frame: Frame, counts: DecodeCounts): Generator<Decoded> {
    const { lanes, flushRecords } = this;
    const state = stateOf(frame.batch);
    const { count, stride, kernel } = state;
    counts.read += count;
    counts.filtered += count;
    for (const [index, selected] of this.kinds.select(state).entries()) {
      lanes[index].select(frame, selected);
      counts.filtered -= selected ? kernel.countBits(selected) : count;
    }
    const capacity = Math.min(...lanes.map(({ reader }) => reader.capacityAt(stride)));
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
    const { lanes, settings } = this;
    const { onInvalid = settings.lossless ? "null" : "fail" } = settings;
    for (const lane of lanes) lane.read(state, first, count);
    const faults = onInvalid === "null" ? [] : lanes.flatMap((lane) => lane.takeFaults(state));
    faults.sort((left, right) => left.index - right.index);
    const fatal = onInvalid === "fail" ? faults.at(0) : undefined;
    if (faults.length > 0) for (const lane of lanes) lane.read(state, first, fatal ? fatal.index - first : count);
    yield* this.writeBlock(frame.batch.start);
    if (fatal) this.refuse(fatal, frame.batch.start);
    counts.rejected += faults.length;
    if (faults.length > 0) yield { rejects: faults.map((fault) => rejectedRecord(frame, fault)) };
  }

  private refuse({ index, field, cause, bytes }: ValueFault, start: number): never {
    const shown = bytes.length > MOST_SHOWN_DIGITS ? `${bytes.slice(0, MOST_SHOWN_DIGITS)}...` : bytes;
    const cure = advise`to go on, give ${{ onInvalid: "null" }}, or ${{ onInvalid: "reject" }}`;
    return fail("INVALID_DATA", advise`X'${shown}' ${cause}; ${cure}`, { item: field, record: start + index });
  }

  private *writeBlock(start: number): Generator<Decoded> {
    const made = this.lanes.flatMap((lane, output) => {
      const section = lane.write(start);
      return section ? [{ output, section, indexes: lane.indexes }] : [];
    });
    if (!this.settings.isMerged) yield* made;
    else if (made.length > 0)
      yield { output: 0, section: mergeLines(made.map(({ section, indexes }) => ({ piece: section, indexes }))) };
  }

  private *flush(): Generator<Decoded> {
    for (const [output, { writer }] of this.lanes.entries()) {
      const section = writer.flush();
      if (section) yield { output, section };
    }
  }
}
