// The text of a lossless note, which docs/lossless.md specifies. It is a stored format: add to it, but change nothing.

import { fromHex, toHex } from "../../encoding/charset.js";
import { fail } from "../../errors.js";
import type { FramingNote } from "../../framing/framing-notes.js";
import { readFramingEntry, writeFramingEntries } from "./framing-entries.js";

const SENTINELS = ["SPACES", "LOW-VALUES", "HIGH-VALUES"] as const;

/** Some bytes, then perhaps a figurative constant for all the rest. */
export interface Content {
  readonly start: Uint8Array;
  readonly rest?: (typeof SENTINELS)[number];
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
  /** The record format that `framing` belongs to. */
  recfm?: string;
  framing?: FramingNote;
}

/** Fewer bytes than this are shorter in hex than by name. */
const LEAST_RUN = 4;

function sentinelBytes(space: number): readonly number[] {
  return [space, 0x00, 0xff];
}

export function contentOf(bytes: Uint8Array, space: number): Content {
  const last = bytes[bytes.length - 1];
  let start = bytes.length;
  while (start > 0 && bytes[start - 1] === last) start--;
  const rest = SENTINELS[sentinelBytes(space).indexOf(last)];
  const isWorthNaming = start === 0 || bytes.length - start >= LEAST_RUN;
  return rest && isWorthNaming ? { start: bytes.slice(0, start), rest } : { start: bytes.slice() };
}

/** Refuses content of another length. `name` is that of its entry. */
export function bytesOf({ start, rest }: Content, length: number, space: number, name: string): Uint8Array {
  if (rest ? start.length > length : start.length !== length) {
    refuseNote(`${name} is given ${start.length} bytes, but has ${length}`);
  }
  if (!rest) return start;
  const bytes = new Uint8Array(length).fill(sentinelBytes(space)[SENTINELS.indexOf(rest)]);
  bytes.set(start);
  return bytes;
}

export function refuseNote(problem: string): never {
  return fail("INVALID_DATA", `the lossless note does not fit: ${problem}`, { rule: "lossless-note" });
}

function contentText({ start, rest }: Content): string {
  if (start.length === 0 && rest) return rest;
  return rest ? `X'${toHex(start)}'+${rest}` : `X'${toHex(start)}'`;
}

/** A figurative constant alone says that the cell was null. */
function fieldText({ name, content, isNull }: FieldEntry): string {
  if (content.start.length > 0) return `${name}=${isNull ? "NULL:" : ""}${contentText(content)}`;
  return `${name}=${isNull ? "" : "X''+"}${contentText(content)}`;
}

/** Null for a note that says nothing. */
export function noteText({ fields, fillers, rest, excess, shortSize, recfm, framing }: Note): string | null {
  const entries = fields.map(fieldText);
  for (const { offset, length, content } of fillers)
    entries.push(`FILLER(${offset + 1}:${length})=${contentText(content)}`);
  if (excess !== undefined) entries.push(`*LENGTH=+${excess}`);
  if (shortSize !== undefined) entries.push(`*LENGTH=${shortSize}`);
  if (rest) entries.push(`*REST(${rest.length})=${contentText(rest.content)}`);
  const framed = framing ? writeFramingEntries(framing) : [];
  if (framed.length > 0) entries.push(`*RECFM=${recfm}`, ...framed);
  return entries.length > 0 ? entries.join("; ") : null;
}

function readContent(text: string): Content | undefined {
  const alone = SENTINELS.find((name) => name === text);
  if (alone) return { start: new Uint8Array(0), rest: alone };
  const [, digits, after] = /^X'([0-9A-Fa-f]*)'(?:\+(.+))?$/.exec(text) ?? [];
  const rest = SENTINELS.find((name) => name === after);
  if (digits === undefined || digits.length % 2 === 1 || (after && !rest)) return undefined;
  return { start: fromHex(digits), rest };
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
  for (const part of text.split(";")) {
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
