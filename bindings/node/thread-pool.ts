// Worker threads that share a batch's work with the calling thread, while that waits.

import { availableParallelism } from "node:os";
import { Worker } from "node:worker_threads";
import { checkInteger } from "../arguments.js";
import { registerPool, type ThreadPool } from "../batch/pool.js";
import { fail } from "../errors.js";
import type { Export } from "../kernel/tasks.js";
import { playTask, type Task, type TaskRunner } from "../kernel/tasks.js";
import { LEAST_TASK_BYTES } from "../kernel/tuning.js";
import { IDLE_MS, type Loan, TaskBoard } from "./task-board.js";

const MAX_THREADS = 256;
/** A worker that is killed cannot say so, and its exit event waits for this thread. No task takes a hundredth of this. */
const SILENCE_MS = 10_000;
/** Silence is counted in slices, so that the time for which the whole process was suspended counts as one. */
const SLICE_MS = 100;

function endAll(workers: readonly Worker[]): void {
  for (const worker of workers) void worker.terminate();
}

const abandoned = new FinalizationRegistry(endAll);

/** Apart from the runner, because a listener that could reach the runner would keep it from being collected. */
function startWorker(script: URL, board: TaskBoard, causes: string[]): Worker {
  // Flags such as --input-type are meant for the main script, and would stop a worker.
  const worker = new Worker(script, { workerData: board.buffer, execArgv: [] });
  worker.on("error", (error) => causes.push(error.message));
  worker.on("exit", () => board.markFailed());
  worker.unref();
  return worker;
}

export class PoolRunner implements TaskRunner {
  private readonly board = new TaskBoard();
  private readonly causes: string[] = [];
  private readonly ids = new WeakMap<WebAssembly.Memory, number>();
  private workers: Worker[];
  private lastId = 0;
  private lent = { id: 0, time: 0 };

  constructor(
    readonly threads: number,
    script: URL,
    readonly leastTaskBytes = LEAST_TASK_BYTES,
  ) {
    this.workers = Array.from({ length: threads - 1 }, () => startWorker(script, this.board, this.causes));
    abandoned.register(this, this.workers);
  }

  run(tasks: readonly Task[], module: WebAssembly.Module, memory: WebAssembly.Memory, own: readonly Export[]): void {
    const { board } = this;
    const isOpen = this.workers.length > 0;
    if (isOpen && board.hasFailed) this.refuse("nothing was changed");
    const id = this.lend(module, memory);
    if (!isOpen || !board.post(tasks, id)) {
      for (const task of tasks) playTask(task, 0, task.length, own);
      return;
    }
    // What no worker has claimed is done here, so one that is still starting holds nothing up.
    board.work(id, own);
    this.awaitWorkers();
  }

  close(): void {
    endAll(this.workers);
    this.workers = [];
  }

  private lend(module: WebAssembly.Module, memory: WebAssembly.Memory): number {
    const id = this.ids.get(memory) ?? ++this.lastId;
    const time = performance.now();
    if (id !== this.lent.id || time - this.lent.time > IDLE_MS) {
      this.ids.set(memory, id);
      for (const worker of this.workers) worker.postMessage({ id, module, memory } satisfies Loan);
    }
    this.lent = { id, time };
    return id;
  }

  private awaitWorkers(): void {
    const { board } = this;
    let silence = 0;
    for (let left = board.unfinished; left > 0; left = board.unfinished) {
      silence = board.awaitProgress(left, SLICE_MS) ? 0 : silence + SLICE_MS;
      if (silence > 0 && (board.hasFailed || silence >= SILENCE_MS)) {
        board.markFailed();
        this.refuse("its share of the records may be unfinished");
      }
    }
  }

  private refuse(effect: string): never {
    endAll(this.workers);
    const cause = this.causes.length > 0 ? ` (${this.causes[0]})` : "";
    const cure = "close the pool to go on with one thread";
    return fail("BACKEND_UNAVAILABLE", `a thread of the pool has died${cause}, and ${effect}; ${cure}`);
  }
}

/**
 * Threads for `allocate`'s option `pool`. The calling thread is one of them; the default is one for each core.
 * A pool never keeps the process alive.
 *
 * @example
 * const pool = threadPool(2);
 * const batch = allocate(parseLayout("01 N PIC 9(8) VALUE 7."), 1_000_000, { pool });
 * batch.initialize();
 * batch.countWhere("N = 7"); // => 1_000_000
 * pool.close();
 */
export function threadPool(threads: number = Math.min(MAX_THREADS, availableParallelism())): ThreadPool {
  checkInteger(threads, "the number of threads", 1, MAX_THREADS);
  const usable = typeof WebAssembly === "undefined" ? 1 : threads;
  const runner = new PoolRunner(usable, new URL("./pool-worker.js", import.meta.url));
  return registerPool({ threads: usable, close: () => runner.close() }, runner);
}
