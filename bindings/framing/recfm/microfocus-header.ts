// The header of a Micro Focus file, sequential or indexed, and what it says of the records behind it.

import { advise, fail } from "../../errors.js";
import { viewOf } from "../../kernel/operands.js";
import { type Context, wordAt } from "./recfm.js";

export const HEADER_BYTES = 128;
/** From this greatest record length on, a record's header has four bytes. */
export const WIDE_FROM = 4095;
/** The first four bits of the header, as of any system record. */
const SYSTEM = 3;

const NARROW_SIGNATURE = 0x307e0000;
const WIDE_SIGNATURE = 0x3000007c;
const [INTEGRITY_AT, RESERVED_AT, ORGANIZATION_AT, COMPRESSION_AT, INDEX_TYPE_AT] = [6, 37, 39, 41, 43];
const [MODE_AT, MAX_LENGTH_AT, MIN_LENGTH_AT] = [48, 54, 58];
const [RESERVED_VALUE, SEQUENTIAL, INDEXED, VARIABLE_MODE] = [0x3e, 1, 2, 1];
/** That of the largest node of an index. */
const MOST_HEADER_BYTES = 16 * 1024;

export interface FileHeader {
  readonly size: number;
  /** Records have headers of 4 bytes, not 2. */
  readonly isWide: boolean;
  readonly isIndexed: boolean;
}

/** Nothing if the bytes do not start with one. Where an index lies in the file, the header is as long as its nodes. */
export function fileHeaderOf(bytes: Uint8Array): FileHeader | undefined {
  if (bytes.length < HEADER_BYTES || bytes[0] >> 4 !== SYSTEM) return undefined;
  const narrowLength = wordAt(bytes, 0, 2) & 0xfff;
  const isWide = narrowLength === 0;
  const size = isWide ? 4 + wordAt(bytes, 2, 2) : 2 + narrowLength;
  const isIndexed = bytes[ORGANIZATION_AT] === INDEXED;
  const isNode = isIndexed && size % 512 === 0 && size <= MOST_HEADER_BYTES;
  const isPlain = [NARROW_SIGNATURE, WIDE_SIGNATURE].includes(wordAt(bytes, 0, 4));
  return isPlain || isNode ? { size, isWide, isIndexed } : undefined;
}

/** How the records lie behind a header. */
export interface Placement {
  /** Each starts on a multiple of this. */
  readonly alignment: number;
  /** The bytes of the number that follows a reduced record. */
  readonly residueBytes: number;
  /** The file was open for update when it was copied, or its program did not end. */
  readonly isUnclosed: boolean;
}

/** Refuses a file whose records cannot be read. */
export function placementOf(bytes: Uint8Array, { size, isIndexed }: FileHeader): Placement {
  const refuse = (problem: string): never => fail("RECORD_FORMAT", `the Micro Focus file is ${problem}`);
  if (bytes[ORGANIZATION_AT] > INDEXED) refuse("relative, not sequential or indexed");
  if (bytes[COMPRESSION_AT] !== 0) refuse("compressed; rebuild it without compression");
  const hasIndex = size > HEADER_BYTES;
  const isUnclosed = isIndexed && wordAt(bytes, INTEGRITY_AT, 2) !== 0;
  // 0 stands for the system's default.
  const indexType = (isIndexed && bytes[INDEX_TYPE_AT]) || (hasIndex ? 8 : 3);
  if (![3, 4, 8, 12].includes(indexType)) refuse(`of IDXFORMAT ${indexType}; only 3, 4, 8 and 12 can be read`);
  if (hasIndex && indexType < 8) refuse("an index, which holds no records; give the data file that goes with it");
  return indexType < 8 ? { alignment: 4, residueBytes: 2, isUnclosed } : { alignment: 8, residueBytes: 4, isUnclosed };
}

export function newHeader({ format, recordLength }: Context): Uint8Array {
  const header = new Uint8Array(HEADER_BYTES);
  const view = viewOf(header);
  view.setUint32(0, recordLength < WIDE_FROM ? NARROW_SIGNATURE : WIDE_SIGNATURE);
  header[RESERVED_AT] = RESERVED_VALUE;
  header[ORGANIZATION_AT] = SEQUENTIAL;
  header[MODE_AT] = VARIABLE_MODE;
  view.setUint32(MAX_LENGTH_AT, recordLength);
  view.setUint32(MIN_LENGTH_AT, format.minRecordLength ?? 1);
  return header;
}

export function refuseIndexed(): never {
  const cure = advise`recode it with ${{ "toFormat.recfm": "microfocus" }} to a sequential one first`;
  return fail("RECORD_FORMAT", advise`a Micro Focus indexed file can be read, but not written; ${cure}`);
}
