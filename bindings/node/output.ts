// Opens outputs so that every byte is written or reported, and nothing that is being read is lost.

import { closeSync, fstatSync, openSync } from "node:fs";
import { isatty } from "node:tty";
import { isObject, refuseArgument } from "../arguments.js";
import { fail, ignoreWarning, printable, type Warn } from "../errors.js";
import { type ByteSource, sourceOf } from "../framing/input.js";
import type { Output } from "../framing/output.js";
import { DescriptorOutput } from "./descriptor-output.js";
import { type Destination, destinationOf, isSameFile, statsOfInput } from "./destination.js";
import { isGzipName } from "./file-source.js";
import { GzipOutput } from "./gzip-output.js";
import { refuseIo } from "./io-errors.js";
import { Replacement } from "./replacement.js";

const STANDARD_OUTPUT = "standard output";

/** What is used of a Node stream. */
export interface WritableBytes {
  write(bytes: Uint8Array, done: (error?: Error | null) => void): unknown;
  on(event: "error", listener: () => void): unknown;
  listenerCount(event: "error"): number;
}

/** A path, "-" for standard output, or a Node stream. */
export type Target = string | WritableBytes;

export function checkTarget(value: unknown, name: string): Target {
  const isStream = isObject(value) && "write" in value && "listenerCount" in value;
  return typeof value === "string" || isStream
    ? (value as Target)
    : refuseArgument(name, "a path or a Node stream", value);
}

/** What an output must not be, beside another output. Paths, or "-" for standard input. */
export interface Guard {
  /** The files that the layouts came from. */
  readonly sources?: Iterable<string>;
  readonly keep?: readonly string[];
  /** Ends the message for a file in `keep`. */
  readonly reason?: string;
  /** These may be replaced once all is written, but not be written to while they are read. */
  readonly replaceable?: readonly string[];
}

/** Node's own stream drops the rest of a short write to a file, and is needed only for what may be non-blocking. */
function needsStream(descriptor: number): boolean {
  const stats = fstatSync(descriptor);
  return stats.isFIFO() || stats.isSocket() || isatty(descriptor);
}

/** A failed write reaches its caller through the write's callback. Unheard, its event would end the process. */
function streamOutput(stream: WritableBytes, name: string, mayKeepBytes: boolean): Output {
  if (stream.listenerCount("error") === 0) stream.on("error", () => {});
  const write = (bytes: Uint8Array): Promise<void> =>
    new Promise((resolve, reject) => {
      stream.write(mayKeepBytes ? Buffer.from(bytes) : bytes, (error) => (error ? reject(error) : resolve()));
    });
  return { write: (bytes) => write(bytes).catch((error) => refuseIo(error, "write", name)) };
}

/** Text from the data must not drive a terminal. Line ends are kept. */
function printableOutput(output: Output): Output {
  const decoder = new TextDecoder();
  const printableLines = (text: string): string => text.split("\n").map(printable).join("\n");
  return { write: (bytes) => output.write(Buffer.from(printableLines(decoder.decode(bytes, { stream: true })))) };
}

interface OpenOutput {
  readonly output: Output;
  readonly ignoresCase?: boolean;
  /** Gets all the bytes out. */
  complete?(): Promise<void>;
  commit?(): Promise<void>;
  /** Called last, whatever has happened. */
  close?(): Promise<void>;
}

interface Opened {
  readonly name: string;
  readonly destination: Destination;
  readonly file: OpenOutput;
  readonly gzip?: GzipOutput;
}

/** What is not replaced gets the bytes that came before an error too, as it would with no buffer between. */
function direct(descriptor: number, name: string, isOwn: boolean): OpenOutput {
  const output = new DescriptorOutput(descriptor, name);
  const close = async (): Promise<void> => {
    await output.flush().catch(() => output.settle());
    if (isOwn) closeSync(descriptor);
  };
  return { output, complete: () => output.flush(), close };
}

function isReplaced({ descriptor, stats }: Destination): boolean {
  return descriptor === undefined && (!stats || stats.isFile());
}

function openAt(destination: Destination, given: string, name: string, warn: Warn): OpenOutput {
  const { descriptor } = destination;
  if (isReplaced(destination)) return new Replacement(destination, name, warn);
  if (descriptor !== undefined && !needsStream(descriptor)) return direct(descriptor, name, false);
  return descriptor === 1
    ? { output: streamOutput(process.stdout, name, false) }
    : direct(openSync(given, "w"), name, true);
}

function checkDestination(destination: Destination, name: string, guard: Guard, others: readonly Opened[]): void {
  const { sources = [], keep = [], reason = "it would be lost", replaceable = [] } = guard;
  const refuse = (problem: string): never =>
    fail("INVALID_ARGUMENT", `${problem}; give another output`, { file: name });
  const isAmong = (paths: Iterable<string>): boolean =>
    [...paths].some((path) => isSameFile(statsOfInput(path), destination.stats));
  if (isAmong(sources)) refuse("it is a source of the layout, and would be lost");
  if (isAmong(keep)) refuse(`it is also the input, and ${reason}`);
  if (!isReplaced(destination) && isAmong(replaceable)) refuse("it is also the input, which is still being read");
  const folded = (path: string): string => path.normalize().toLowerCase();
  const isTaken = ({ destination: { path, descriptor, stats }, file }: Opened): boolean => {
    if (isSameFile(stats, destination.stats)) return true;
    if (descriptor !== undefined) return descriptor === destination.descriptor;
    return (
      !stats && (path === destination.path || (folded(path) === folded(destination.path) && file.ignoresCase === true))
    );
  };
  if (others.some(isTaken)) refuse("two of the outputs are this one file");
}

/** Lets `produce` open outputs. No regular file is replaced unless all of them are complete. */
export async function withOutputs<Result>(
  produce: (open: (target: Target) => Output) => Promise<Result>,
  guard: Guard = {},
  warn: Warn = ignoreWarning,
  signal?: AbortSignal,
): Promise<Result> {
  const opened: Opened[] = [];
  const open = (target: Target): Output => {
    if (typeof target !== "string") return streamOutput(target, "the output", true);
    const name = target === "-" ? STANDARD_OUTPUT : target;
    try {
      const destination = destinationOf(target);
      checkDestination(destination, name, guard, opened);
      const file = openAt(destination, target, name, warn);
      const gzip = isGzipName(target) ? new GzipOutput(file.output) : undefined;
      opened.push({ name, destination, file, gzip });
      return gzip ?? (isTerminal(target) ? printableOutput(file.output) : file.output);
    } catch (error) {
      return refuseIo(error, "write", name);
    }
  };
  /** Each has its turn, although an earlier one has failed. */
  const forEach = async (step: (one: Opened) => Promise<unknown>): Promise<void> => {
    const steps = opened.map((one) => step(one).catch((error) => refuseIo(error, "write", one.name)));
    for (const outcome of await Promise.allSettled(steps)) if (outcome.status === "rejected") throw outcome.reason;
  };
  try {
    const result = await produce(open);
    await forEach(async ({ gzip }) => gzip?.end());
    await forEach(async ({ file }) => file.complete?.());
    signal?.throwIfAborted();
    await forEach(async ({ file }) => file.commit?.());
    return result;
  } finally {
    await forEach(async ({ gzip }) => gzip?.close());
    await forEach(async ({ file }) => file.close?.());
  }
}

/**
 * Writes bytes or a stream as the functions on files write their output. A file is replaced only once all of it is on
 * disk, and is compressed if its name ends in .gz.
 */
export async function writeOutput(out: Target, bytes: ByteSource): Promise<void> {
  const source = sourceOf(bytes);
  const produce = async (open: (target: Target) => Output): Promise<void> => {
    const output = open(checkTarget(out, "the output"));
    for await (const chunk of source.chunks()) await output.write(chunk);
  };
  await withOutputs(produce).finally(source.close);
}

/** Whether what is written to it would show on a terminal. */
export function isTerminal(target: Target): boolean {
  if (typeof target !== "string") return false;
  try {
    const { descriptor, path: real } = destinationOf(target);
    return descriptor === undefined ? real === "/dev/tty" : isatty(descriptor);
  } catch {
    // Opening it reports the cause.
    return false;
  }
}
