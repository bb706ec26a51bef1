// Tries record formats and layouts on the start of some data. Each guess costs the bits of the same bytes, and its flags.

import type { Advice } from "../../errors.js";
import type { Schema } from "../../layout/schema.js";
import { type Context, contextOf } from "../recfm/recfm.js";
import { kindOf, type ReadFormat } from "../record-format.js";
import { isBare, isSelfEvident, lineFormats, otherLengths, selfMeasuredFormats, wordFormats } from "./candidates.js";
import { periodsOf } from "./periods.js";
import { addWeight, CHOICE_BITS, type Ending, noWeight, recordModelOf, type Weight } from "./record-model.js";
import { type Evidence, type Sample, sampleOf } from "./sample.js";

/** What the records may be: one layout or several types, under one dialect. */
export interface Subject {
  readonly schemas: readonly Schema[];
  /** Of fixed records, unless a format gives one. */
  readonly recordLength: number;
  /** Those that choose this record and dialect. */
  readonly options: Advice;
}

export type Format = Context["format"];

interface Cut<Of extends Subject = Subject> {
  readonly subject: Of;
  readonly format: Format;
  readonly sample: Sample;
  /** Bytes at the end of the data that are no whole record. */
  readonly leftover: number;
}

export interface Guess<Of extends Subject = Subject> extends Cut<Of> {
  readonly weight: Weight;
  readonly cost: number;
  /** What it has cost at the end of each of the sample's records. */
  readonly costs: readonly number[];
}

/** Each flag is a claim that the data has to pay for, so the fewest win a tie. One with a number costs double. */
export const FLAG_BITS = 5;
const NUMBER_FLAGS = ["recordLength", "headerBytes", "trailerBytes"];
/** What a length word or a line end tells. */
const FRAMING_BITS = 3;
/** What a record saves where its key has one of a few known values, and so tells its type. */
const KEY_BITS = 5;
const LEFTOVER_BITS = 16;
const OVERLONG_BITS = 8;
const BEHIND_BITS = 120;
/** A format must lead from record to record this far, or through all of a head that is the whole. */
const CHAIN_RECORDS = 4096;
const LEAST_SPAN = 4096;
const MOST_SPAN = 48 * 1024;
const SPAN_RECORDS = 8;

export function flagBits(options: object): number {
  const names = Object.keys(options);
  return FLAG_BITS * (names.length + names.filter((name) => NUMBER_FLAGS.includes(name)).length);
}

export function endingOf(format: ReadFormat): Ending {
  return format.recfm === "lines" ? "trimmed" : "own";
}

/** As the type that it fits best. A fixed record cannot be of a type that is longer. */
export function weighRecord(
  { schemas }: Pick<Subject, "schemas">,
  bytes: Uint8Array,
  ending: Ending,
  room = Number.POSITIVE_INFINITY,
): Weight {
  if (schemas.length === 1) return recordModelOf(schemas[0]).weigh(bytes, ending);
  const fitting = schemas.filter(({ layout }) => layout.length <= room);
  const weights = (fitting.length > 0 ? fitting : schemas).map((schema) => recordModelOf(schema).weigh(bytes, ending));
  const best = weights.reduce((least, other) => (other.bits < least.bits ? other : least));
  return { ...best, bits: best.bits + CHOICE_BITS + Math.log2(weights.length) };
}

/** Whether the format's own framing holds, whatever the fields say. It may break off where a trailer starts. */
function holds({ subject, format, sample, leftover }: Cut): boolean {
  const { count, longest, end } = sample;
  const kind = kindOf(format);
  if (format.recfm === "microfocus") return sample.hasHeader;
  if (count === 0 || 2 * sample.empty > count) return false;
  if (kind === "f") return true;
  if (kind === "lines" && sample.records[0]?.mark === 0) return false;
  const { recordLength = subject.recordLength } = format;
  // Lines may be longer than the layout, but a few bytes that look like line ends are far apart, and unevenly.
  if (longest > recordLength && !isSelfEvident(format) && (count < 3 || longest > (1.5 * end) / count + recordLength))
    return false;
  return (
    !sample.isBroken || (count >= (isSelfEvident(format) ? 2 : 3) && (count >= SPAN_RECORDS || leftover < end / 2))
  );
}

export class Guesser {
  /** The bytes from the start of the data that every guess is weighed on. */
  readonly span: number;
  readonly periods: readonly number[];
  private best?: Guess;
  private readonly samples = new Map<string, Sample>();
  private readonly isSigned: boolean;

  /** The header in `given` is part of every format that has none of its own. */
  constructor(
    readonly evidence: Evidence,
    subjects: readonly Subject[],
    private readonly given: Pick<ReadFormat, "headerBytes"> = {},
    span?: number,
  ) {
    const { head, isHeadWhole } = evidence;
    const longest = Math.max(...subjects.map(({ recordLength }) => recordLength));
    const signed = sampleOf(contextOf(subjects[0].schemas[0], { ...given, recfm: "microfocus" }), head, isHeadWhole);
    this.isSigned = signed.hasHeader;
    const start = (this.isSigned ? signed.records[0]?.start : given.headerBytes) ?? 0;
    this.periods = periodsOf(head.subarray(start), LEAST_SPAN + 3 * longest);
    const records = SPAN_RECORDS * Math.max(longest, this.periods[0] ?? 0);
    this.span = span ?? Math.min(head.length, start + Math.min(MOST_SPAN, LEAST_SPAN + records));
  }

  /** All that are worth a try, but for those that start behind a header of unknown size. */
  formatsFor({ schemas, recordLength }: Subject): ReadFormat[] {
    if (this.isSigned) return [{ recfm: "microfocus" }];
    const { head, size } = this.evidence;
    const { headerBytes = 0 } = this.given;
    const least = Math.min(...schemas.map(({ layout }) => layout.length));
    const lengths = otherLengths(least, this.periods, size).filter((length) => length !== recordLength);
    const fixed = [recordLength, ...lengths].flatMap((length): ReadFormat[] => {
      const format = length === recordLength ? {} : { recordLength: length };
      const left = (size ?? 0) % length;
      if (left === 0) return [format];
      const isLikely = length === recordLength || this.periods.includes(length);
      return isLikely ? [format, { ...format, headerBytes: headerBytes + left }] : [];
    });
    const measured = selfMeasuredFormats(schemas[0], head.subarray(headerBytes), recordLength);
    return [...fixed.slice(0, 1), ...wordFormats(), ...lineFormats(), ...measured, ...fixed.slice(1)];
  }

  /** The cheapest first. Those that find no records, or fall far behind the best so far, are left out. */
  guesses<Of extends Subject>(subject: Of, formats: readonly Format[] = this.formatsFor(subject)): Guess<Of>[] {
    const found = formats.flatMap((format) => {
      const cut = this.cut(subject, format);
      const guess = holds(cut) && this.weighed(cut, this.best);
      if (guess && guess.cost < (this.best?.cost ?? Number.POSITIVE_INFINITY)) this.best = guess;
      return guess || [];
    });
    return found.sort((left, right) => left.cost - right.cost);
  }

  contextOf({ schemas, recordLength }: Subject, format: Format): Context {
    return contextOf(schemas[0], { ...this.given, recordLength, ...format });
  }

  holds(subject: Subject, format: Format): boolean {
    return holds(this.cut(subject, format));
  }

  /** However badly it does. */
  guess<Of extends Subject>(subject: Of, format: Format): Guess<Of> {
    return this.weighed(this.cut(subject, format)) as Guess<Of>;
  }

  private cut<Of extends Subject>(subject: Of, format: Format): Cut<Of> {
    const { head, size } = this.evidence;
    const { headerBytes = this.given.headerBytes ?? 0, recordLength = subject.recordLength } = format;
    const sample = this.sampleOf(subject, format);
    const end = size === undefined ? undefined : size + (this.given.headerBytes ?? 0);
    if (kindOf(format) === "f")
      return { subject, format, sample, leftover: ((end ?? headerBytes) - headerBytes) % recordLength };
    return { subject, format, sample, leftover: sample.isBroken ? (end ?? head.length) - sample.end : 0 };
  }

  private weighed<Of extends Subject>(cut: Cut<Of>, rival?: Guess): Guess<Of> | undefined {
    const { subject, format, sample, leftover } = cut;
    const { span, evidence, given } = this;
    const { headerBytes = 0, recordLength = subject.recordLength } = format;
    const { bytesModel } = recordModelOf(subject.schemas[0]);
    const kind = kindOf(format);
    const isKeyed =
      kind === "typed" &&
      subject.schemas.length > 1 &&
      sample.records.some(({ bytes }) => bytes.length < sample.longest);
    const framingBits = isKeyed ? -KEY_BITS : isBare(format) ? 0 : FRAMING_BITS;
    const weight = noWeight();
    const costs: number[] = [];
    let cost = flagBits(subject.options) + flagBits(format) + (leftover > 0 ? LEFTOVER_BITS : 0);
    cost += bytesModel.spareBits(evidence.head, given.headerBytes ?? 0, Math.min(span, headerBytes));
    let passed = 0;
    for (const { bytes, start, end, isOddLine } of sample.records) {
      const held = start + bytes.length > span ? bytes.subarray(0, Math.max(0, span - start)) : bytes;
      const own = weighRecord(
        subject,
        held,
        held === bytes ? endingOf(format) : "cut",
        kind === "f" ? bytes.length : undefined,
      );
      const isOdd = isOddLine || bytes.length > recordLength;
      addWeight(weight, own).bad += Number(isOdd || (bytes.length === 0 && kind !== "lines"));
      cost += own.bits + framingBits + (isOdd ? OVERLONG_BITS : 0);
      costs.push(cost);
      while (rival && rival.sample.records[passed]?.end < end) passed++;
      // A header that the rival has found may still pass for the first records here.
      if (rival && cost > (1.1 + 1 / (1 + costs.length)) * (rival.costs[passed] ?? rival.cost) + BEHIND_BITS)
        return undefined;
    }
    cost += bytesModel.spareBits(evidence.head, Math.min(span, sample.end), span);
    return { ...cut, weight, cost, costs };
  }

  /** Most formats cut the data alike under any layout. */
  private sampleOf(subject: Subject, format: Format): Sample {
    const { head, isHeadWhole } = this.evidence;
    const { recordLength = subject.recordLength } = format;
    const kind = kindOf(format);
    const most = kind === "f" ? Math.ceil(this.span / recordLength) : isHeadWhole ? head.length : CHAIN_RECORDS;
    const cut = (): Sample =>
      sampleOf(this.contextOf(subject, format), head, isHeadWhole, { most, keptBefore: this.span });
    if (kind !== "f" && isBare(format)) return cut();
    const key = `${JSON.stringify(format)} ${kind === "f" ? recordLength : kind === "lines" && subject.schemas[0].rules.page.isEbcdic}`;
    const sample = this.samples.get(key) ?? cut();
    this.samples.set(key, sample);
    return sample;
  }
}

const TRANSFER_MARKS = [0x0a, 0x0d, 0x15, 0x1a, 0x25];

/** What the bytes behind the last whole record are. `bytes` are those at the end of the data. */
export function leftoverKind(guesser: Guesser, guess: Guess, bytes: Uint8Array): "mark" | "trailer" | "part" {
  if (bytes.length <= 2 && bytes.every((byte) => TRANSFER_MARKS.includes(byte))) return "mark";
  const context = guesser.contextOf(guess.subject, guess.format);
  const { head, isHeadWhole } = guesser.evidence;
  if (isBare(guess.format))
    return weighRecord(guess.subject, bytes, "cut").bad > 0 || bytes.length > context.recordLength ? "trailer" : "part";
  // A length that is in keeping with the layout would hold if more bytes came.
  const padded = new Uint8Array(bytes.length + context.recordLength + 8);
  padded.set(bytes);
  const excerpt = { bytes: padded, offset: 0, isLast: false };
  return sampleOf(context, head, isHeadWhole, { most: 1, excerpt }).count > 0 || (bytes.length < 4 && bytes[0] === 0)
    ? "part"
    : "trailer";
}
