// The first records of some data under one format, and how much sense they make under the layout.

import { faultsOf } from "../errors.js";
import { BINARY, NOT_NUMERIC, ZONED } from "../kernel/kernel.js";
import { isUniform } from "../kernel/operands.js";
import { approximate } from "../kernel/single/read-number.js";
import { isRedefined, type Node, type Schema } from "../layout/schema.js";
import type { Context } from "./recfm/format.js";
import { formatIn } from "./recfm/index.js";

const SAMPLE_RECORDS = 32;
const MAX_JUDGED_FIELDS = 100;
const MAX_JUDGED_TEXT_BYTES = 256;

export interface SampleRecord {
  readonly bytes: Uint8Array;
  readonly start: number;
  readonly mark: number;
  readonly startsBlock: boolean;
  /** It is a line that its writer cannot have escaped as the format says. */
  readonly isOddLine: boolean;
}

export interface Sample {
  readonly context: Context;
  readonly records: readonly SampleRecord[];
  /** Of all the records that were followed, which may be more than those kept. */
  readonly count: number;
  readonly empty: number;
  readonly longest: number;
  readonly isBroken: boolean;
  /** The format found a file header of its own. */
  readonly hasHeader: boolean;
}

/** Follows at most `most` records through the start of the data, which includes the file's header. */
export function sampleOf(context: Context, head: Uint8Array, isWhole: boolean, most = SAMPLE_RECORDS): Sample {
  const { headerBytes = 0 } = context.format;
  const records: SampleRecord[] = [];
  const sample = { context, records, count: 0, empty: 0, longest: 0, isBroken: false, hasHeader: false };
  try {
    const cutter = formatIn(context).cutter(context, head.subarray(headerBytes), isWhole);
    if (!cutter) return sample;
    sample.hasHeader = cutter.headerSize > 0;
    const origin = headerBytes + cutter.headerSize;
    const body = head.subarray(origin);
    cutter.load(body, origin, isWhole);
    while (sample.count < most && cutter.next()) {
      const { start, size, mark, block, oddity, content = body.subarray(start, start + size) } = cutter;
      if (sample.count++ < SAMPLE_RECORDS) {
        const isOddLine = oddity?.stored !== undefined && !context.format.lineTabs;
        records.push({ bytes: content, start: origin + start, mark, startsBlock: block !== 0, isOddLine });
      }
      sample.empty += Number(size === 0);
      sample.longest = Math.max(sample.longest, size);
      cutter.clear();
    }
  } catch (error) {
    sample.isBroken = faultsOf(error).length > 0;
  }
  return sample;
}

export interface Sense {
  /** The share of the judged fields that hold what no program would put there. */
  readonly nonsense: number;
  /** Fields that hold data, for each record. */
  readonly data: number;
}

function sharesStorage(node: Node | undefined): boolean {
  return node !== undefined && (node.isOverlay || isRedefined(node) || sharesStorage(node.parent));
}

/** The fields whose kind and place are the same in every record, and the counters among them. */
function judgedFields({ nodes }: Schema): { node: Node; max?: number }[] {
  const end = nodes.find(({ counter }) => counter)?.field.offset ?? Number.POSITIVE_INFINITY;
  const maxima = new Map(nodes.flatMap(({ counter, field }) => (counter ? [[counter, field.occurs?.max]] : [])));
  const judged = [];
  for (const node of nodes) {
    if (node.children.length > 0 || node.field.offset >= end || sharesStorage(node)) continue;
    if (judged.push({ node, max: maxima.get(node) }) === MAX_JUDGED_FIELDS) break;
  }
  return judged;
}

/** `undefined` for a field that says nothing either way: blank, LOW-VALUES, or of a type in which all is valid. */
type Verdict = boolean | undefined;

function judgeNumber({ storage, field }: Node, max: number | undefined, held: Uint8Array, space: number): Verdict {
  const format = storage.integer?.format;
  if (!format) return undefined;
  if (held.length < field.length) return false;
  const value = approximate(held, 0, format);
  if (max !== undefined && !Number.isNaN(value)) return value >= 0 && value <= max;
  if (format.kind === BINARY || (isUniform(held) && [space, 0x00, 0xff].includes(held[0]))) return undefined;
  const hasOddZone = format.kind === ZONED && (format.signs[held[format.signAt]] & NOT_NUMERIC) !== 0;
  return !Number.isNaN(value) && !hasOddZone;
}

/** Text may be padded with LOW-VALUES, and may hold tabs and shift codes. */
function judgeText(held: Uint8Array, { space, isEbcdic }: Context): Verdict {
  let end = Math.min(held.length, MAX_JUDGED_TEXT_BYTES);
  while (end > 0 && (held[end - 1] === 0 || held[end - 1] === space)) end--;
  const tab = isEbcdic ? 0x05 : 0x09;
  for (let at = 0; at < end; at++) {
    const byte = held[at];
    if (byte < space && byte !== tab && byte !== 0x0e && byte !== 0x0f) return false;
  }
  return end > 0 || undefined;
}

export function senseOf({ context, records }: Sample): Sense {
  const fields = judgedFields(context.schema);
  let [good, bad] = [0, 0];
  for (const { bytes, isOddLine } of records) {
    const isEmpty = bytes.length === 0 && context.format.recfm !== "lines";
    bad += Number(isEmpty || isOddLine || bytes.length > context.recordLength);
    for (const { node, max } of fields) {
      const { offset, length, type, codePage } = node.field;
      if (offset >= bytes.length) break;
      const held = bytes.subarray(offset, offset + length);
      const isText = type.startsWith("alpha") && !codePage && node.storage.prefix === 0;
      const verdict = isText ? judgeText(held, context) : judgeNumber(node, max, held, context.space);
      good += Number(verdict === true);
      bad += Number(verdict === false);
    }
  }
  return { nonsense: bad / Math.max(1, good + bad), data: good / Math.max(1, records.length) };
}
