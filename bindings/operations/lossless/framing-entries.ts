// The entries of a lossless note that tell what stood around a record in its file.

import { fail } from "../../errors.js";
import type { Segment } from "../../framing/frames.js";
import type { FramingNote } from "./framing-notes.js";

/** Each takes memory when it is read. A record would need as many fields, or segments, all of them odd. */
export const MOST_ENTRIES = 250_000;

export function refuseEntries(record?: number): never {
  const message = `a lossless note can have at most ${MOST_ENTRIES} entries, and as many segments`;
  return fail("LIMIT_EXCEEDED", message, { rule: "lossless-note", record });
}

const BYTE_KEYS = {
  "*HEADER": "header",
  "*BEFORE": "before",
  "*STORED": "stored",
  "*PADDING": "padding",
  "*TRAILER": "trailer",
} as const;

function markText(mark: number): string {
  const digits = mark.toString(16).toUpperCase();
  return `X'${digits.length % 2 ? "0" : ""}${digits}'`;
}

function segmentText([size, block, mark]: Segment): string {
  return `${size}/${block}/${markText(mark)}`;
}

/** A record's size is not among them: the note has it as a difference, which survives a change of count. */
export function writeFramingEntries(note: FramingNote): string[] {
  const { usual, mark, block, segments } = note;
  const entries: string[] = [];
  if (usual) entries.push(`*USUAL=${markText(usual.mark)}${usual.isPadded ? ",PADDED" : ""}`);
  if (block !== undefined) entries.push(`*BLOCK=${block}`);
  if (mark !== undefined) entries.push(`*MARK=${markText(mark)}`);
  if (segments) entries.push(`*SEGMENTS=${segments.map(segmentText).join(",")}`);
  for (const [key, name] of Object.entries(BYTE_KEYS)) {
    if (note[name] !== undefined) entries.push(`${key}=X'${note[name]}'`);
  }
  return entries;
}

function readMark(text = ""): number | undefined {
  return /^X'[0-9A-F]{1,8}'$/i.test(text) ? Number.parseInt(text.slice(2, -1), 16) : undefined;
}

function readSize(text = ""): number | undefined {
  return /^\d{1,10}$/.test(text) ? Number(text) : undefined;
}

function readSegments(text: string): FramingNote | undefined {
  const segments: Segment[] = [];
  for (const segment of text.split(",", MOST_ENTRIES + 1)) {
    if (segments.length === MOST_ENTRIES) refuseEntries();
    const parts = segment.split("/", 4);
    const [size, block, mark] = [readSize(parts[0]), readSize(parts[1]), readMark(parts[2])];
    if (size === undefined || block === undefined || mark === undefined || parts.length > 3) return undefined;
    segments.push([size, block, mark]);
  }
  return { segments };
}

/** Nothing if it is no such entry. */
export function readFramingEntry(key: string, value: string): FramingNote | undefined {
  if (Object.hasOwn(BYTE_KEYS, key)) {
    const isHex = /^X'[0-9A-F]*'$/i.test(value) && value.length % 2 === 1;
    return isHex ? { [BYTE_KEYS[key as keyof typeof BYTE_KEYS]]: value.slice(2, -1) } : undefined;
  }
  if (key === "*SEGMENTS") return readSegments(value);
  if (key === "*BLOCK") return readSize(value) === undefined ? undefined : { block: Number(value) };
  const isPadded = key === "*USUAL" && value.endsWith(",PADDED");
  const mark = readMark(isPadded ? value.slice(0, -",PADDED".length) : value);
  if (mark === undefined) return undefined;
  if (key === "*USUAL") return { usual: { mark, isPadded } };
  return key === "*MARK" ? { mark } : undefined;
}
