// Why nothing fits: the likeliest cause, as an error.

import { type Advice, advise, fail, type Wording } from "../../errors.js";
import { endingOf, type Guess, Guesser } from "../../framing/checks/guesses.js";
import { hasBinaryData, restored, TRANSFER_DAMAGE, transferVerdict } from "../../framing/checks/other-page.js";
import { badShare } from "../../framing/checks/record-model.js";
import { kindOf, type ReadFormat } from "../../framing/record-format.js";
import { displayName } from "../../layout/names.js";
import { misfitOf, tallyFields } from "./fields.js";
import { Overlays } from "./overlays.js";
import type { Reading } from "./subjects.js";

/** A guess that cannot be decoded must be this much cheaper than the best that can. */
const CLEARLY = 0.97;

export function refuseFit(cause: string | Wording, rule?: "misfit" | "text-transfer"): never {
  return fail("RECORD_FORMAT", advise`nothing fits: ${cause}`, { ...(rule && { rule }) });
}

function isAsciiWithBinary({ subject: { schemas } }: Guess): boolean {
  return !schemas[0].rules.page.isEbcdic && schemas.some(hasBinaryData);
}

/** Refuses EBCDIC that was translated as a whole. True if it may have been, although every value is valid. */
export function checkTransfer(guesser: Guesser, best: Guess, readings: readonly Reading[], given: ReadFormat): boolean {
  if (!isAsciiWithBinary(best)) return false;
  const refuse = (): never =>
    refuseFit(
      `the text is ASCII, but the numbers make sense only if their bytes are translated back to EBCDIC; ${TRANSFER_DAMAGE}`,
      "text-transfer",
    );
  const verdict = transferVerdict(
    best.subject.schemas[0],
    best.sample.records.map(({ bytes }) => bytes),
  );
  if (verdict === "sure") refuse();
  if (best.weight.bad + best.weight.odd === 0) return verdict === "possible";
  // The damage may have misled the search for the format, too.
  const ebcdic = readings
    .filter(({ schemas, change }) => schemas[0].rules.page.isEbcdic && !change.dialect)
    .slice(0, 8);
  const { evidence, span } = guesser;
  const before = new Guesser(
    { ...evidence, head: restored(evidence.head) },
    readings,
    { headerBytes: given.headerBytes },
    span,
  );
  const [other] = ebcdic.flatMap((reading) => before.guesses(reading)).sort((left, right) => left.cost - right.cost);
  return other && other.cost < CLEARLY * best.cost && badShare(other.weight) < badShare(best.weight) / 2
    ? refuse()
    : false;
}

function misfitIn({ subject, format, sample }: Guess): string | undefined {
  const overlays = new Overlays(subject.schemas, endingOf(format), {});
  return misfitOf(tallyFields(overlays, overlays.find(sample.records, [])));
}

function lengthsOf({ subject: { schemas }, format }: Guess): string {
  const [{ layout }] = schemas;
  return `the records seem to have ${format.recordLength} bytes, but ${layout.name} has ${layout.length}`;
}

/**
 * Refuses fixed records that are shorter than the layout, and those that a header and a trailer only seem to put right,
 * by shifting them past a field that the layout lacks.
 */
export function checkLength(guesser: Guesser, best: Guess, plain: Reading, given: ReadFormat): void {
  if (kindOf(best.format) !== "f" || given.recordLength !== undefined) return;
  const { headerBytes = 0, recordLength } = best.format;
  const isShifted = headerBytes > 0 && headerBytes + best.leftover === recordLength;
  const tries = [...new Set([plain, best.subject])].flatMap((subject) =>
    guesser.periods.slice(0, 2).map((period) => ({ subject, period })),
  );
  for (const { subject, period } of tries) {
    const [schema] = subject.schemas;
    const isShort = subject.schemas.length === 1 && period < schema.layout.length;
    const guess =
      isShort || isShifted ? guesser.guess(subject, { recordLength: isShifted ? recordLength : period }) : undefined;
    if (!guess || (!isShifted && (guess.cost > CLEARLY * best.cost || guess.sample.count < 4))) continue;
    const misfit = misfitIn(guess);
    if (misfit) refuseFit(`${lengthsOf(guess)}; ${misfit}`, "misfit");
    const lacking = schema.nodes.find(
      ({ children, field }) => children.length === 0 && field.offset + field.length > period,
    );
    if (!isShifted && lacking)
      refuseFit(
        `${lengthsOf(guess)}; the layout stops fitting at ${displayName(schema, lacking)}, or at a field before it that is too long`,
        "misfit",
      );
  }
}

/** `misfit` is that of the best guess, whose header may have been chosen only to hide it. */
export function refuseMisfit(guesser: Guesser, best: Guess, misfit: string, options: Advice): never {
  const { recordLength, headerBytes } = best.format;
  const plain =
    headerBytes && kindOf(best.format) === "f"
      ? guesser.guess(best.subject, recordLength ? { recordLength } : {})
      : undefined;
  const found = (plain?.leftover === 0 && misfitIn(plain)) || misfit;
  const transfer = isAsciiWithBinary(best) ? `; or the data was translated to ASCII, and ${TRANSFER_DAMAGE}` : "";
  const reading = Object.keys(options).length > 0 && found === misfit ? advise` even with ${options}` : "";
  return refuseFit(advise`${recordLength ? `${lengthsOf(best)}; ` : ""}${found}${reading}${transfer}`, "misfit");
}
