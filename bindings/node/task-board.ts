// The shared words through which a pool's threads hand out tasks and count them off.

import type { Export } from "../kernel/tasks.js";
import { playTask, type Task } from "../kernel/tasks.js";

/** Rises with each job, and is what workers sleep on. */
const JOB = 0;
/** The job's number in the high half and its unclaimed tasks in the low, so that a late claim cannot hit a later job. */
const CLAIMS = 1;
const UNFINISHED = 2;
const MEMORY_ID = 3;
const FAILED = 4;
/** Where each task starts, and where the last one ends. The tasks follow. */
const STARTS = 16;
const BOARD_WORDS = 64 * 1024;

/** Waking a thread takes some 50 microseconds, so a thread that expects news sooner looks this often before it sleeps. */
const SPINS = 20_000;

/** A worker keeps a memory for at least this long after its last job, and then lets go of it. */
export const IDLE_MS = 250;

/** The message that gives a worker the memory of the jobs to come. */
export interface Loan {
  readonly id: number;
  readonly module: WebAssembly.Module;
  readonly memory: WebAssembly.Memory;
}

export class TaskBoard {
  private readonly words: Int32Array;

  constructor(readonly buffer = new SharedArrayBuffer(4 * BOARD_WORDS)) {
    this.words = new Int32Array(buffer);
  }

  /** Offers tasks on one memory to all threads. Returns false if they do not fit on the board. */
  post(tasks: readonly Task[], memoryId: number): boolean {
    const { words } = this;
    let at = STARTS + tasks.length + 1;
    if (tasks.reduce((end, task) => end + task.length, at) > words.length) return false;
    words[STARTS] = at;
    tasks.forEach((task, index) => {
      words.set(task, at);
      at += task.length;
      words[STARTS + index + 1] = at;
    });
    Atomics.store(words, MEMORY_ID, memoryId);
    Atomics.store(words, UNFINISHED, tasks.length);
    Atomics.store(words, CLAIMS, ((this.job + 1) << 16) | tasks.length);
    Atomics.add(words, JOB, 1);
    Atomics.notify(words, JOB);
    return true;
  }

  /** Runs tasks until none is left to claim. A thread that has another memory than the job's takes none. */
  work(memoryId: number, kernels: readonly Export[]): void {
    const { words } = this;
    for (;;) {
      const claims = Atomics.load(words, CLAIMS);
      const left = claims & 0xffff;
      if (left === 0 || Atomics.load(words, MEMORY_ID) !== memoryId) return;
      if (Atomics.compareExchange(words, CLAIMS, claims, claims - 1) !== claims) continue;
      playTask(words, words[STARTS + left - 1], words[STARTS + left], kernels);
      if (Atomics.sub(words, UNFINISHED, 1) === 1) Atomics.notify(words, UNFINISHED);
    }
  }

  get job(): number {
    return Atomics.load(this.words, JOB);
  }

  get unfinished(): number {
    return Atomics.load(this.words, UNFINISHED);
  }

  get hasFailed(): boolean {
    return Atomics.load(this.words, FAILED) === 1;
  }

  markFailed(): void {
    Atomics.store(this.words, FAILED, 1);
    Atomics.notify(this.words, UNFINISHED);
  }

  /** Whether a job after `job` came in time. */
  awaitJob(job: number, milliseconds: number): boolean {
    return this.awaitChange(JOB, job, milliseconds);
  }

  /** Whether one of `unfinished` tasks ended in time. */
  awaitProgress(unfinished: number, milliseconds: number): boolean {
    return this.awaitChange(UNFINISHED, unfinished, milliseconds);
  }

  private awaitChange(index: number, value: number, milliseconds: number): boolean {
    const { words } = this;
    for (let spin = 0; spin < SPINS; spin++) if (Atomics.load(words, index) !== value) return true;
    Atomics.wait(words, index, value, milliseconds);
    return Atomics.load(words, index) !== value;
  }
}
