// Runs the classify kernels, on runs of records that threads can share.

import { flagsByByte, isSimple, secondByte, classify as twinClassify } from "../js/classify.js";
import { FLAG_COUNT, type Probe, type Projection, type Survey } from "../kernel.js";
import { bitmapLength, bytesOf, digitCapacity, keptViewOf } from "../operands.js";
import { digitsProjection } from "../projections/digits.js";
import { PASS_BYTES, UNCACHED_BYTES, WINDOW_BYTES } from "../tuning.js";
import { type Arena, homeOf, stagingArena } from "./arena.js";
import type { Kernels } from "./core.js";
import { kernelOf, PROJECTION_WORK_BYTES, planOf } from "./project.js";
import { packFormat, packVarying, packWords, viewAt } from "./staging.js";

const UNIFORM = 0;
const SHORT_DECIMAL = 1;
const ANY = 2;
const PROBE_BYTES = 36;
const TOTALS_BYTES = 4 * (FLAG_COUNT + 2);
/** The most that `tally` can count. It is no multiple of 1024, so the rows of flags fall in different cache sets. */
const MAX_ROW = 255 * 16;

interface Program {
  readonly bytes: Uint8Array;
  /** The probes whose flags a projection adds to, and where its plan is in `bytes`. */
  readonly checks: readonly { readonly index: number; readonly projection: Projection; readonly plan: number }[];
}

const programs = /* @__PURE__ */ new WeakMap<readonly Probe[], Program>();

function kindOf(probe: Probe): number {
  const { format, length } = probe;
  if (!isSimple(probe)) return ANY;
  return format?.step === 1 && length <= 16 ? SHORT_DECIMAL : UNIFORM;
}

/** The probes as the `Probe` records of assembly/classify/classify.ts, followed by the tables that they share. */
function packProbes(probes: readonly Probe[]): Program {
  const tables = new Map<Uint8Array, number>();
  let size = probes.length * PROBE_BYTES;
  const share = (table: Uint8Array): number => {
    const offset = tables.get(table) ?? size;
    if (offset === size) size += table.length;
    tables.set(table, offset);
    return offset;
  };
  const checks: Program["checks"][number][] = [];
  const words = probes.flatMap((probe, index) => {
    const { offset, length, patterns, format, varying } = probe;
    const kind = kindOf(probe);
    const spareBits = probe.hasSpareNibble ? 0xf0 : 0;
    const isLong = format && kind !== SHORT_DECIMAL;
    const projection = isLong
      ? digitsProjection(format, digitCapacity(format), 0, [0, 0, spareBits])
      : probe.projection;
    if (projection) checks.push({ index, projection, plan: share(planOf(projection)) });
    const listed = kind === ANY && patterns.flatMap(({ flag, bytes }) => [flag, share(bytes), bytes.length]);
    const extra = listed ? share(packWords([...listed, 0])) : format ? share(packFormat(format)) : 0;
    const ofVarying = [packVarying(varying), varying ? share(varying.whole) : 0];
    return [kind, offset, length, share(flagsByByte(probe)), extra, spareBits, secondByte(probe), ...ofVarying];
  });
  const program = { bytes: new Uint8Array(size), checks };
  program.bytes.set(packWords(words));
  for (const [table, offset] of tables) program.bytes.set(table, offset);
  programs.set(probes, program);
  return program;
}

/** The scratch space of one task, which judges one run of records. */
interface Run {
  /** A row of `pitch` bytes for each probe. */
  readonly flags: number;
  readonly totals: number;
  readonly reach: number;
}

/** What all the runs of one call share. */
interface Setup {
  readonly arena: Arena;
  readonly survey: Survey;
  readonly program: number;
  readonly checks: Program["checks"];
  /** Where records from outside the arena are copied to, or 0. */
  readonly window: number;
  /** The records in a run, and in one kernel call. */
  readonly pitch: number;
  readonly block: number;
  readonly bitmap: number;
  /** Room for a projection's row, and its own use. */
  readonly spare: number;
  readonly runs: readonly Run[];
}

function setUp(survey: Survey, count: number): Setup {
  const { records, probes } = survey;
  const home = homeOf(records.bytes);
  const arena = home ?? stagingArena();
  const { bytes, checks } = programs.get(probes) ?? packProbes(probes);
  // Other threads have only the core module.
  const tasks = checks.length > 0 ? 1 : arena.tasksFor(count * records.stride);
  const block = Math.max(home ? 8 : 1, Math.floor(WINDOW_BYTES / records.stride));
  const cachedPitch = Math.max(16, Math.floor(PASS_BYTES / 2 / probes.length) & ~15);
  const pitch = Math.min(MAX_ROW, cachedPitch, 16 * Math.ceil((count + 1) / tasks / 16));
  arena.reset();
  const program = arena.place(bytes);
  const window = home ? 0 : arena.reserve(block * records.stride);
  const runs = Array.from({ length: tasks }, () => ({
    reach: arena.reserve(4 * pitch),
    flags: arena.reserve(pitch * probes.length),
    totals: arena.reserve(TOTALS_BYTES * probes.length),
  }));
  return {
    arena,
    survey,
    program,
    checks,
    window,
    pitch,
    block,
    bitmap: arena.reserve(pitch / 8),
    spare: arena.reserve(2 * PROJECTION_WORK_BYTES),
    runs,
  };
}

export function classify(survey: Survey, first: number, count: number): void {
  const setup = setUp(survey, count);
  const { arena, pitch, runs } = setup;
  if (arena.overflowed) {
    twinClassify(survey, first, count);
    return;
  }
  const end = first + count;
  const sizeAt = (start: number): number => Math.min(pitch, end - start);
  for (let start = first; start < end; start += pitch * runs.length) {
    const tasks = Math.min(runs.length, Math.ceil((end - start) / pitch));
    const startOf = (task: number): number => start + task * pitch;
    arena.share(tasks, (kernels, task) =>
      classifyRun(kernels, setup, runs[task], startOf(task), sizeAt(startOf(task))),
    );
    for (let task = 0; task < tasks; task++) report(setup, runs[task], startOf(task), sizeAt(startOf(task)));
  }
}

function classifyRun(kernels: Kernels, setup: Setup, run: Run, start: number, size: number): void {
  const { arena, program, checks, window, pitch, block, spare } = setup;
  const { records, probes, reach } = setup.survey;
  const { bytes, stride } = records;
  // Only if the fields cover most lines of a record, so that little is fetched in vain.
  const isUncached = arena.bytes.length >= UNCACHED_BYTES && probes.length * 64 >= stride;
  for (let done = 0; done < size; done += block) {
    const blockSize = Math.min(block, size - done);
    const offset = records.offset + (start + done) * stride;
    if (window) arena.memory.set(viewAt(bytes, offset, (blockSize - 1) * stride + records.length), window);
    const address = window || bytes.byteOffset + offset;
    if (isUncached) kernels.prefetch(address, 128, (blockSize * stride) >>> 7 || 1, 64);
    kernels.classify(address, stride, blockSize, program, probes.length, run.flags + done, pitch);
    for (const { index, projection, plan } of checks) {
      const [field, flags] = [address + probes[index].offset, run.flags + done + index * pitch];
      kernelOf(projection, arena)(
        field,
        stride,
        blockSize,
        program + plan,
        spare,
        0,
        flags,
        spare + PROJECTION_WORK_BYTES,
      );
    }
  }
  if (reach) {
    arena.memory.set(bytesOf(reach.subarray(start, start + size)), run.reach);
    kernels.markAbsent(run.reach, size, program, probes.length, run.flags, pitch);
  }
  kernels.tally(run.flags, pitch, probes.length, size, run.totals);
}

function report(setup: Setup, run: Run, start: number, size: number): void {
  const { arena, survey, pitch, bitmap } = setup;
  const { kernels, memory } = arena;
  const view = keptViewOf(memory);
  survey.findings.forEach((finding, index) => {
    const totals = run.totals + index * TOTALS_BYTES;
    for (let flag = 0; flag < FLAG_COUNT; flag++) finding.counts[flag] += view.getUint32(totals + 4 * flag, true);
    const firstInvalid = view.getUint32(totals + 4 * FLAG_COUNT, true);
    if (finding.firstInvalid < 0 && firstInvalid < size) finding.firstInvalid = start + firstInvalid;
    if (finding.spareNibbles !== undefined) finding.spareNibbles += view.getUint32(totals + 4 * FLAG_COUNT + 4, true);
    const row = run.flags + index * pitch;
    finding.flags?.set(viewAt(memory, row, size), start);
    if (!finding.validity) return;
    kernels.packValidity(row, size, finding.nullFlags, bitmap);
    finding.validity.set(viewAt(memory, bitmap, bitmapLength(size)), start / 8);
  });
}
