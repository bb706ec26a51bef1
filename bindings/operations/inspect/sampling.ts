// The bounded sample: the start of a file, some excerpts from all over it, and the records in them.

import { ByteQueue } from "../../framing/byte-queue.js";
import type { Guess, Guesser } from "../../framing/checks/guesses.js";
import { type Evidence, type Excerpt, type Sample, type SampleRecord, sampleOf } from "../../framing/checks/sample.js";
import { refuseMargins, type Source } from "../../framing/input.js";
import { kindOf, type ReadFormat } from "../../framing/record-format.js";

/** A file up to this size is read whole, and so much is read of a stream. */
const WHOLE_BYTES = 2 * 1024 * 1024;
const HEAD_BYTES = 512 * 1024;
const EXCERPT_BYTES = 96 * 1024;
const EXCERPTS = 16;
/** Places that are tried as the start of a record, in all the excerpts together. */
const MOST_TRIES = 5000;
const LEAST_CHAIN = 3;

export interface Data extends Evidence {
  /** Behind the head, in order. The last ends the data. A stream has none. */
  readonly excerpts: readonly Excerpt[];
}

interface Seekable {
  readonly size: number;
  read(start: number, end: number): Promise<Uint8Array>;
}

function seekableOf(source: Source): Seekable | undefined {
  const { file } = source;
  const blob = file ? undefined : source.blob?.();
  if (blob)
    return { size: blob.size, read: async (start, end) => new Uint8Array(await blob.slice(start, end).arrayBuffer()) };
  const read = async (start: number, end: number): Promise<Uint8Array> => {
    const bytes = new Uint8Array(end - start);
    file?.readAt(bytes, start);
    return bytes;
  };
  return file && { size: file.size, read };
}

async function startOf(source: Source, most: number): Promise<{ head: Uint8Array; isWhole: boolean }> {
  const queue = new ByteQueue();
  for await (const chunk of source.chunks()) {
    queue.add(chunk.subarray(0, most + 1 - queue.length));
    if (queue.length > most) break;
  }
  return { head: queue.bytes, isWhole: queue.length <= most };
}

/** Without the trailer that was given, if its place is known. */
export async function dataOf(source: Source, given: ReadFormat): Promise<Data> {
  const { headerBytes = 0, trailerBytes = 0 } = given;
  const margins = headerBytes + trailerBytes;
  const seekable = seekableOf(source);
  if (seekable && seekable.size > WHOLE_BYTES + margins) {
    const [first, end] = [headerBytes + HEAD_BYTES, seekable.size - trailerBytes];
    const excerpts: Excerpt[] = [];
    for (let index = 1; index <= EXCERPTS; index++) {
      const offset = first + Math.floor((index * (end - first)) / EXCERPTS) - EXCERPT_BYTES;
      excerpts.push({ bytes: await seekable.read(offset, offset + EXCERPT_BYTES), offset, isLast: index === EXCERPTS });
    }
    return { head: await seekable.read(0, first), isHeadWhole: false, size: end - headerBytes, excerpts };
  }
  const { head, isWhole } = seekable
    ? { head: await seekable.read(0, seekable.size), isWhole: true }
    : await startOf(source, WHOLE_BYTES + margins);
  if (head.length < margins) refuseMargins(head.length, given);
  const size = isWhole ? head.length - margins : undefined;
  return { head: head.subarray(0, head.length - trailerBytes), isHeadWhole: isWhole, size, excerpts: [] };
}

/** A length word is a small number, of which some bytes are 00, or nearly so. */
export function mayBeLengthWord(bytes: Uint8Array, at: number): boolean {
  const [first, second, third, fourth] = bytes.subarray(at, at + 4);
  return (first | second) === 0 ? (third | fourth) !== 0 : first < 0x10 || second < 0x10 || (third === 0 && fourth < 4);
}

export interface Records {
  /** All that the sample holds, in order. */
  readonly all: SampleRecord[];
  /** What follows the last of the file's records. Nothing if the file's end was not seen. */
  readonly leftover?: Uint8Array;
}

class ExcerptCutter {
  private tries = 0;

  constructor(
    private readonly guesser: Guesser,
    private readonly guess: Guess,
  ) {}

  cut(excerpt?: Excerpt, most = Number.POSITIVE_INFINITY): Sample {
    const { guesser, guess } = this;
    const { head, isHeadWhole } = guesser.evidence;
    return sampleOf(guesser.contextOf(guess.subject, guess.format), head, isHeadWhole, { most, excerpt });
  }

  /** From the first place where records follow each other to about the excerpt's end. */
  cutWithin({ bytes, offset, isLast }: Excerpt): Sample | undefined {
    const { recordLength, format } = this.guesser.contextOf(this.guess.subject, this.guess.format);
    const from = (at: number): Excerpt => ({ bytes: bytes.subarray(at), offset: offset + at, isLast });
    const kind = kindOf(format);
    if (kind === "f")
      return this.cut(from((recordLength - ((offset - (format.headerBytes ?? 0)) % recordLength)) % recordLength));
    if (kind === "lines") return this.cut(from(this.cut(from(0), 1).end - offset));
    const hasWords = !["odo", "length-field", "typed", "microfocus"].includes(kind);
    const longest = Math.max(recordLength, this.guess.sample.longest);
    for (let at = 0; at < bytes.length / 2 && this.tries < MOST_TRIES; at++) {
      if (hasWords && !mayBeLengthWord(bytes, at)) continue;
      // A cutter of types takes long to set up.
      this.tries += format.types ? 20 : 1;
      const sample = this.cut(from(at));
      const isChain = sample.count >= LEAST_CHAIN && sample.longest <= longest && 2 * sample.empty < sample.count;
      // A false start soon falls into step with the true records, if it does not break off.
      if (isChain && sample.end - offset > bytes.length * 0.6)
        return { ...sample, records: sample.records.slice(LEAST_CHAIN - 1) };
    }
    return undefined;
  }
}

export function recordsOf(data: Data, guesser: Guesser, guess: Guess): Records {
  const cutter = new ExcerptCutter(guesser, guess);
  const first = cutter.cut();
  if (data.isHeadWhole)
    return { all: [...first.records], leftover: data.head.subarray(first.isBroken ? first.end : data.head.length) };
  // The end first, since it matters most and the tries are limited.
  const samples = [...data.excerpts]
    .reverse()
    .map((excerpt) => cutter.cutWithin(excerpt))
    .reverse();
  const [last, tail] = [samples.at(-1), data.excerpts.at(-1)];
  const leftover = last && tail?.bytes.subarray(last.isBroken ? last.end - tail.offset : tail.bytes.length);
  return { all: [first, ...samples].flatMap((sample) => sample?.records ?? []), leftover };
}

const MOST_RECORDS = 1500;
const LEAST_RECORDS = 24;
const MOST_BYTES = 128 * 1024;
const END_RECORDS = 4;
/** Each record is weighed under each layout, so with more than these the records are fewer. */
const FREE_LAYOUTS = 4;

/** As many as can be weighed again and again: those at both ends, and others from all over. */
export function spreadOf(records: readonly SampleRecord[], layouts = 1): SampleRecord[] {
  const mean = records.reduce((sum, { bytes }) => sum + bytes.length, 1) / records.length;
  const wanted = Math.max(LEAST_RECORDS, Math.min(MOST_RECORDS, MOST_BYTES / mean) / Math.ceil(layouts / FREE_LAYOUTS));
  // The golden ratio never keeps step with a pattern in the records' types.
  const isTaken = (index: number): boolean => ((index * 0.618033988749895) % 1) * records.length < wanted;
  return records.filter((_, index) => index < END_RECORDS || index >= records.length - END_RECORDS || isTaken(index));
}
