// The threads that work on a job's pieces, as the calling thread sees them: the workers, and itself.

import { setImmediate } from "node:timers/promises";
import type { Worker } from "node:worker_threads";
import { FigurativeError } from "../../errors.js";
import type { Output } from "../../framing/output.js";
import { type FromWorker, READY } from "./messages.js";
import { PieceServer, type PieceWork } from "./serve-pieces.js";

/** A worker has its next pieces at hand, since the calling thread is often busy when it ends one. */
const PIECES_PER_WORKER = 2;

/** One thread, and what it has sent that is not yet taken. It works on its pieces in their order. */
export abstract class Hand<Piece, Result> {
  readonly inbox: FromWorker<Result>[] = [];
  /** What follows its last message, if it can send no more. */
  failure?: { readonly error: unknown };
  protected unfinished = 0;

  constructor(protected readonly onNews: () => void) {}

  protected receive(message: FromWorker<Result>): void {
    if (message.kind !== "chunk") this.unfinished--;
    this.inbox.push(message);
    this.onNews();
  }

  protected die(error: unknown): void {
    this.failure ??= { error };
    this.onNews();
  }

  abstract get isFree(): boolean;
  /** `outputs` are given where all the earlier pieces have been written. */
  abstract take(piece: Piece, outputs?: (index: number) => Output): void;
  abstract giveBack(buffer: ArrayBuffer): void;
  abstract end(): Promise<unknown>;
}

export class WorkerHand<Piece, Result> extends Hand<Piece, Result> {
  /** Unless it `isReady` from the first, it gets no piece while it starts, so that nothing waits for it. */
  constructor(
    private readonly worker: Worker,
    setup: unknown,
    private isReady: boolean,
    onNews: () => void,
  ) {
    super(onNews);
    worker.postMessage({ kind: "setup", setup });
    this.worker.on("message", (message) => {
      this.isReady = true;
      if (message === READY) onNews();
      else this.receive(message);
    });
    const died = (cause: string): void =>
      this.die(
        new FigurativeError([
          { code: "BACKEND_UNAVAILABLE", message: `a worker thread died (${cause}); try fewer jobs` },
        ]),
      );
    this.worker.on("error", (error) => died(error.message));
    this.worker.on("exit", () => died("it ended early"));
  }

  get isFree(): boolean {
    return this.isReady && !this.failure && this.unfinished < PIECES_PER_WORKER;
  }

  take(piece: Piece): void {
    this.unfinished++;
    this.worker.postMessage({ kind: "piece", piece });
  }

  giveBack(buffer: ArrayBuffer): void {
    this.worker.postMessage({ kind: "spare", buffer }, [buffer]);
  }

  end(): Promise<number> {
    return this.worker.terminate();
  }
}

export class OwnHand<Piece, Result> extends Hand<Piece, Result> {
  private readonly server: PieceServer<Piece, Result>;
  private serving?: Promise<void>;
  private hasFaults = false;

  constructor(work: PieceWork<Piece, Result>, onNews: () => void) {
    super(onNews);
    this.server = new PieceServer(work, (message) => {
      this.hasFaults ||= message.kind === "faults";
      this.receive(message);
    });
  }

  get isFree(): boolean {
    return this.unfinished === 0 && !this.hasFaults;
  }

  take(piece: Piece, outputs?: (index: number) => Output): void {
    this.unfinished++;
    // The workers' messages go first, so that they have their next pieces before this thread is busy.
    this.serving = setImmediate()
      .then(() => this.server.serve(piece, outputs))
      .catch((error) => this.die(error));
  }

  giveBack(buffer: ArrayBuffer): void {
    this.server.addSpare(buffer);
  }

  async end(): Promise<void> {
    this.server.stop();
    await this.serving;
  }
}
