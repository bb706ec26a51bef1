// How many threads a file gets, and the start of its workers.

import { availableParallelism } from "node:os";
import type { Worker } from "node:worker_threads";

/** A smaller file is not worth cutting, since one thread is mostly through it before another has warmed up. */
const LARGE_FILE_BYTES = 96 * 1024 * 1024;
/** Below this, one thread that keeps all in memory beats several that go through temporary files. */
const LARGE_SPILLED_BYTES = 256 * 1024 * 1024;
/** The calling thread would leave the workers nothing of a smaller file. Those that were asked for are waited for. */
export const SMALL_FILE_BYTES = 16 * 1024 * 1024;

/** The most threads to use on a file: as many as were asked for, or else every core if it is large. */
export function threadsFor(jobs: number | undefined, fileBytes: number, spills = false): number {
  return jobs ?? (fileBytes >= (spills ? LARGE_SPILLED_BYTES : LARGE_FILE_BYTES) ? availableParallelism() : 1);
}

/** The workers of one call. Some can be started before it is known what they are to do. */
export class Workers {
  private readonly idle: Worker[] = [];

  /** `operation` is the name of the one that they load. */
  constructor(
    private readonly script: URL,
    private readonly operation?: string,
  ) {}

  private async start(): Promise<Worker> {
    const { Worker } = await import("node:worker_threads");
    // Flags such as --input-type are meant for the main script, and would stop a worker.
    return new Worker(this.script, { workerData: this.operation, execArgv: [] });
  }

  /** They load their code while the calling thread parses the source. One that fails is never given a piece. */
  async startEarly(jobs: number, fileBytes: number): Promise<void> {
    const count = fileBytes < SMALL_FILE_BYTES ? 0 : Math.min(jobs, availableParallelism()) - 1;
    while (this.idle.length < count) this.idle.push((await this.start()).on("error", () => {}));
  }

  /** Whoever takes one ends it. */
  readonly take = async (): Promise<Worker> => this.idle.pop() ?? this.start();

  async end(): Promise<void> {
    await Promise.all(this.idle.splice(0).map((worker) => worker.terminate()));
  }
}
