// Tries the start of some data under the other record formats, so that no file is cut wrongly in silence.

import { type Advice, advise, faultsOf, spellOptions, type Wording } from "../errors.js";
import { recordImage } from "../layout/images.js";
import { recordLocatorOf } from "../layout/record-locator.js";
import { isSameBytes } from "./byte-queue.js";
import { type Candidate, candidatesFor } from "./candidates.js";
import type { FrameOptions } from "./frames.js";
import { HEAD_BYTES } from "./input.js";
import { type Context, contextOf } from "./recfm/format.js";
import { FORMAT_KEYS, kindOf, type RecordFormat, spell } from "./record-format.js";
import { type Sample, type Sense, sampleOf, senseOf } from "./sample.js";

/** A candidate must lead from record to record this far, or through all of the head. */
const CHAIN_RECORDS = 4096;
/** So many self-evident records are no coincidence, even where the layout has no field to judge by. */
const CERTAIN_RECORDS = 8;

/** What is known of the data. */
export interface Evidence {
  readonly head: Uint8Array;
  readonly isHeadWhole: boolean;
  /** Of all that lies between the header and the trailer. */
  readonly size?: number;
  /** The chosen format has already failed on it. */
  readonly isBroken?: boolean;
}

interface Reading extends Sample, Sense {}

function readingOf(context: Context, { head, isHeadWhole }: Evidence, most?: number): Reading {
  const sample = sampleOf(context, head, isHeadWhole, most);
  return { ...sample, ...senseOf(sample) };
}

function contextFor({ schema, format: chosen }: Context, { format }: Candidate): Context {
  const recordLength = kindOf(format) === "f" ? undefined : chosen.recordLength;
  return contextOf(schema, { headerBytes: chosen.headerBytes, recordLength, ...format });
}

function cutsAlike(left: Sample, right: Sample): boolean {
  return (
    left.records.length === right.records.length &&
    left.records.every(({ start, bytes }, index) => {
      const other = right.records[index];
      return start === other.start && isSameBytes(bytes, other.bytes);
    })
  );
}

/** Whether the format's own framing holds, whatever the fields say. */
function fits(other: Sample, { isSelfEvident, isSigned }: Candidate, isBroken: boolean): boolean {
  const { format, recordLength } = other.context;
  if (other.isBroken || 2 * other.empty > other.count) return false;
  if (isSigned) return other.hasHeader;
  if (isSelfEvident) return other.count > 0;
  if (format.recfm !== "lines") return other.count >= 2 && other.longest <= recordLength;
  return other.count >= (isBroken || format.lineNulls || format.lineTabs ? 1 : 2) && other.records[0].mark !== 0;
}

/** A fixed record with a variable table is padded after its last element, not filled with the next record. */
function holdsDataPastCount({ context, records }: Sample): boolean {
  const locator = recordLocatorOf(context.schema);
  return records.some(({ bytes }) => {
    const used = locator.at(bytes, 0, bytes.length).recordLength();
    return used >= 0 && new Set(bytes.subarray(used, context.schema.layout.length)).size >= 3;
  });
}

/** Whether the other's framing is proof enough, where the fields speak for neither. */
function isCertain(other: Sample, { isSelfEvident }: Candidate, chosen: Sample, { isHeadWhole }: Evidence): boolean {
  const { recfm } = other.context.format;
  const chosenKind = kindOf(chosen.context.format);
  if (recfm === "odo") return chosenKind === "f" && isHeadWhole && holdsDataPastCount(chosen);
  // A record that starts with its own length, as in IMS, looks like a block of one record.
  if (chosenKind === "v")
    return (recfm === "vb" || recfm === "vbs") && other.records.some((record) => !record.startsBlock);
  if (chosenKind !== "f" || !isSelfEvident || other.count < CERTAIN_RECORDS) return false;
  return other.records.some(({ start }) => (start - other.records[0].start) % chosen.context.recordLength !== 0);
}

/** Fixed records have no framing to speak for them, and many lengths are tried, so their fields must be spotless. */
function isCleanBeyondChance(other: Reading, chosen: Reading): boolean {
  if (other.nonsense > 0 || other.data === 0) return false;
  const foundNoRecords = chosen.count < 2 && (chosen.isBroken || chosen.longest >= 2 * other.context.recordLength);
  if (foundNoRecords && kindOf(chosen.context.format) !== "f") return true;
  if (other.data <= chosen.data) return false;
  const chance = (1 - chosen.nonsense) ** (other.data * other.records.length);
  return chance < (chosen.isBroken ? 0.1 : 0.001);
}

function isBetter(other: Reading, candidate: Candidate, chosen: Reading, evidence: Evidence): boolean {
  const { isBroken } = chosen;
  if (kindOf(candidate.format) === "f") return isCleanBeyondChance(other, chosen);
  if (candidate.isSigned) return true;
  if (isBroken && candidate.isSelfEvident && kindOf(chosen.context.format) === "f") return true;
  if (isBroken) return other.nonsense < 0.5 && (other.nonsense <= chosen.nonsense || chosen.count < 2);
  if (chosen.nonsense > 0 && other.nonsense <= chosen.nonsense / 2) return true;
  return other.nonsense <= chosen.nonsense && isCertain(other, candidate, chosen, evidence);
}

/** The layout's own VALUE clauses may look like anything. */
function isInitialized({ context: { schema, format }, records }: Sample): boolean {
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

/** Lines of ASCII under an EBCDIC code page, whose fields cannot be judged as they are. */
function isAsciiText({ isEbcdic }: Context, { head }: Evidence): boolean {
  const start = head.subarray(0, 4096);
  const isPlain = (byte: number): boolean => (byte >= 0x20 && byte < 0x7f) || byte === 0x0a || byte === 0x0d;
  return isEbcdic && start.includes(0x0a) && start.every(isPlain);
}

function wording({ format, looks }: Candidate, chosen: FrameOptions): Wording {
  const isReplaced = (key: keyof RecordFormat): boolean =>
    key === "recfm" || key === "recordLength" || key === "headerBytes" || key === "trailerBytes" || key in format;
  const dropped = FORMAT_KEYS.filter((key) => !isReplaced(key) && (chosen as RecordFormat)[key] !== undefined);
  const others = Object.fromEntries(dropped.map((key) => [key, (chosen as RecordFormat)[key]]));
  if (format.lengthField && chosen.recfm) others.recfm = chosen.recfm;
  const without = Object.keys(others).length > 0 ? advise`, and without ${others as Advice}` : "";
  return advise`${looks}: read it with ${format as Advice}${without}`;
}

/** What the data looks like and how to read it, if another format fits it and the chosen one gives nonsense. */
export function hintFor(context: Context, options: FrameOptions, evidence: Evidence): Wording | undefined {
  const sample = readingOf(context, evidence);
  const isEndless = sample.count === 0 && evidence.head.length >= Math.max(HEAD_BYTES, 2 * context.recordLength);
  const chosen = { ...sample, isBroken: sample.isBroken || isEndless || evidence.isBroken === true };
  if (!chosen.isBroken && chosen.count === 0) return undefined;
  if ((chosen.isBroken || chosen.nonsense > 0) && isAsciiText(context, evidence)) {
    return advise`it looks like lines of ASCII: read it with ${{ recfm: "lines", codePage: "latin1" }}`;
  }
  const isSuspect = chosen.isBroken || chosen.nonsense > 0;
  let best: { candidate: Candidate; nonsense: number } | undefined;
  for (const candidate of candidatesFor(context, evidence.size)) {
    if (!isSuspect && !candidate.isSelfEvident && candidate.format.recfm !== "odo") continue;
    if (!isSuspect && candidate.format.recfm === context.format.recfm) continue;
    const most = kindOf(candidate.format) === "f" ? undefined : CHAIN_RECORDS;
    const other = sampleOf(contextFor(context, candidate), evidence.head, evidence.isHeadWhole, most);
    if (!fits(other, candidate, chosen.isBroken) || cutsAlike(other, chosen)) continue;
    const reading = { ...other, ...senseOf(other) };
    const isBest = !best || reading.nonsense < best.nonsense;
    if (isBest && isBetter(reading, candidate, chosen, evidence)) best = { candidate, nonsense: reading.nonsense };
  }
  if (!best || (!chosen.isBroken && isInitialized(chosen))) return undefined;
  return wording(best.candidate, options);
}

export function adviceFor(context: Context, options: FrameOptions, evidence: Evidence): string | undefined {
  const hint = hintFor(context, options, evidence);
  return hint?.advice?.reduce(
    (text, each) => text.replace(spellOptions(each), spell(each, options.asFlags)),
    hint.message,
  );
}
