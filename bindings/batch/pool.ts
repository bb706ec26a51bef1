// What a batch knows of a thread pool. The threads themselves need Node.

import { refuseArgument } from "../arguments.js";
import type { TaskRunner } from "../kernel/tasks.js";

/** What `threadPool` returns. Any number of batches can share one. */
export interface ThreadPool {
  /** With the calling thread. It is 1 where there is no WebAssembly. */
  readonly threads: number;
  /** Ends the threads now, as the garbage collector would later. Its batches go on working, on one thread. */
  close(): void;
}

const runners = new WeakMap<ThreadPool, TaskRunner>();

export function registerPool(pool: ThreadPool, runner: TaskRunner): ThreadPool {
  runners.set(pool, runner);
  return Object.freeze(pool);
}

export function runnerOf(pool: ThreadPool): TaskRunner {
  return runners.get(pool) ?? refuseArgument("options.pool", "what threadPool returned", pool);
}
