// The quick part of `inspect`, which every reader runs on the start of its data, so that no file is cut wrongly in silence.

import { type Advice, advise, type Diagnostic, faultsOf, type Wording } from "../../errors.js";
import { recordImage } from "../../layout/images.js";
import { recordLocatorOf } from "../../layout/record-locator.js";
import { schemaOf } from "../../layout/schema.js";
import { isSameBytes } from "../byte-queue.js";
import type { FrameOptions } from "../frames.js";
import { HEAD_BYTES } from "../input.js";
import { hasCounters } from "../recfm/counted.js";
import { type Context, contextOf } from "../recfm/recfm.js";
import { FORMAT_KEYS, kindOf, type ReadFormat, type RecordFormat, takesOption } from "../record-format.js";
import { isSelfEvident, looksOf, wordFormats } from "./candidates.js";
import { endingOf, type Guess, Guesser, leftoverKind, type Subject, weighRecord } from "./guesses.js";
import { otherFileKind } from "./other-files.js";
import { otherPageOf, schemaWith, transferVerdict } from "./other-page.js";
import { badShare } from "./record-model.js";
import { cutsAlike, type Evidence, type Sample, sampleOf } from "./sample.js";

/** So many self-evident records are no coincidence, even where the layout has no field to judge by. */
const CERTAIN_RECORDS = 8;
const CHAIN_RECORDS = 4096;
/** A run in which these first bytes of records make sense is clean, and no other layout or length is tried on it. */
const CLEAN_BYTES = 4096;
/** The most fields that may be bad under a format that is advised, unless it is self-evident. */
const MOST_BAD_SHARE = 0.2;
/** Many lengths are tried, so one must be this much cheaper than a format that has not failed. */
const LEAST_GAIN_BITS = 24;

/** A fixed record with a variable table is padded after its last element, not filled with the next record. */
function holdsDataPastCount({ schema }: Context, { records }: Sample): boolean {
  const locator = recordLocatorOf(schema);
  return records.some(({ bytes }) => {
    const used = locator.at(bytes, 0, bytes.length).recordLength();
    return used >= 0 && new Set(bytes.subarray(used, schema.layout.length)).size >= 3;
  });
}

/** The formats whose framing is proof enough, where the fields speak for neither them nor the chosen one. */
function certainFormats(context: Context, chosen: Sample, { head, isHeadWhole }: Evidence): ReadFormat[] {
  const { schema, recordLength, format: given } = context;
  const kind = kindOf(given);
  const isCounted = kind === "f" && isHeadWhole && hasCounters(schema) && holdsDataPastCount(context, chosen);
  const formats = [...wordFormats().filter(isSelfEvident), ...(isCounted ? [{ recfm: "odo" } as const] : [])];
  return formats.filter((format) => {
    const { recfm } = format;
    if (recfm === kind || (recfm !== "microfocus" && kind !== "f" && kind !== "v")) return false;
    const other = contextOf(schema, { headerBytes: given.headerBytes, recordLength, ...format });
    const { records, count, empty, isBroken, hasHeader } = sampleOf(other, head, isHeadWhole, { most: CHAIN_RECORDS });
    if (isBroken || 2 * empty > count) return false;
    if (recfm === "microfocus" || recfm === "odo") return hasHeader || count > 1;
    // A record that starts with its own length, as in IMS, looks like a block of one record.
    if (kind === "v") return recfm !== "fujitsu" && records.some((record) => !record.startsBlock);
    return count >= CERTAIN_RECORDS && records.some(({ start }) => (start - records[0].start) % recordLength !== 0);
  });
}

/** The layout's own VALUE clauses may look like anything. */
function isInitialized({ schema, format }: Context, { records }: Sample): boolean {
  const isLines = format.recfm === "lines";
  const { length } = schema.layout;
  const isImage = (image: Uint8Array): boolean => {
    const least = Math.max(1, recordLocatorOf(schema).at(image, 0, length).recordLength());
    const isStart = (bytes: Uint8Array): boolean =>
      isSameBytes(bytes.subarray(0, length), image.subarray(0, bytes.length));
    return records.every(({ bytes }) => (isLines || bytes.length >= least) && isStart(bytes));
  };
  try {
    return [false, true].some((isLoad) => isImage(recordImage(schema, isLoad)));
  } catch (error) {
    // A faulty VALUE leaves no image to compare with.
    return faultsOf(error).length === 0;
  }
}

function isClean(subject: Subject, { format, recordLength }: Context, { records }: Sample): boolean {
  return records.every(({ bytes, start, isOddLine }) => {
    if (start - records[0].start >= CLEAN_BYTES) return true;
    if (isOddLine || bytes.length > recordLength || (bytes.length === 0 && format.recfm !== "lines")) return false;
    const ending = bytes.length > CLEAN_BYTES ? "cut" : endingOf(format);
    const { bad, loose } = weighRecord(subject, bytes.subarray(0, CLEAN_BYTES), ending);
    return bad + loose === 0;
  });
}

/** Many lengths are tried, and none has a framing to speak for it, so its fields must be spotless. */
function isConvincingLength(other: Guess, chosen: Guess, isBroken: boolean): boolean {
  const { weight, sample, cost } = other;
  if (weight.bad + weight.odd > 0 || weight.good === 0) return false;
  if (isBroken) return cost <= chosen.cost || kindOf(chosen.format) !== "f";
  return cost < chosen.cost - LEAST_GAIN_BITS && weight.good > chosen.weight.good / 2 && sample.count > 1;
}

/** Whether another guess is so much better that the user should hear of it. */
function isConvincing(other: Guess, chosen: Guess, isBroken: boolean): boolean {
  const { format, sample, weight, subject, cost } = other;
  const [share, chosenShare] = [badShare(weight), badShare(chosen.weight)];
  if (format.recfm === "microfocus") return true;
  if (kindOf(format) === "f") return isConvincingLength(other, chosen, isBroken);
  const isEvident =
    isSelfEvident(format) || (format.lineNulls === true && sample.records.every(({ isOddLine }) => !isOddLine));
  // Numbers that are odd under the other code page mean another dialect, which is not tried here.
  if (!isEvident && (share > MOST_BAD_SHARE || (subject !== chosen.subject && weight.odd > 0))) return false;
  if (isBroken) return cost <= chosen.cost || chosen.sample.count < 2 || (isEvident && kindOf(chosen.format) === "f");
  const isEnough = isEvident || sample.count > 1 || chosen.format.recfm === "lines";
  return (
    isEnough &&
    cost < chosen.cost &&
    chosenShare > 0 &&
    (share <= chosenShare / 2 || (isEvident && format.recfm === "lines"))
  );
}

const CURE = "read it with ";

/** The options of a record format that were given, and would stand in the way of another. */
export function obstaclesTo(advice: RecordFormat, given: RecordFormat): Advice {
  if (advice.recfm === undefined && advice.lengthField === undefined) return {};
  const isKept = (key: keyof RecordFormat): boolean =>
    key in advice ||
    key === "recordLength" ||
    key.endsWith("Bytes") ||
    (key === "blankLines" && takesOption(advice, key));
  return Object.fromEntries(
    FORMAT_KEYS.flatMap((key) => (given[key] === undefined || isKept(key) ? [] : [[key, given[key]]])),
  );
}

export function readItWith(advice: Advice, without: Advice = {}): Wording {
  return Object.keys(without).length > 0 ? advise`${CURE}${advice}, and without ${without}` : advise`${CURE}${advice}`;
}

/** With a better cure in place of the one that the quick check gave, or behind its message if it gave none. */
export function withCure(diagnostic: Diagnostic, cure: Wording): Diagnostic {
  const { message, advice = [] } = diagnostic;
  const index = advice.findIndex((each) => message.includes(readItWith(each).message));
  if (index < 0) return { ...diagnostic, ...advise`${diagnostic}; by inspect, ${cure}` };
  const longer = readItWith(advice[index], advice[index + 1]);
  const old = message.includes(longer.message) ? longer : readItWith(advice[index]);
  const others = [advice.slice(0, index), cure.advice ?? [], advice.slice(index + (old.advice?.length ?? 0))];
  return { ...diagnostic, message: message.replace(old.message, () => cure.message), advice: others.flat() };
}

function wordingOf({ subject, format, leftover }: Guess, given: FrameOptions, looks = looksOf(format)): Wording {
  const isNewlyFixed = kindOf(format) === "f" && kindOf(given) !== "f";
  const trailer = leftover > 0 && { trailerBytes: leftover + (given.trailerBytes ?? 0) };
  const advice = { ...(isNewlyFixed && { recfm: "f" }), ...format, ...trailer, ...subject.options } as Advice;
  return advise`as inspect would show, ${looks}: ${readItWith(advice, obstaclesTo(advice, given))}`;
}

/** The chosen format alone, and what it is the best of. */
function guessesAround(context: Context, own: Subject, evidence: Evidence, formats?: ReadFormat[]) {
  const codePage = otherPageOf(context.schema);
  const schemas = formats ? [] : own.schemas.flatMap((schema) => schemaWith(schema, { codePage }) ?? []);
  const subjects = schemas.length > 0 ? [own, { ...own, schemas, options: { codePage } }] : [own];
  const { headerBytes, trailerBytes, recordLength, ...rest } = context.format;
  const keys = [...FORMAT_KEYS, "types" as const].filter((key) => (rest as Context["format"])[key] !== undefined);
  const guesser = new Guesser(evidence, subjects, { headerBytes });
  const chosen = guesser.guess(own, Object.fromEntries(keys.map((key) => [key, context.format[key]])));
  const guesses = subjects.flatMap((subject) => guesser.guesses(subject, formats));
  return { guesser, chosen, best: guesses.sort((left, right) => left.cost - right.cost).at(0) };
}

/** For data whose records are cut rightly, but which has some bytes behind them. */
function trailerHint(kind: ReturnType<typeof leftoverKind>, guess: Guess, given: FrameOptions): Wording | undefined {
  const advised = { ...guess, format: {}, subject: { ...guess.subject, options: {} } };
  const format = { ...given, recfm: undefined, lengthField: undefined };
  if (kind === "mark")
    return wordingOf(advised, format, "a line end or an end-of-file mark may have been added in transfer");
  const isTrailer =
    kind === "trailer" &&
    guess.weight.bad === 0 &&
    guess.leftover < guess.subject.recordLength &&
    kindOf(given) === "f";
  return isTrailer ? wordingOf(advised, format, "it seems to end with a trailer") : undefined;
}

/** What the data looks like and how to read it, if another format fits it and the chosen one gives nonsense. */
export function hintFor(context: Context, options: FrameOptions, evidence: Evidence): Wording | undefined {
  const { schema, recordLength } = context;
  const { head, isHeadWhole } = evidence;
  const sample = sampleOf(context, head, isHeadWhole);
  const isEndless = sample.count === 0 && head.length >= Math.max(HEAD_BYTES, 2 * recordLength);
  const isBroken = sample.isBroken || isEndless || evidence.isBroken === true;
  if (!isBroken && sample.count === 0) return undefined;
  const own: Subject = { schemas: options.types?.layouts.map(schemaOf) ?? [schema], recordLength, options: {} };
  const isSuspect = isBroken || !isClean(own, context, sample);
  const otherKind = isSuspect ? otherFileKind(head) : undefined;
  if (otherKind) return { message: `it ${otherKind}` };
  const certain = certainFormats(context, sample, evidence);
  if ((!isSuspect && certain.length === 0) || (!isBroken && isInitialized(context, sample))) return undefined;

  const { guesser, chosen, best } = guessesAround(context, own, evidence, isSuspect ? undefined : certain);
  if (!best) return undefined;
  const isAlike = cutsAlike(best.sample, chosen.sample);
  const rest = best.leftover > 0 && isHeadWhole ? leftoverKind(guesser, best, head.subarray(-best.leftover)) : "part";
  if (isAlike && best.leftover > 0) return trailerHint(rest, best, options);
  if (isAlike && (!isBroken || kindOf(best.format) === kindOf(options))) return undefined;
  if (
    best.sample.isBroken &&
    chosen.sample.isBroken &&
    chosen.sample.count >= Math.min(CERTAIN_RECORDS, best.sample.count)
  )
    return undefined;
  // To pass over a part of a record would lose it in silence.
  if (best.leftover > 0 && rest === "part" && !isSelfEvident(best.format)) return undefined;
  const isCertain = certain.some((format) => JSON.stringify(format) === JSON.stringify(best.format));
  if (!(isCertain && badShare(best.weight) <= badShare(chosen.weight)) && !isConvincing(best, chosen, isBroken))
    return undefined;
  const [other] = best.subject.schemas;
  const records = best.sample.records.map(({ bytes }) => bytes);
  const isPageSafe = best.weight.odd === 0 && (other.rules.page.isEbcdic || !transferVerdict(other, records));
  return wordingOf(
    { ...best, subject: isPageSafe ? best.subject : own, leftover: rest === "part" ? 0 : best.leftover },
    options,
  );
}
