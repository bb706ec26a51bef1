// Tells ASCII data from EBCDIC, for a warning when the code page is of the other family.

import { type CodePage, NO_CHARACTER } from "../../encoding/code-page.js";
import { advise, type Diagnostic, faultsOf, type Wording } from "../../errors.js";
import type { Schema } from "../../layout/schema.js";
import type { Batch } from "../../records/batch.js";
import { startsWithUtf8Mark } from "../recfm/lines.js";
import { hasBinaryData, otherPageOf, schemaWith, TRANSFER_DAMAGE, transferVerdict } from "./other-page.js";
import { recordModelOf } from "./record-model.js";

const SAMPLE_BYTES = 64 * 1024;

function isUsualInAscii(byte: number): boolean {
  return byte === 0x20 || (byte >= 0x30 && byte <= 0x39) || (byte >= 0x41 && byte <= 0x5a);
}

function isUsualInEbcdic(byte: number): boolean {
  return byte === 0x40 || (byte >= 0xf0 && byte <= 0xf9) || (byte >= 0xc1 && byte <= 0xe9);
}

/** Greek, Cyrillic, Hebrew, Arabic, Thai and katakana have their letters where the other family has its own. */
function isOtherScript(character: string): boolean {
  return character >= "\u0370" && character !== NO_CHARACTER && /[\p{L}\p{M}]/u.test(character);
}

/** The bytes of UTF-8 and double-byte characters look like the other family's letters, but are seldom valid by chance. */
function isMultiByteText(bytes: Uint8Array, page: CodePage): boolean {
  if (page.kind === "single-byte") return false;
  try {
    return page.decode(bytes).length < bytes.length;
  } catch (error) {
    faultsOf(error);
    return false;
  }
}

const JUDGED_RECORDS = 64;

/** The other page is advised only if the numbers make sense under it, and none can have been translated. */
function cureFor(schema: Schema, records: readonly Uint8Array[]): Wording {
  const codePage = otherPageOf(schema);
  const other = schemaWith(schema, { codePage });
  const transfer = other && schema.rules.page.isEbcdic && transferVerdict(other, records);
  if (transfer)
    return advise`it ${transfer === "sure" ? "seems to" : "may"} have been translated, and ${TRANSFER_DAMAGE} (inspect tells more)`;
  const fits = (under: Schema): boolean =>
    records.every((bytes) => {
      const { odd, bad } = recordModelOf(under).weigh(bytes, "cut");
      return odd + bad === 0;
    });
  if (other && fits(other)) return advise`inspect tells more, or read it with ${{ codePage }}`;
  return advise`the ${hasBinaryData(schema) ? "dialect" : "record format"} may be wrong too, and inspect finds both`;
}

/** A warning if the text and zoned fields of the first records hold the other family's spaces, digits and capitals. */
export function codePageMismatch(schema: Schema, batch: Batch, sizes?: Uint32Array): Diagnostic | undefined {
  const { nodes, rules } = schema;
  const records: Uint8Array[] = [];
  const fields = nodes.filter(
    ({ field, isOverlay }) => !isOverlay && /^(alpha|zoned|numeric|date|time)/.test(field.type) && !field.codePage,
  );
  const counts = new Uint32Array(256);
  for (let index = 0; index < batch.count && index * batch.stride < SAMPLE_BYTES; index++) {
    const record = batch.record(index).subarray(0, Math.min(SAMPLE_BYTES, sizes?.[index] ?? SAMPLE_BYTES));
    if (index < JUDGED_RECORDS) records.push(record);
    for (const { field } of fields) {
      const bytes = record.subarray(field.offset, field.offset + field.length);
      if (!isMultiByteText(bytes, rules.page)) for (const byte of bytes) counts[byte]++;
    }
  }
  const { isEbcdic, name, characters } = rules.page;
  const [isOwn, isOther] = isEbcdic ? [isUsualInEbcdic, isUsualInAscii] : [isUsualInAscii, isUsualInEbcdic];
  let [own, other] = [0, 0];
  counts.forEach((count, byte) => {
    if (count === 0) return;
    if (isOwn(byte)) own += count;
    else if (isOther(byte) && !isOtherScript(characters[byte])) other += count;
  });
  if (other < 4 || other <= 4 * own) return undefined;
  const message = `the data looks like ${isEbcdic ? "ASCII" : "EBCDIC"}, but the code page is ${name}`;
  return { code: "CODE_PAGE_MISMATCH", ...advise`${message}; ${cureFor(schema, records)}` };
}

/** A warning for lines that declare UTF-8 by a byte-order mark and use it, under a page of one byte a character. */
export function unexpectedUtf8({ rules: { page } }: Schema, head: Uint8Array): Diagnostic | undefined {
  if (page.kind === "utf-8" || !startsWithUtf8Mark(head)) return undefined;
  if (!page.isEbcdic && head.subarray(3).every((byte) => byte < 0x80)) return undefined;
  const message = `the data is marked as UTF-8, whose characters may take several bytes, but the code page is ${page.name}`;
  return {
    code: "CODE_PAGE_MISMATCH",
    ...advise`${message}; inspect tells more, or read it with ${{ codePage: "utf-8" }}`,
  };
}
