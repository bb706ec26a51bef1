import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { MessageChannel, receiveMessageOnPort, Worker } from "node:worker_threads";
import { afterAll, expect } from "vitest";
import { allocate, dialect, FigurativeError, item, parseLayout } from "../../bindings/index.ts";

export const ROOT = fileURLToPath(new URL("../../", import.meta.url));
export const CLI = join(ROOT, "dist/cli.js");
export const BACKENDS = ["simd", "js"];

export const hex = (bytes) => Buffer.from(bytes).toString("hex").toUpperCase();
export const fromHex = (digits) => Buffer.from(digits, "hex");
export const text = (bytes) => Buffer.from(bytes).toString("latin1");
export const ascii = (characters) => Buffer.from(characters, "latin1");
export const bits = (bitmap, count) => Array.from({ length: count }, (_, at) => (bitmap[at >> 3] >> (at & 7)) & 1);

export const ibm = dialect("ibm");
/** IBM's rules on Latin-1, so that expected records can be written as text. */
export const ibmText = dialect("ibm", { codePage: "latin1" });
export const rpg = dialect("rpg");

/** The error that `work` throws, which must be ours. */
export function errorOf(work) {
  try {
    work();
  } catch (error) {
    expect(error).toBeInstanceOf(FigurativeError);
    return error;
  }
  throw new Error("expected a FigurativeError, but nothing was thrown");
}

/** An item's bytes after `act`, starting from '#'. */
export function stored(declaration, rules, act) {
  const subject = item(declaration, rules);
  const bytes = Buffer.alloc(subject.length, "#");
  act(subject, bytes);
  return bytes;
}

export const filled = (declaration, constant, rules, options) =>
  stored(declaration, rules, (subject, bytes) => subject.fill(bytes, 0, constant, options));
export const initial = (declaration, rules) =>
  stored(declaration, rules, (subject, bytes) => subject.initialize(bytes, 0));

/** A level-01 record named R with these entries at level 05, unless they give a level. */
export const record = (...entries) =>
  `01 R.\n${entries.map((entry) => `  ${/^\d\d /.test(entry) ? "" : "05 "}${entry}.\n`).join("")}`;

export function image(source, rules, options, before = 0) {
  const batch = allocate(parseLayout(source, rules), 1);
  batch.bytes.fill(before);
  batch.initialize(options);
  return batch.bytes;
}

export const offsets = (layout) =>
  layout.fields.map(({ name, offset, length }) => `${name}@${offset}+${length}`).join(" ");

/** A seeded generator of whole numbers below a bound. */
export function seeded(seed) {
  let state = seed;
  const next = (bound) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * bound);
  };
  next.pick = (choices) => choices[next(choices.length)];
  next.bytes = (length, choices) => Uint8Array.from({ length }, () => (choices ? next.pick(choices) : next(256)));
  return next;
}

/** A folder that is removed after the file's tests. `write` returns the path of what it wrote. */
export function scratchFolder() {
  const path = mkdtempSync(join(tmpdir(), "figurative-"));
  afterAll(() => rmSync(path, { recursive: true, force: true }));
  const file = (name) => join(path, name);
  const write = (name, content) => {
    writeFileSync(file(name), content);
    return file(name);
  };
  return { path, file, write };
}

export function run(command, args, options = {}) {
  const { status, signal, stdout, stderr, error } = spawnSync(command, args, { maxBuffer: 1 << 28, ...options });
  if (error && error.code !== "EPIPE") throw error;
  return { status, signal, bytes: stdout, stdout: String(stdout), stderr: String(stderr) };
}

/** The command as a process of its own: for signals, pipes, limits, and state that must be fresh. */
export const cliProcess = (args, options) => run(process.execPath, [CLI, ...args], options);

let commands;

/**
 * The command within this process, unless an option needs another. It runs on a thread that is kept, so that a test
 * can wait for it without `await`.
 */
export function cli(args, { input = "", ...others } = {}) {
  if (Object.keys(others).length > 0) return cliProcess(args, { input, ...others });
  if (!commands) {
    const { port1, port2 } = new MessageChannel();
    const isDone = new Int32Array(new SharedArrayBuffer(4));
    const options = { workerData: { port: port2, isDone }, transferList: [port2], execArgv: [] };
    new Worker(join(ROOT, "test/fixtures/command-worker.js"), options).unref();
    commands = { port: port1, isDone };
  }
  const { port, isDone } = commands;
  Atomics.store(isDone, 0, 0);
  port.postMessage({ words: args.map(String), stdin: new Uint8Array(Buffer.from(input)) });
  if (Atomics.wait(isDone, 0, 0, 180_000) === "timed-out") {
    commands = undefined;
    throw new Error(`figurative ${args.join(" ")} did not end`);
  }
  const { status, stdout, stderr, crash } = receiveMessageOnPort(port).message;
  if (crash) throw new Error(crash);
  const bytes = Buffer.from(stdout.buffer, stdout.byteOffset, stdout.length);
  return { status, signal: null, bytes, stdout: String(bytes), stderr };
}
