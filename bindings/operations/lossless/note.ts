// The text of a lossless note, as in docs/internals/lossless-notes.md. It is stored: add to it, but change nothing.

import { fromHex, toHex } from "../../encoding/charset.js";
import { advise, fail, type Wording } from "../../errors.js";
import { SENTINELS, type Sentinel } from "../../rules/sentinels.js";
import { MOST_ENTRIES, readFramingEntry, refuseEntries, writeFramingEntries } from "./framing-entries.js";
import type { FramingNote } from "./framing-notes.js";

/** Some bytes, then perhaps a figurative constant for all the rest. */
export interface Content {
  /** In hex. */
  readonly start: string;
  readonly rest?: Sentinel;
}

export interface FieldEntry {
  /** With its subscripts. */
  readonly name: string;
  readonly content: Content;
  /** Its cell was null. */
  readonly isNull: boolean;
}

/** Bytes that no column has. The offset is the layout's, from 0. */
export interface FillerEntry {
  readonly offset: number;
  readonly length: number;
  readonly content: Content;
}

export interface Note {
  readonly fields: FieldEntry[];
  readonly fillers: FillerEntry[];
  /** The record's last bytes, behind those in use. */
  rest?: Omit<FillerEntry, "offset">;
  /** How many more bytes the record has than are in use. */
  excess?: number;
  /** The size of a record that has fewer. */
  shortSize?: number;
  /** That of fixed records, where `rest` alone does not tell it. */
  recordLength?: number;
  /** The record format that `framing` belongs to. */
  recfm?: string;
  framing?: FramingNote;
}

/** Fewer bytes than this are shorter in hex than by name. */
const LEAST_RUN = 4;

/** In a note the words always stand for these bytes, whatever the item and its collating sequence. */
function sentinelBytes(space: number): readonly number[] {
  return [space, 0x00, 0xff];
}

export function contentOf(bytes: Uint8Array, space: number): Content {
  const last = bytes[bytes.length - 1];
  let start = bytes.length;
  while (start > 0 && bytes[start - 1] === last) start--;
  const rest = SENTINELS[sentinelBytes(space).indexOf(last)];
  const isWorthNaming = start === 0 || bytes.length - start >= LEAST_RUN;
  return rest && isWorthNaming ? { start: toHex(bytes.subarray(0, start)), rest } : { start: toHex(bytes) };
}

/** Refuses content of another length. `name` is that of its entry. */
export function bytesOf({ start, rest }: Content, length: number, space: number, name: string): Uint8Array {
  const given = start.length / 2;
  if (rest ? given > length : given !== length) refuseNote(`${name} is given ${given} bytes, but has ${length}`);
  if (!rest) return fromHex(start);
  const bytes = new Uint8Array(length).fill(sentinelBytes(space)[SENTINELS.indexOf(rest)]);
  bytes.set(fromHex(start));
  return bytes;
}

export function refuseNote(problem: string | Wording): never {
  return fail("INVALID_DATA", advise`the lossless note does not fit: ${problem}`, { rule: "lossless-note" });
}

function contentText({ start, rest }: Content): string {
  if (start.length === 0 && rest) return rest.word;
  return rest ? `X'${start}'+${rest.word}` : `X'${start}'`;
}

/** A figurative constant alone says that the cell was null. */
function fieldText({ name, content, isNull }: FieldEntry): string {
  if (content.start.length > 0) return `${name}=${isNull ? "NULL:" : ""}${contentText(content)}`;
  return `${name}=${isNull ? "" : "X''+"}${contentText(content)}`;
}

/** The size that a line has unless its note says otherwise. */
export function lineSize(record: Uint8Array, used: number, space: number, isPadded?: boolean): number {
  let size = used;
  while (!isPadded && size > 0 && record[size - 1] === space) size--;
  return size;
}

/** Null for a note that says nothing. `record` is the number of its record. */
export function noteText(note: Note, record: number): string | null {
  const { fields, fillers, rest, excess, shortSize, recordLength, recfm, framing } = note;
  if (Math.max(fields.length + fillers.length, framing?.segments?.length ?? 0) > MOST_ENTRIES) refuseEntries(record);
  const entries = fields.map(fieldText);
  for (const { offset, length, content } of fillers)
    entries.push(`FILLER(${offset + 1}:${length})=${contentText(content)}`);
  if (excess !== undefined) entries.push(`*LENGTH=+${excess}`);
  if (shortSize !== undefined) entries.push(`*LENGTH=${shortSize}`);
  if (rest) entries.push(`*REST(${rest.length})=${contentText(rest.content)}`);
  if (recordLength !== undefined) entries.push(`*RECORD-LENGTH=${recordLength}`);
  const framed = framing ? writeFramingEntries(framing) : [];
  if (framed.length > 0) entries.push(`*RECFM=${recfm}`, ...framed);
  return entries.length > 0 ? entries.join("; ") : null;
}

function readContent(text: string): Content | undefined {
  const alone = SENTINELS.find(({ word }) => word === text);
  if (alone) return { start: "", rest: alone };
  const [, digits, after] = /^X'([0-9A-Fa-f]*)'(?:\+(.+))?$/.exec(text) ?? [];
  const rest = SENTINELS.find(({ word }) => word === after);
  if (digits === undefined || digits.length % 2 === 1 || (after && !rest)) return undefined;
  return { start: digits, rest };
}

/** Returns whether it is an entry. */
function readEntry(note: Note, key: string, value: string): boolean {
  const content = readContent(value.replace(/^NULL:/, ""));
  const [, position, size] = /^FILLER\(([1-9]\d{0,8}):(\d{1,9})\)$/.exec(key) ?? [];
  const [, restSize] = /^\*REST\((\d{1,9})\)$/.exec(key) ?? [];
  if (content && position) note.fillers.push({ offset: Number(position) - 1, length: Number(size), content });
  else if (content && restSize) note.rest = { length: Number(restSize), content };
  else if (content && !key.startsWith("*")) note.fields.push({ name: key, content, isNull: !value.startsWith("X'") });
  else if (key === "*LENGTH" && /^\+\d{1,9}$/.test(value)) note.excess = Number(value);
  else if (key === "*LENGTH" && /^\d{1,9}$/.test(value)) note.shortSize = Number(value);
  else if (key === "*RECORD-LENGTH" && /^\d{1,9}$/.test(value)) note.recordLength = Number(value);
  else if (key === "*RECFM") note.recfm = value;
  else {
    const framing = readFramingEntry(key, value);
    if (!framing) return false;
    note.framing = { ...note.framing, ...framing };
  }
  return true;
}

const SHOWN_CHARACTERS = 60;

export function readNote(text: string): Note {
  const note: Note = { fields: [], fillers: [] };
  for (const [part] of text.matchAll(/[^;]+/g)) {
    if (note.fields.length + note.fillers.length > MOST_ENTRIES) refuseEntries();
    const entry = part.trim();
    const at = entry.indexOf("=");
    if (entry === "" || (at > 0 && readEntry(note, entry.slice(0, at), entry.slice(at + 1)))) continue;
    const shown = JSON.stringify(entry.slice(0, SHOWN_CHARACTERS));
    fail("SYNTAX", `${shown} is no entry of a lossless note; it was changed, or written by a later release`, {
      rule: "lossless-note",
    });
  }
  return note;
}
