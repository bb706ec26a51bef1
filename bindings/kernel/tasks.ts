// Kernel calls written down as numbers, so that any thread with the same memory can make them.

/** A function that a module of kernels exports. */
export type Export = (...values: number[]) => number;

/** For each call: the kernel's place among the module's exports, how many arguments it has, and those. */
export type Task = number[];

/** Threads that run tasks. The calling thread is one of them. */
export interface TaskRunner {
  readonly threads: number;
  /** A task on fewer bytes than this costs more to hand over than to do. */
  readonly leastTaskBytes: number;
  /** Returns when all are done. `own` are the calling thread's kernels on `memory`. */
  run(tasks: readonly Task[], module: WebAssembly.Module, memory: WebAssembly.Memory, own: readonly Export[]): void;
}

/** Makes the calls that are written from `start` up to `end`. */
export function playTask(words: Int32Array | Task, start: number, end: number, kernels: readonly Export[]): void {
  for (let at = start; at < end; at += 2 + words[at + 1]) {
    kernels[words[at]](...words.slice(at + 2, at + 2 + words[at + 1]));
  }
}
