// Shares a job's pieces among the calling thread and workers, and takes what they give in order, as if from one thread.

import type { Worker } from "node:worker_threads";
import { FigurativeError, type Warn } from "../../errors.js";
import type { Output } from "../../framing/output.js";
import type { Piece } from "../../operations/operation.js";
import { type Hand, OwnHand, WorkerHand } from "./hands.js";
import type { PieceWork } from "./serve-pieces.js";
import { SMALL_FILE_BYTES } from "./threads.js";

/** By default, a worker is started for each such time that the calling thread would still need by itself. */
const WORTH_A_WORKER_MS = 300;
/** Bounds the results that wait for an earlier piece. */
const WAITING_PIECES_PER_THREAD = 16;

export interface Sharing<Cut extends Piece, Result> {
  /** Its script calls `servePieces`. */
  readonly newWorker: () => Worker | Promise<Worker>;
  /** Plain data for a new worker. */
  readonly setup: () => unknown;
  /** What the calling thread does with a piece. */
  readonly work: PieceWork<Cut, Result>;
  /** With the calling thread. */
  readonly threads: number;
  /** They are all started at once, whether or not they will pay. */
  readonly areAskedFor: boolean;
  /** Of all the pieces. */
  readonly bytes: number;
  /** Taken only as they are needed. An error here counts as that of the next piece. */
  readonly pieces: Iterable<Cut> | AsyncIterable<Cut>;
  readonly outputs: (index: number) => Output;
  readonly warn: Warn;
  /** Hears of each piece that is done, with its size. */
  readonly onDone?: (bytes: number) => void;
  readonly signal?: AbortSignal;
}

/** Milliseconds of work since now. Time spent waiting, for a core or for a slow output, is not saved by a worker. */
function stopwatch(): () => number {
  const [started, used] = [performance.now(), process.cpuUsage()];
  return () => {
    const { user, system } = process.cpuUsage(used);
    return Math.min(performance.now() - started, (user + system) / 1000);
  };
}

class Share<Cut extends Piece, Result> {
  private readonly own: Hand<Cut, Result>;
  private readonly workers: Hand<Cut, Result>[] = [];
  /** The hand of each piece that is given out, oldest first. */
  private readonly given: { readonly hand: Hand<Cut, Result>; readonly bytes: number }[] = [];
  private readonly pieces: AsyncGenerator<Cut>;
  /** Set once the pieces have run out, with the error that stopped them. */
  private ending?: { readonly error?: unknown };
  /** The rate is measured from the end of the first piece, which compiles the code. */
  private first?: { readonly bytes: number; readonly watch: () => number };
  private done = 0;
  private hasNews = false;
  private wake?: () => void;

  constructor(private readonly sharing: Sharing<Cut, Result>) {
    this.own = new OwnHand(sharing.work, this.onNews);
    this.pieces = (async function* () {
      yield* sharing.pieces;
    })();
    sharing.signal?.addEventListener("abort", this.onNews);
  }

  private readonly onNews = (): void => {
    this.hasNews = true;
    this.wake?.();
  };

  /** Nothing while it is too early to tell. */
  private workersWanted(): number | undefined {
    const { threads, areAskedFor, bytes } = this.sharing;
    const { first, done } = this;
    if (areAskedFor) return threads - 1;
    if (!first || done === first.bytes) return undefined;
    const timeLeft = (first.watch() * (bytes - done)) / (done - first.bytes);
    return Math.min(threads - 1, Math.floor(timeLeft / WORTH_A_WORKER_MS));
  }

  private async giveOut(): Promise<void> {
    const { newWorker, setup, threads, bytes, outputs } = this.sharing;
    const { given, workers, own } = this;
    const wanted = this.workersWanted();
    while (!this.ending && given.length < WAITING_PIECES_PER_THREAD * threads) {
      const hand = workers.find(({ isFree }) => isFree) ?? own;
      if (hand === own && workers.length < (wanted ?? 0)) {
        const workerSetup = setup();
        workers.push(new WorkerHand(await newWorker(), workerSetup, bytes < SMALL_FILE_BYTES, this.onNews));
        continue;
      }
      // Writing what has come goes before the calling thread's own work.
      if (hand === own && (!own.isFree || given[0]?.hand.inbox.length)) return;
      const isAlone = wanted === 0 && workers.length === 0;
      const next = await this.pieces.next(isAlone).catch((error) => ({ done: true as const, error }));
      if (next.done) this.ending = "error" in next ? next : {};
      else {
        hand.take(next.value, given.length === 0 ? outputs : undefined);
        given.push({ hand, bytes: next.value.bytes });
      }
    }
  }

  async *results(): AsyncGenerator<Result> {
    const { outputs, warn, onDone, signal } = this.sharing;
    for (;;) {
      signal?.throwIfAborted();
      this.hasNews = false;
      await this.giveOut();
      if (this.given.length === 0) break;
      const [{ hand, bytes }] = this.given;
      const message = hand.inbox.shift();
      if (!message) {
        if (hand.failure) throw hand.failure.error;
        if (this.hasNews) continue;
        await new Promise<void>((resolve) => {
          this.wake = resolve;
        });
      } else if (message.kind === "chunk") {
        await outputs(message.output).write(new Uint8Array(message.buffer, 0, message.length));
        hand.giveBack(message.buffer);
      } else {
        for (const warning of message.warnings) warn(warning);
        if (message.kind === "faults") throw new FigurativeError(message.faults);
        this.given.shift();
        this.done += bytes;
        this.first ??= { bytes, watch: stopwatch() };
        onDone?.(bytes);
        yield message.result;
      }
    }
    if (this.ending?.error) throw this.ending.error;
  }

  async end(): Promise<void> {
    this.sharing.signal?.removeEventListener("abort", this.onNews);
    await Promise.all([this.own, ...this.workers].map((hand) => hand.end()));
    await this.pieces.return(undefined);
  }
}

/** Throws the error of the first piece that has one, after writing all that came before it. No thread outlives it. */
export async function* runPieces<Cut extends Piece, Result>(sharing: Sharing<Cut, Result>): AsyncGenerator<Result> {
  const share = new Share(sharing);
  try {
    yield* share.results();
  } finally {
    await share.end();
  }
}
