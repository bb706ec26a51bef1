// The linear memories, and the scratch space in each.

import { SLOT_BYTES, TASKS_PER_THREAD } from "../tuning.js";
import type { Kernels } from "./core.js";
import { compiled, type Export, instantiate, type KernelModule } from "./module.js";
import { MODULE as CORE } from "./modules/core.generated.js";
import { type Recorder, recorderFor, type TaskRunner } from "./tasks.js";

const PAGE_BYTES = 64 * 1024;
/** One page short of 4 GiB, so that no end address wraps to 0. */
const MAX_PAGES = 65535;
/** Room for windows, tables and results. Pages that are never touched cost no memory. */
const SCRATCH_BYTES = 2 * 1024 * 1024;
/** More of it for each task that may run at one time. */
const TASK_SCRATCH_BYTES = 320 * 1024;
/** At the very end: room for what outlasts one kernel call. */
const WORK_BYTES = 4 * SLOT_BYTES;
/** Kernels may read this far past a range. */
const SLACK_BYTES = 64;

export const MAX_ARENA_BYTES: number = MAX_PAGES * PAGE_BYTES - SCRATCH_BYTES - SLACK_BYTES;

const arenas = new WeakMap<ArrayBufferLike, Arena>();

interface Sharing {
  readonly runner: TaskRunner;
  readonly record: Recorder;
  readonly own: readonly Export[];
  /** V8 does not weigh shared memory when it decides to collect. This is as large, and never touched, so it costs nothing. */
  readonly ballast: ArrayBuffer;
}

/**
 * One linear memory with its own instance: the caller's bytes from address 0, then scratch space. It never grows, so
 * no view of it detaches, and the garbage collector frees it with the last view.
 */
export class Arena {
  readonly kernels: Kernels;
  readonly memory: Uint8Array;
  /** The part that is handed out. */
  readonly bytes: Uint8Array;
  /** For an operation's own columns, which kernels then use in place. `reset` leaves it alone. */
  readonly work: Uint8Array;
  private readonly linearMemory: WebAssembly.Memory;
  private readonly instances = new Map<KernelModule, WebAssembly.Exports>();
  private readonly buffer: ArrayBuffer;
  private readonly scratchStart: number;
  private readonly scratchEnd: number;
  private scratchNext = 0;
  /** How many tasks `share` takes at a time. */
  private readonly mostTasks: number = 1;
  private readonly sharing?: Sharing;

  /**
   * With a `runner`, the memory is shared with its threads. Throws whatever the engine throws when WebAssembly, SIMD or
   * the memory is not to be had.
   */
  constructor(size: number, runner?: TaskRunner) {
    // Never address 0, which the kernels read as "no bitmap".
    this.scratchStart = (Math.floor(size / 64) + 1) * 64;
    if (runner) this.mostTasks = runner.threads * TASKS_PER_THREAD;
    const scratch = SCRATCH_BYTES + (this.mostTasks - 1) * TASK_SCRATCH_BYTES;
    const pages = Math.min(MAX_PAGES, Math.ceil((this.scratchStart + scratch + WORK_BYTES + SLACK_BYTES) / PAGE_BYTES));
    this.scratchEnd = pages * PAGE_BYTES - WORK_BYTES - SLACK_BYTES;
    this.linearMemory = new WebAssembly.Memory({ initial: pages, maximum: pages, shared: runner !== undefined });
    this.kernels = this.exportsOf<Kernels>(CORE);
    this.buffer = this.linearMemory.buffer;
    this.memory = new Uint8Array(this.buffer);
    this.bytes = this.memory.subarray(0, size);
    this.work = this.view(this.scratchEnd, WORK_BYTES);
    if (runner) {
      const { kernels } = this;
      this.sharing = {
        runner,
        record: recorderFor(kernels),
        own: Object.values(kernels),
        ballast: new ArrayBuffer(size),
      };
    }
    arenas.set(this.buffer, this);
  }

  get isShared(): boolean {
    return this.sharing !== undefined;
  }

  /** Into how many tasks work on this many bytes is best cut. It is 1 for work that stays on the calling thread. */
  tasksFor(bytes: number): number {
    if (!this.sharing) return 1;
    return Math.max(1, Math.min(this.mostTasks, Math.floor(bytes / this.sharing.runner.leastTaskBytes)));
  }

  /** Runs the calls that `describe` makes for each task, on any thread. They must not depend on what a kernel returns. */
  share(tasks: number, describe: (kernels: Kernels, task: number) => void): void {
    if (!this.sharing || tasks === 1) {
      for (let task = 0; task < tasks; task++) describe(this.kernels, task);
      return;
    }
    const { runner, record, own } = this.sharing;
    const recorded = Array.from({ length: tasks }, (_, task) => record((kernels) => describe(kernels, task)));
    runner.run(recorded, compiled(CORE, true), this.linearMemory, own);
  }

  /** A module's kernels, at work on this memory. */
  exportsOf<Exports>(module: KernelModule): Exports {
    let exports = this.instances.get(module);
    if (!exports) {
      exports = instantiate(module, this.linearMemory);
      this.instances.set(module, exports);
    }
    return exports as Exports;
  }

  /** Whether `bytes` is a view of the part that is handed out, or of the work area. */
  holds(bytes: Uint8Array): boolean {
    return homeOf(bytes) === this;
  }

  view(address: number, length: number): Uint8Array {
    return new Uint8Array(this.buffer, address, length);
  }

  /** Frees all scratch space. Every kernel call starts with this. */
  reset(): void {
    this.scratchNext = this.scratchStart;
  }

  /** The address of `size` scratch bytes. Check `overflowed` before using any. */
  reserve(size: number): number {
    const address = this.scratchNext;
    this.scratchNext += Math.ceil(size / 64) * 64;
    return address;
  }

  /** Copies `bytes` into scratch space, if they fit. */
  place(bytes: Uint8Array): number {
    const address = this.reserve(bytes.length);
    if (!this.overflowed) this.memory.set(bytes, address);
    return address;
  }

  get overflowed(): boolean {
    return this.scratchNext + SLACK_BYTES > this.scratchEnd;
  }
}

/** The arena that `bytes` lies in, if any. */
export function homeOf(bytes: Uint8Array): Arena | undefined {
  const arena = arenas.get(bytes.buffer);
  if (!arena) return undefined;
  const start = bytes.byteOffset;
  const end = start + bytes.length;
  if (end <= arena.bytes.length) return arena;
  return start >= arena.work.byteOffset && end <= arena.work.byteOffset + WORK_BYTES ? arena : undefined;
}

let staging: Arena | undefined;

/** The arena through which bytes from outside linear memory pass. */
export function stagingArena(): Arena {
  staging ??= new Arena(0);
  return staging;
}

/** A kernel may write a vector past its last row. */
export function borrowRows(records: Uint8Array, size: number, slot: number): Uint8Array {
  const { work } = homeOf(records) ?? stagingArena();
  return size + 16 <= SLOT_BYTES ? work.subarray(slot * SLOT_BYTES, slot * SLOT_BYTES + size) : new Uint8Array(size);
}
