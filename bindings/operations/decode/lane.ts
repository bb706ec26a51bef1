// The work on one kind of record: reads its blocks, finds their faults, writes them, and counts.

import { FLAGS } from "../../batch/classify.js";
import type { BatchState } from "../../batch/state.js";
import { FaultTally, type ValueFault, valueFaults } from "../../columns/block-faults.js";
import { BlockReader } from "../../columns/block-reader.js";
import type { ReadSettings } from "../../columns/leaf-column.js";
import { defaultNullFlags } from "../../columns/nulls.js";
import { addWarning } from "../../errors.js";
import type { BodyWriter, FileFormat, Piece, Table } from "../../formats/file-format.js";
import type { Frame } from "../../framing/frames.js";
import { kernelFor } from "../../kernel/backend.js";
import { bitmapLength, clearBit } from "../../kernel/operands.js";
import { NoteTaker } from "../lossless/describe.js";
import type { DecodeSettings, DecodeSummary } from "./options.js";

function readSettingsOf({ nullWhen, trim = true }: DecodeSettings, { isText }: FileFormat): ReadSettings {
  const textFlags = nullWhen?.reduce((flags: number, name) => flags | FLAGS[name], 0);
  return {
    // Only text has any by default, and only text takes the chosen ones: a number that has a value keeps it.
    nullFlagsOf: (leaf) => defaultNullFlags(leaf) && (textFlags ?? defaultNullFlags(leaf)),
    trims: trim,
    asText: isText,
    isForTypedFile: !isText,
    marksControls: true,
  };
}

export class Lane {
  readonly reader: BlockReader;
  readonly writer: BodyWriter;
  /** The records to write of the frame at hand, and their extra column. */
  selected?: Uint8Array;
  private extras?: readonly (string | null)[];
  private readonly noteTaker?: NoteTaker;
  private tally: FaultTally;
  private written = 0;

  constructor(
    table: Table,
    format: FileFormat,
    private readonly settings: DecodeSettings,
    flushRecords: number,
  ) {
    const { backend } = kernelFor(settings.backend ?? "auto");
    const space = (records: number): number => format.spaceFor(table, records);
    this.reader = new BlockReader(table.schema, backend, table.plan, readSettingsOf(settings, format), space);
    if (settings.lossless) {
      this.noteTaker = new NoteTaker(table.schema, settings.recordFormat ?? {}, readSettingsOf(settings, format));
    }
    this.writer = format.writer(table, this.reader, flushRecords);
    this.tally = new FaultTally(this.reader);
  }

  /** The index in its frame of each row of the block. */
  get indexes(): Int32Array {
    return this.reader.indexes.subarray(0, this.reader.rows.count);
  }

  select(frame: Frame, selected: Uint8Array | undefined): void {
    this.selected = selected;
    this.extras = this.noteTaker?.notesOf(frame, selected);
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

  /** `start` is the index in the file of the frame's first record. */
  write(start: number): Piece | undefined {
    const { extras, indexes } = this;
    this.tally.add(start);
    this.written += indexes.length;
    return this.writer.add(extras ? Array.from(indexes, (index) => extras[index]) : []);
  }

  /** Moves what it has counted to the summary. */
  sumUp(summary: DecodeSummary, typeName: string | undefined): void {
    const { written, tally, writer } = this;
    this.written = 0;
    this.tally = new FaultTally(this.reader);
    if (typeName !== undefined) summary.types = { ...summary.types, [typeName]: written };
    summary.written += written;
    summary.invalid += tally.invalidValues;
    tally.report((warning) => addWarning(summary.warnings, warning));
    const option = this.settings.asFlags ? "--no-formula-guard" : "formulaGuard: false";
    const message = `a spreadsheet would run the text as a formula, so ' was put before it; ${option} turns that off`;
    for (const [item, count] of writer.guarded ?? []) {
      summary.guarded += count;
      addWarning(summary.warnings, { code: "NONCONFORMING", rule: "formula-guard", message, item, count });
    }
    writer.guarded?.clear();
  }
}
