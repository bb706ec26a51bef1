// Packs recoding programs as the `Step` records of assembly/recode/step.ts, with the tables that they point to.

import type { DoubleBytes } from "../../columns/read.js";
import { bytesOf } from "../../operands.js";
import type { CountStep, Filling, Program, Step, TailStep, Transcoding } from "../../recode.js";
import { DOUBLE_TABLE_BYTES, fillDoubleTable, pageTables } from "../columns/read-tables.js";
import { packText } from "../columns/write/pack.js";
import { packFormat, packWords } from "../staging.js";
import { type Shortcut, withShortcuts } from "./shortcuts.js";
import { packEntries, packTranslation } from "./translation.js";

export const STEP_BYTES = 40;
const KINDS = [
  "text",
  "decimal",
  "copy",
  "binary",
  "swap",
  "from-hexadecimal",
  "to-hexadecimal",
  "uniform",
  "characters",
  "host",
  "varying",
  "gap",
  "count",
  "table",
  "tail",
  "shortcut",
];
/** A count, and room for its counter's digits. */
const COUNT_BYTES = 80;

type PackedStep = Step | TailStep | Shortcut;

/** Bytes that are to be put at address 0: first all the steps, then the tables. */
export interface PackedPrograms {
  readonly bytes: Uint8Array;
  /** By their order in `bytes`. */
  readonly steps: readonly PackedStep[];
  /** The address of the list of each program's first and last step. */
  readonly programs: number;
}

/** The words of a step after its kind and sizes. */
interface Operands {
  readonly table?: number;
  readonly at?: number;
  readonly bits?: number;
  readonly count?: number;
  readonly carried?: number;
  /** The source's zero, the target's zero, the greatest byte of digits, and the target's space. */
  readonly bytes?: readonly number[];
}

function flatten(steps: readonly Step[]): PackedStep[] {
  return withShortcuts(steps).flatMap((step): PackedStep[] =>
    step.kind === "table" ? [step, ...flatten(step.element)] : [step],
  );
}

function packDoubles(doubles: DoubleBytes): Uint8Array {
  const table = new Uint8Array(DOUBLE_TABLE_BYTES);
  fillDoubleTable(table, doubles);
  return table;
}

class Tables {
  readonly placed = new Map<object | string, { readonly address: number; readonly bytes: Uint8Array }>();

  constructor(public end: number) {}

  /** The address of the packed form of `table`, which is made once. */
  addressOf<Table extends object | string>(table: Table, pack: (table: Table) => Uint8Array): number {
    let place = this.placed.get(table);
    if (!place) {
      place = { address: this.end, bytes: pack(table) };
      this.placed.set(table, place);
      this.end += Math.ceil(place.bytes.length / 16) * 16;
    }
    return place.address;
  }

  countOf(step: CountStep): number {
    return this.addressOf(step, () => new Uint8Array(COUNT_BYTES));
  }

  /** A byte for each byte, 1 if it is watched. */
  watchOf(watched: readonly number[]): number {
    const key = `watch ${watched}`;
    return this.addressOf(key, () => Uint8Array.from({ length: 256 }, (_, byte) => Number(watched.includes(byte))));
  }

  transcodingOf(transcoding: Transcoding): number {
    const { encoding, space, characters, doubles, target } = transcoding;
    const words = this.addressOf(characters, () => pageTables(characters).subarray(-4 * 256));
    const doubleWords = doubles ? this.addressOf(doubles(), () => packDoubles(doubles)) : 0;
    const formats = [target, { ...target, pad: new Uint8Array(2) }].map((field) => this.addressOf(field, packText));
    const table = this.addressOf(target.table.entries, bytesOf);
    return this.addressOf(transcoding, () => packWords([encoding, space, words, doubleWords, ...formats, table]));
  }

  fillingOf({ translation, pad }: Filling): Operands {
    return { table: this.addressOf(translation, packTranslation), bytes: [0, 0, 0, pad] };
  }
}

function operandsOf(step: PackedStep, tables: Tables): Operands {
  switch (step.kind) {
    case "text":
      return { table: tables.addressOf(step.translation, packTranslation) };
    case "varying":
      return {
        table: tables.addressOf(step.translation, packTranslation),
        at: step.prefix,
        count: step.transcoding && tables.transcodingOf(step.transcoding),
      };
    case "characters":
      return {
        table: step.translation && tables.addressOf(step.translation, packTranslation),
        count: tables.transcodingOf(step.transcoding),
      };
    case "uniform":
      return { carried: tables.addressOf(step.carried, packEntries) };
    case "from-hexadecimal":
    case "to-hexadecimal":
      return { bits: 2 * Number(step.fromLittle) + 4 * Number(step.toLittle) };
    case "decimal":
      return {
        table: tables.addressOf(step.signs, packEntries),
        at: step.signAt,
        bits: 2 ** step.from - 1 - 2 ** step.signAt,
        bytes: [step.zero, step.targetZero, step.isPacked ? 0x99 : 9],
        carried: tables.addressOf(step.carried, packEntries),
      };
    case "binary":
      return { bits: Number(step.signed) + 2 * Number(step.fromLittle) + 4 * Number(step.toLittle) };
    case "count":
      return { table: tables.addressOf(step.format, packFormat), at: step.at, count: tables.countOf(step) };
    case "table":
      return {
        ...tables.fillingOf(step),
        at: flatten(step.element).length,
        bits: step.max,
        count: step.counter && tables.countOf(step.counter),
      };
    case "shortcut":
      return { table: tables.addressOf(step.limits, (limits) => limits), at: step.steps };
    case "gap":
      return tables.fillingOf(step);
    case "tail":
      return { ...tables.fillingOf(step), at: step.space };
    default:
      return {};
  }
}

function packStep(step: PackedStep, tables: Tables): Uint8Array {
  const { table = 0, at = 0, bits = 0, count = 0, carried = 0, bytes = [] } = operandsOf(step, tables);
  const sizes = step.kind === "count" ? [0, 0] : [step.from, step.to];
  const watched = "watched" in step && step.watched ? tables.watchOf(step.watched) : 0;
  const packed = packWords([KINDS.indexOf(step.kind), ...sizes, table, at, bits, count, carried, watched, 0]);
  packed.set(bytes, STEP_BYTES - 4);
  return packed;
}

export function packPrograms(programs: readonly Program[]): PackedPrograms {
  const lists = programs.map(({ steps, tail }) => [...flatten(steps), tail]);
  const steps = lists.flat();
  const tables = new Tables(Math.ceil((steps.length * STEP_BYTES) / 16) * 16);
  const packedSteps = steps.map((step) => packStep(step, tables));
  const bounds: number[] = [];
  let first = 0;
  for (const list of lists) {
    bounds.push(first * STEP_BYTES, (first + list.length - 1) * STEP_BYTES);
    first += list.length;
  }
  const address = tables.addressOf(bounds, packWords);
  const bytes = new Uint8Array(tables.end);
  for (const [index, packed] of packedSteps.entries()) bytes.set(packed, index * STEP_BYTES);
  for (const place of tables.placed.values()) bytes.set(place.bytes, place.address);
  return { bytes, steps, programs: address };
}
