// Takes blocks of rows from any reader: builds their records, judges their faults, and writes them in order.

import { matchTypes } from "../../batch/record-types.js";
import type { BatchState } from "../../batch/state.js";
import { cellCount } from "../../columns/cells.js";
import { recordPlanOf } from "../../columns/write/members.js";
import type { PlacedColumns } from "../../columns/write/placed-columns.js";
import { addWarning, type Diagnostic, fail, faultsOf, type Warn } from "../../errors.js";
import { FrameWriter } from "../../framing/frame-writer.js";
import type { Frame } from "../../framing/frames.js";
import type { Output } from "../../framing/output.js";
import { contextOf } from "../../framing/recfm/format.js";
import { kindOf, type RecordFormat } from "../../framing/record-format.js";
import { defaultSizes } from "../../framing/record-sizes.js";
import { bitmapLength, clearBit } from "../../kernel/operands.js";
import type { Layout } from "../../layout/layout.js";
import type { Schema } from "../../layout/schema.js";
import { occursOf } from "../../layout/variable-tables.js";
import { BatchMethods } from "../../records/methods.js";
import { Restorer } from "../lossless/restore.js";
import { isIgnored, isNotes } from "./columns.js";
import { hasField, splitNullAs } from "./initial-record.js";
import { Judge, type Origin } from "./judge.js";
import { type EncodeSettings, type EncodeSummary, emptySummary } from "./options.js";
import { type CellFault, RecordBuilder } from "./record-builder.js";
import { longestOf, type Types, typesOf } from "./types.js";
import { Workspace } from "./workspace.js";

/** The rows of one type in a block. */
export interface Part {
  readonly type: number;
  readonly count: number;
  readonly placed: PlacedColumns;
  /** The cells of the column `_lossless`. */
  readonly notes?: readonly (string | null)[];
  /** Where each of its rows is in the block, if the block has several parts. */
  readonly rows?: readonly number[];
  columnOf?(fault: CellFault): number | undefined;
}

export interface Block {
  readonly count: number;
  readonly parts: readonly Part[];
  originOf(row: number): Origin;
}

export interface Outputs {
  readonly records: Output;
  /** Takes a line of JSON for each rejected row. */
  readonly rejects?: Output;
  /** The records are to follow those of an earlier part of the input. */
  readonly continues?: boolean;
}

/** A block's records should stay in the cache while its columns are stored, but each column costs a call. */
const BLOCK_BYTES = 256 * 1024;
const WIDE_BLOCK_ROWS = 256;
const MOST_BLOCK_BYTES = 16 * 1024 * 1024;
const MOST_BLOCK_CELLS = 2 * 1024 * 1024;
const MOST_BLOCK_ROWS = 4096;
/** For the text that is being read, and what its reader has learnt of it. */
const READER_BYTES = 48 * 1024 * 1024;
/** A start and an end, for a value and for a part of its item. */
const CELL_BYTES = 16;

/** The values that one row can give, counting the items that redefine others. */
function mostCells({ nodes }: Schema): number {
  const elements = nodes.map(({ tables }) => tables.reduce((count, table) => count * occursOf(table).max, 1));
  return elements.reduce((sum, count) => sum + count, 1);
}

function capacityFor(schemas: readonly Schema[], stride: number): number {
  const cells = schemas.reduce((sum, schema) => sum + cellCount(recordPlanOf(schema)), 0);
  const wanted = Math.max(WIDE_BLOCK_ROWS, BLOCK_BYTES / stride);
  const most = Math.min(MOST_BLOCK_ROWS, MOST_BLOCK_BYTES / stride / schemas.length, MOST_BLOCK_CELLS / cells);
  return Math.max(1, Math.floor(Math.min(wanted, most)));
}

/** With several types, a constant for a field goes to those that have it. */
function nullsFor(schema: Schema, schemas: readonly Schema[], nullAs: readonly string[] = []): string[] {
  return nullAs.filter((text) => {
    const { field } = splitNullAs(text);
    return !field || hasField(schema, field) || !schemas.some((other) => hasField(other, field));
  });
}

/** The writer numbers a record that its format cannot hold, but the user knows it by its place in the input. */
function refuseFraming(error: unknown, start: number, block: Block): never {
  const [fault] = faultsOf(error);
  const [, number, reason] = /^record (\d+) (.*)$/s.exec(fault.message) ?? [];
  if (!reason) throw error;
  const { line, row } = block.originOf(Number(number) - 1 - start);
  return fail(fault.code, `the record ${reason}${row ? ` (row ${row})` : ""}`, { line });
}

/** A bitmap of those of `count` rows from `first` that are not rejected. Nothing if no row of the block is. */
function keptRows(first: number, count: number, rejected: ReadonlySet<number>): Uint8Array | undefined {
  if (rejected.size === 0) return undefined;
  const kept = new Uint8Array(bitmapLength(count)).fill(0xff);
  for (const row of rejected) if (row >= first && row < first + count) clearBit(kept, row - first);
  return kept;
}

export class Encoder {
  readonly types: Types;
  readonly space: Workspace;
  readonly stride: number;
  /** The most rows of a block. */
  readonly capacity: number;
  summary: EncodeSummary = emptySummary();
  /** Settled before the first row. */
  isLossless: boolean;
  readonly warn: Warn = (warning) => addWarning(this.summary.warnings, warning);
  private readonly format: RecordFormat;
  private readonly builders: RecordBuilder[];
  private readonly merged: Uint8Array;
  private job?: { readonly writer: FrameWriter; readonly judge: Judge; restorer?: Restorer };

  constructor(
    layouts: readonly Layout[],
    format: RecordFormat,
    readonly settings: EncodeSettings,
  ) {
    this.isLossless = settings.lossless === true;
    this.types = typesOf(layouts, settings.types);
    const schemas = this.types.list.map(({ schema }) => schema);
    const longest = longestOf(this.types);
    const isFixed = kindOf(format) === "f";
    this.format = isFixed ? { ...format, recordLength: format.recordLength ?? longest } : format;
    this.stride = (isFixed && this.format.recordLength) || longest;
    if (this.stride < longest)
      fail("INVALID_ARGUMENT", `records of ${this.stride} bytes cannot hold the layout's ${longest}`);
    this.capacity = capacityFor(schemas, this.stride);
    const rowBytes = schemas.reduce(
      (sum, schema) => sum + 2 * this.stride + CELL_BYTES * mostCells(schema),
      this.stride,
    );
    const fieldBytes = schemas.reduce((sum, { nodes }) => sum + 1024 * nodes.length, 0);
    this.space = new Workspace(READER_BYTES + fieldBytes + this.capacity * rowBytes, settings.backend ?? "auto");
    this.builders = schemas.map((schema) => {
      const options = { ...settings, nullAs: nullsFor(schema, schemas, settings.nullAs) };
      return new RecordBuilder(schema, this.stride, this.capacity, this.space, options, this.warn);
    });
    this.merged = this.space.take(this.capacity * this.stride);
  }

  /** Runs a reader, which calls `put` and `refuse`. An encoder can do so for one part of an input after another. */
  async run(outputs: Outputs, read: () => Promise<void>): Promise<EncodeSummary> {
    this.summary = emptySummary();
    if (this.settings.types?.length)
      this.summary.types = Object.fromEntries(this.types.list.map(({ name }) => [name, 0]));
    const writer = new FrameWriter(outputs.records, this.builders[0].schema, this.format, outputs);
    this.job = { writer, judge: new Judge(this.settings, this.summary, outputs.rejects) };
    await read();
    await writer.finish(this.job.restorer?.trailer);
    return this.summary;
  }

  /** An input that has the column of notes is restored by them, without being asked. */
  lookForNotes(columns: readonly string[]): void {
    this.isLossless ||= columns.some((name) => isNotes(name) && !isIgnored(name, this.settings));
  }

  /** A row that cannot be taken apart. Precondition: the rows before it have been put. */
  async refuse(origin: Origin, fault: Diagnostic): Promise<void> {
    const { judge } = this.started();
    this.summary.read++;
    judge.refuseRow(origin, fault);
    await judge.flush();
  }

  async put(block: Block): Promise<void> {
    const { count, parts } = block;
    if (count === 0) return;
    const job = this.started();
    if (this.isLossless) job.restorer ??= new Restorer(this.format);
    const { writer, judge, restorer } = job;
    const start = this.summary.read;
    const built = parts.map((part) => this.builders[part.type].build(part.count, part.placed));
    const restored = restorer?.restore(parts, built, start);
    const states = built.map(({ spread }, index) => this.builders[parts[index].type].closedUp(spread));
    const rejected = judge.judge(block, restored?.built ?? built);
    await judge.flush();
    for (const frame of restored?.frames() ?? [this.frameOf(block, states)]) {
      const kept = keptRows(frame.batch.start - start, frame.batch.count, rejected);
      await writer.write(frame, kept).catch((error) => refuseFraming(error, start, block));
    }
    this.summary.read += count;
    this.summary.written += count - rejected.size;
    for (const [index, part] of parts.entries()) this.countType(part, states[index], rejected);
  }

  private started(): NonNullable<Encoder["job"]> {
    return this.job as NonNullable<Encoder["job"]>;
  }

  private frameOf({ count, parts }: Block, states: readonly BatchState[]): Frame {
    const { stride } = this;
    const start = this.summary.read;
    if (parts.length === 1) return { batch: new BatchMethods(states[0], start) };
    const bytes = this.merged.subarray(0, count * stride);
    const sizes = new Uint32Array(count);
    for (const [index, state] of states.entries()) {
      const own = defaultSizes(state, contextOf(state.schema, this.format));
      const from = this.space.placeOf(state.bytes);
      const to = this.space.placeOf(bytes);
      for (const [record, row] of (parts[index].rows ?? []).entries()) {
        this.space.bytes.copyWithin(to + row * stride, from + record * stride, from + (record + 1) * stride);
        sizes[row] = own[record];
      }
    }
    return { batch: new BatchMethods({ ...states[0], bytes, count }, start), sizes };
  }

  private countType({ type, count, rows }: Part, state: BatchState, rejected: ReadonlySet<number>): void {
    const { types } = this.summary;
    if (!types) return;
    const { list, plan } = this.types;
    const { name } = list[type];
    types[name] += count - (rows ? rows.filter((row) => rejected.has(row)).length : rejected.size);
    const strays = plan ? count - matchTypes(state, plan).types[type].count : 0;
    const message = "the record does not meet its type's condition, and will be read back as another";
    if (strays > 0) this.warn({ code: "INVALID_DATA", item: name, message, count: strays });
  }
}
