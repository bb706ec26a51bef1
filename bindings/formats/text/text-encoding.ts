// Finds how a text file is encoded, and turns it into UTF-8.

import { codePage, codePageName, NO_CHARACTER } from "../../encoding/code-page.js";
import { withCodePages } from "../../encoding/load-pages.js";
import { advise, type Diagnostic, fail } from "../../errors.js";
import { stringOfUtf8 } from "../../kernel/single/put-text.js";
import { startsWith } from "../chunks.js";
import type { RowRequest } from "../rows.js";

export interface TextEncoding {
  /** `"utf-8"`, `"utf-16le"`, `"utf-16be"` or a code page. */
  readonly name: string;
  readonly markLength: number;
  /** The start of the file is all ASCII, so a cell that is not UTF-8 may yet be Windows-1252. */
  readonly isUndecided?: boolean;
}

export const WESTERN = "1252";
const NOT_UTF8 = 0xff;

const MARKS: readonly (readonly [name: string, bytes: readonly number[]])[] = [
  ["utf-8", [0xef, 0xbb, 0xbf]],
  ["utf-16le", [0xff, 0xfe]],
  ["utf-16be", [0xfe, 0xff]],
];

const OTHER_FILES: readonly (readonly [advice: string, bytes: readonly number[]])[] = [
  ["is a workbook or a ZIP archive; save it as CSV", [0x50, 0x4b, 3, 4]],
  ["is an Excel workbook; save it as CSV", [0xd0, 0xcf, 0x11, 0xe0]],
  ["is compressed with gzip; unpack it first, or give the command a name that ends in .gz", [0x1f, 0x8b]],
  ["is UTF-32; save it as UTF-8", [0xff, 0xfe, 0, 0]],
  ["is UTF-32; save it as UTF-8", [0, 0, 0xfe, 0xff]],
];

function namedEncoding(given: string): string {
  const unicode = /^utf-?(8|16le|16be)$/i.exec(given.replace(/-(?=[lb]e$)/i, ""));
  return unicode ? `utf-${unicode[1].toLowerCase()}` : codePageName(given);
}

/** A header is mostly ASCII, which in UTF-16 has 00 in every other byte. */
function unmarkedUtf16(head: Uint8Array): string | undefined {
  const start = head.subarray(0, 32);
  const zerosAt = (parity: number): number => start.filter((byte, at) => byte === 0 && at % 2 === parity).length;
  if (zerosAt(1) > start.length / 4) return "utf-16le";
  return zerosAt(0) > start.length / 4 ? "utf-16be" : undefined;
}

export function westernWarning(): Diagnostic {
  const wording = advise`text that is not UTF-8 was read as Windows-1252; if it is not, give ${{ inputEncoding: null }}`;
  return { code: "SOURCE_ENCODING", ...wording };
}

export function detectEncoding(head: Uint8Array, { options: { inputEncoding }, warn }: RowRequest): TextEncoding {
  const other = OTHER_FILES.find(([, bytes]) => startsWith(head, bytes));
  if (other) fail("SOURCE_ENCODING", `the input ${other[0]}`);
  const marked = MARKS.find(([, bytes]) => startsWith(head, bytes));
  if (marked) return { name: marked[0], markLength: marked[1].length };
  const known = inputEncoding ? namedEncoding(inputEncoding) : unmarkedUtf16(head);
  if (known) return { name: known, markLength: 0 };
  // As a stream, since the head may end within a character.
  const text = new TextDecoder().decode(head, { stream: true });
  const [good, bad] = [/[^\0-\x7f\ufffd]/g, /\ufffd/g].map((pattern) => text.match(pattern)?.length ?? 0);
  if (bad === 0 || good >= bad || stringOfUtf8(head, 0, head.length) !== undefined) {
    return { name: "utf-8", markLength: 0, isUndecided: good + bad === 0 };
  }
  warn(westernWarning());
  return { name: WESTERN, markLength: 0 };
}

/** Each byte's UTF-8, lowest byte first, with its length in the top byte. */
async function sequencesOf(name: string): Promise<Uint32Array> {
  const page = await withCodePages(() => codePage(name));
  if (page.kind !== "single-byte")
    fail("INVALID_ARGUMENT", `text is not read in code page ${name}; convert it to UTF-8`);
  const encoder = new TextEncoder();
  return Uint32Array.from(page.characters, (character) => {
    const bytes = character === NO_CHARACTER ? [NOT_UTF8] : [...encoder.encode(character)];
    return bytes.reduce((word, byte, at) => word | (byte << (8 * at)), bytes.length << 24);
  });
}

/** Turns one chunk after another into UTF-8, and is then called with none. Its result is good until the next call. */
export type Transcode = (chunk?: Uint8Array) => Uint8Array;

function fromSingleBytes(sequences: Uint32Array): Transcode {
  let view = new DataView(new ArrayBuffer(0));
  return (chunk = new Uint8Array(0)) => {
    if (view.byteLength <= 3 * chunk.length) view = new DataView(new ArrayBuffer(3 * chunk.length + 1));
    const output = view;
    let size = 0;
    for (let at = 0; at < chunk.length; at++) {
      const sequence = sequences[chunk[at]];
      output.setUint32(size, sequence, true);
      size += sequence >>> 24;
    }
    return new Uint8Array(output.buffer, 0, size);
  };
}

function fromUtf16(name: string): Transcode {
  const decoder = new TextDecoder(name, { fatal: true, ignoreBOM: true });
  return (chunk) => {
    try {
      return new TextEncoder().encode(decoder.decode(chunk, { stream: chunk !== undefined }));
    } catch {
      return fail("SOURCE_ENCODING", `the input is not valid ${name.toUpperCase()}: it has half of a character`);
    }
  };
}

export async function transcoderOf({ name }: TextEncoding): Promise<Transcode> {
  if (name === "utf-8") return (chunk = new Uint8Array(0)) => chunk;
  return name.startsWith("utf-16") ? fromUtf16(name) : fromSingleBytes(await sequencesOf(name));
}

/** So that a caller's large chunk is not turned into UTF-8 all at once. */
const PIECE_BYTES = 1024 * 1024;

export async function* asUtf8(chunks: AsyncIterable<Uint8Array>, transcode: Transcode): AsyncGenerator<Uint8Array> {
  for await (const chunk of chunks) {
    for (let at = 0; at < chunk.length; at += PIECE_BYTES) yield transcode(chunk.subarray(at, at + PIECE_BYTES));
  }
  yield transcode();
}
