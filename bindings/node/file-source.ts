// A file, a folder of parts, a pipe or standard input as the source of an operation.

import { closeSync, createReadStream, openSync, readdirSync, readSync, statSync } from "node:fs";
import { join } from "node:path";
import { setImmediate } from "node:timers/promises";
import { fail } from "../errors.js";
import { type ByteSource, type SeekableFile, type Source, sourceOf } from "../framing/input.js";
import { statsOfInput } from "./destination.js";
import { refuseIo } from "./io-errors.js";

const CHUNK_BYTES = 256 * 1024;
/** After so many bytes the event loop gets a turn, for signals, messages and the caller's other work. */
const TURN_BYTES = 2 * 1024 * 1024;
const GZIP_MAGIC = "1f8b08";

/** What a caller wants of the reading. */
export interface Watch {
  readonly signal?: AbortSignal;
  /** Hears of each read, with its size. */
  readonly onRead?: (bytes: number) => void;
}

export function isGzipName(path: string): boolean {
  return /\.gz$/i.test(path);
}

export function withoutGz(path: string): string {
  return isGzipName(path) ? path.slice(0, -3) : path;
}

/** Settles as `work` does, or at once on an abort. */
export function unlessAborted<Result>(work: Promise<Result>, signal: AbortSignal | undefined): Promise<Result> {
  if (!signal) return work;
  return new Promise((resolve, reject) => {
    const onAbort = (): void => reject(signal.reason);
    if (signal.aborted) onAbort();
    signal.addEventListener("abort", onAbort);
    work.then(resolve, reject).finally(() => signal.removeEventListener("abort", onAbort));
  });
}

/**
 * Reads synchronously. The system reads ahead by itself, and a read on another thread would cost two wake-ups and
 * leave the bytes in another core's cache. It is opened at the first read, so that a folder may have any number.
 */
class RegularFile implements Source, SeekableFile {
  readonly file = this;
  private descriptor?: number;
  private sinceTurn = 0;

  constructor(
    readonly name: string,
    readonly size: number,
    private readonly watch: Watch,
  ) {}

  readonly readAt = (target: Uint8Array, position: number): void => {
    try {
      this.descriptor ??= openSync(this.name, "r");
      for (let at = 0, size = 0; at < target.length; at += size) {
        size = readSync(this.descriptor, target, at, target.length - at, position + at);
        if (size > 0) continue;
        fail("IO", `it ends at offset ${position + at}, but had ${this.size} bytes when it was opened`, {
          file: this.name,
        });
      }
    } catch (error) {
      refuseIo(error, "read", this.name);
    }
  };

  async advance(bytes: number): Promise<void> {
    if (this.sinceTurn >= TURN_BYTES) {
      this.sinceTurn = 0;
      await setImmediate();
    }
    this.sinceTurn += bytes;
    this.watch.onRead?.(bytes);
    this.watch.signal?.throwIfAborted();
  }

  async *chunks(start = 0, end = this.size): AsyncGenerator<Uint8Array> {
    const buffer = Buffer.allocUnsafeSlow(CHUNK_BYTES).buffer;
    for (let at = start; at < end; at += CHUNK_BYTES) {
      const chunk = new Uint8Array(buffer, 0, Math.min(CHUNK_BYTES, end - at));
      await this.advance(chunk.length);
      this.readAt(chunk, at);
      yield chunk;
    }
  }

  /** Node's own `openAsBlob` is experimental, and fails on large files. */
  blob(start = 0, end = this.size): Blob {
    const part: Pick<Blob, "size" | "slice" | "arrayBuffer"> = {
      size: end - start,
      slice: (from = 0, to = end - start) =>
        this.blob(Math.min(end, start + from), Math.min(end, start + Math.max(from, to))),
      arrayBuffer: async () => {
        const bytes = new Uint8Array(end - start);
        this.readAt(bytes, start);
        this.watch.onRead?.(bytes.length);
        return bytes.buffer;
      },
    };
    return part as Blob;
  }

  async close(): Promise<void> {
    if (this.descriptor !== undefined) closeSync(this.descriptor);
    this.descriptor = undefined;
  }
}

/** A stream that is opened at the first read, and given up on an abort even while it waits. */
function streamSource(
  open: () => Source | Promise<Source>,
  name: string | undefined,
  { signal, onRead }: Watch,
): Source {
  let inner: Source | undefined;
  async function* chunks(): AsyncGenerator<Uint8Array> {
    try {
      inner = await open();
      const iterator = inner.chunks()[Symbol.asyncIterator]();
      for (;;) {
        const { done, value } = await unlessAborted(iterator.next(), signal);
        if (done) return;
        onRead?.(value.length);
        yield value;
      }
    } catch (error) {
      if (name === undefined) throw error;
      refuseIo(error, "read", name);
    }
  }
  return { name, chunks, close: async () => unlessAborted(Promise.resolve(inner?.close()), signal).catch(() => {}) };
}

async function gunzipped(file: RegularFile): Promise<Source> {
  const { createGunzip } = await import("node:zlib");
  const packed = createReadStream(file.name, { highWaterMark: CHUNK_BYTES });
  const plain = packed.pipe(createGunzip({ chunkSize: CHUNK_BYTES }));
  packed.on("error", (error) => plain.destroy(error));
  plain.on("close", () => packed.destroy());
  return sourceOf(plain);
}

function startOf(file: RegularFile, most: number): Buffer {
  const start = Buffer.alloc(Math.min(file.size, most));
  try {
    file.readAt(start, 0);
  } finally {
    void file.close();
  }
  return start;
}

function isGzip(file: RegularFile): boolean {
  return startOf(file, 3).toString("hex") === GZIP_MAGIC;
}

/** Records may start as gzip does, but they do not go on to unpack. */
export async function refuseUnnamedGzip(source: Source): Promise<void> {
  if (!(source instanceof RegularFile) || !isGzip(source)) return;
  const { constants, gunzipSync } = await import("node:zlib");
  try {
    if (gunzipSync(startOf(source, 4096), { finishFlush: constants.Z_SYNC_FLUSH }).length === 0) return;
  } catch {
    return;
  }
  fail("RECORD_FORMAT", "it is compressed with gzip, which is read only where the name ends in .gz", {
    file: source.name,
  });
}

/** Spark and Dask keep their notes beside the parts in files whose names start with _ or a dot. */
function partsOf(folder: string, watch: Watch): Source {
  const names = readdirSync(folder).filter((name) => !/^[_.]/.test(name));
  // As numbers, so that part.10 follows part.9.
  const keyOf = (name: string): string => name.replace(/\d+/g, (digits) => digits.padStart(20, "0"));
  const parts = names
    .sort((left, right) => (keyOf(left) < keyOf(right) ? -1 : 1))
    .map((name) => openSource(join(folder, name), watch));
  if (parts.length === 0) fail("NO_DATA", "the folder has no parts to read", { file: folder });
  const close = async (): Promise<void> => void (await Promise.all(parts.map((part) => part.close())));
  return { name: folder, parts, chunks: () => fail("IO", "cannot read it: it is a folder", { file: folder }), close };
}

/** A socket cannot be opened by a name such as /dev/stdin, so that stands for "-". */
export function isStandardInput(path: string): boolean {
  if (path === "-") return true;
  const stats = statsOfInput(path);
  return stats?.isSocket() === true && stats.ino === statsOfInput("-")?.ino;
}

/** "-" is standard input. A name that ends in .gz is unpacked, if the file is what that says. */
export function openSource(data: string | ByteSource, watch: Watch = {}, takesFolder = false): Source {
  if (typeof data !== "string") {
    const given = sourceOf(data);
    return {
      ...streamSource(() => given, undefined, watch),
      blob: given.blob,
      close: () => unlessAborted(given.close(), watch.signal).catch(() => {}),
    };
  }
  if (isStandardInput(data)) return streamSource(() => sourceOf(process.stdin), "standard input", watch);
  try {
    const stats = statSync(data);
    if (stats.isDirectory() && takesFolder) return partsOf(data, watch);
    // Some file systems give the size 0 for a file that they make up as it is read.
    if (!stats.isFile() || stats.size === 0)
      return streamSource(() => sourceOf(createReadStream(data, { highWaterMark: CHUNK_BYTES })), data, watch);
    const file = new RegularFile(data, stats.size, watch);
    return isGzipName(data) && isGzip(file) ? streamSource(() => gunzipped(file), data, watch) : file;
  } catch (error) {
    return refuseIo(error, "read", data);
  }
}
