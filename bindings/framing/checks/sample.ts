// The records that one format finds in a part of the data.

import { faultsOf } from "../../errors.js";
import { formatIn } from "../recfm/index.js";
import type { Context, Cutter } from "../recfm/recfm.js";

const SAMPLE_RECORDS = 32;

/** What is known of the data. */
export interface Evidence {
  readonly head: Uint8Array;
  readonly isHeadWhole: boolean;
  /** Of all that lies between the header and the trailer. */
  readonly size?: number;
  /** The chosen format has already failed on it. */
  readonly isBroken?: boolean;
}

/** Some of the data's bytes. */
export interface Excerpt {
  readonly bytes: Uint8Array;
  readonly offset: number;
  readonly isLast: boolean;
}

export interface SampleRecord {
  readonly bytes: Uint8Array;
  /** In the file: of its first byte, and of what follows all its framing. */
  readonly start: number;
  readonly end: number;
  readonly mark: number;
  readonly startsBlock: boolean;
  /** It is a line that its writer cannot have escaped as the format says. */
  readonly isOddLine: boolean;
}

export interface Sample {
  readonly records: readonly SampleRecord[];
  /** Of all the records that were followed, which may be more than those kept. */
  readonly count: number;
  readonly empty: number;
  readonly longest: number;
  /** Where the last of them ends. */
  readonly end: number;
  readonly isBroken: boolean;
  /** The format found a file header of its own. */
  readonly hasHeader: boolean;
}

export interface Reach {
  /** The most records to follow. */
  readonly most?: number;
  /** Only those that start before this offset are kept. */
  readonly keptBefore?: number;
  /** In place of the head: bytes that start with a record, or with its framing. */
  readonly excerpt?: Excerpt;
}

function recordOf(cutter: Cutter, { bytes, offset }: Excerpt, { format }: Context): SampleRecord {
  const { start, size, mark, block, oddity, content = bytes.subarray(start, start + size) } = cutter;
  const isOddLine = oddity?.stored !== undefined && !format.lineTabs;
  return { bytes: content, start: offset + start, end: cutter.offset, mark, startsBlock: block !== 0, isOddLine };
}

/** `head` is the start of the data, with the file's header. */
export function sampleOf(context: Context, head: Uint8Array, isWhole: boolean, reach: Reach = {}): Sample {
  const { most = SAMPLE_RECORDS, keptBefore = Number.POSITIVE_INFINITY } = reach;
  const { headerBytes = 0 } = context.format;
  const records: SampleRecord[] = [];
  const sample = { records, count: 0, empty: 0, longest: 0, end: headerBytes, isBroken: false, hasHeader: false };
  try {
    const cutter = formatIn(context).cutter(context, head.subarray(headerBytes), isWhole);
    if (!cutter) return sample;
    sample.hasHeader = cutter.headerSize > 0;
    const offset = headerBytes + cutter.headerSize;
    const { excerpt = { bytes: head.subarray(offset), offset, isLast: isWhole } } = reach;
    cutter.load(excerpt.bytes, excerpt.offset, excerpt.isLast);
    sample.end = excerpt.offset;
    while (sample.count < most && cutter.next()) {
      if (sample.end < keptBefore) records.push(recordOf(cutter, excerpt, context));
      sample.count++;
      sample.empty += Number(cutter.size === 0);
      sample.longest = Math.max(sample.longest, cutter.size);
      sample.end = cutter.offset;
      cutter.clear();
    }
  } catch (error) {
    sample.isBroken = faultsOf(error).length > 0;
  }
  return sample;
}

/** Whether two samples have the same records, as far as both go. */
export function cutsAlike({ records: left }: Sample, { records: right }: Sample): boolean {
  if (left.length === 0 || right.length === 0) return left.length === right.length;
  return left.every(({ start, bytes }, index) => {
    return index >= right.length || (start === right[index].start && bytes.length === right[index].bytes.length);
  });
}
