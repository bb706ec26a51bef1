// The work on one type of record: reads its blocks, finds their faults, writes them, and counts.

import type { BatchState } from "../../batch/state.js";
import { typeWarningsOf } from "../../columns/advice.js";
import { FaultTally, type ValueFault, valueFaults } from "../../columns/block-faults.js";
import { BlockReader } from "../../columns/block-reader.js";
import type { ReadSettings } from "../../columns/leaf-column.js";
import type { Mask } from "../../columns/masks.js";
import { defaultNullFlags } from "../../columns/nulls.js";
import { advise, type Warn } from "../../errors.js";
import type { BodyWriter, FileFormat, Section, Table } from "../../formats/file-format.js";
import type { Frame } from "../../framing/frames.js";
import { kernelFor } from "../../kernel/backend.js";
import { bitmapLength, clearBit } from "../../kernel/operands.js";
import { SENTINELS } from "../../rules/sentinels.js";
import { NoteTaker } from "../lossless/note-taker.js";
import type { DecodeCounts, DecodeSettings } from "./options.js";

/** What is needed of a format to make its sections. */
export type RowFormat = Omit<FileFormat, "envelope">;

export type MaskedTable = Table & { readonly masks: readonly Mask[] };

function readSettingsOf({ nullWhen, trim = true }: DecodeSettings, isText: boolean): ReadSettings {
  const textFlags = SENTINELS.reduce((flags, { key, flag }) => (nullWhen?.includes(key) ? flags | flag : flags), 0);
  return {
    // Only text has any by default, and only text takes the chosen ones: a number that has a value keeps it.
    nullFlagsOf: nullWhen ? (leaf) => defaultNullFlags(leaf) && textFlags : defaultNullFlags,
    trims: trim,
    asText: isText,
    isForTypedFile: !isText,
    marksControls: true,
  };
}

export class TypeDecoder {
  readonly reader: BlockReader;
  readonly writer: BodyWriter;
  /** The records to write of the frame at hand. */
  selected?: Uint8Array;
  private readonly noteTaker?: NoteTaker;
  private tally: FaultTally;
  private written = 0;

  constructor(table: MaskedTable, format: RowFormat, settings: DecodeSettings, flushRecords: number) {
    const { schema, plan, masks } = table;
    const { backend } = kernelFor(settings.backend ?? "auto");
    const space = (records: number): number => format.spaceFor(table, records);
    this.reader = new BlockReader(schema, backend, plan, { ...readSettingsOf(settings, format.isText), masks }, space);
    if (settings.lossless)
      this.noteTaker = new NoteTaker(this.reader, settings.recordFormat ?? {}, settings.where !== undefined);
    this.writer = format.writer(table, this.reader, flushRecords);
    this.tally = new FaultTally(this.reader);
  }

  /** The index in its frame of each row of the block. */
  get indexes(): Int32Array {
    return this.reader.indexes.subarray(0, this.reader.rows.count);
  }

  read(state: BatchState, first: number, count: number): void {
    this.reader.read(state, first, count, this.selected);
  }

  /** Deselects the block's records that have an invalid value, and returns the first fault of each. */
  takeFaults({ count }: BatchState): ValueFault[] {
    const faults = valueFaults(this.reader).filter(({ index }, at, all) => index !== all[at - 1]?.index);
    for (const { index } of faults) {
      this.selected ??= new Uint8Array(bitmapLength(count)).fill(0xff);
      clearBit(this.selected, index);
    }
    return faults;
  }

  /** Takes the block that was last read from the frame. */
  write(frame: Frame): Section | undefined {
    const { start } = frame.batch;
    this.tally.add(start);
    this.written += this.reader.rows.count;
    return this.writer.add(this.noteTaker?.notesOf(frame) ?? [], start);
  }

  /** Adds what it has counted to `counts`, gives its warnings, and starts again. */
  sumUp(counts: DecodeCounts, typeName: string | undefined, warn: Warn): void {
    const { written, tally, writer, reader } = this;
    this.written = 0;
    this.tally = new FaultTally(reader);
    if (typeName !== undefined) counts.types = { ...counts.types, [typeName]: written };
    counts.written += written;
    counts.invalid += tally.invalidValues;
    tally.report(warn);
    if (reader.settings.isForTypedFile) for (const warning of typeWarningsOf(reader.schema, reader.plan)) warn(warning);
    const guard = advise`a spreadsheet would run the text as a formula, so ' was put before it; ${{ formulaGuard: false }} turns that off`;
    for (const [item, count] of writer.guarded ?? []) {
      counts.guarded += count;
      warn({ code: "NONCONFORMING", rule: "formula-guard", ...guard, item, count });
    }
    writer.guarded?.clear();
  }
}
