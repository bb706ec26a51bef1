// Works on a job's pieces in turn, and posts their output and their results: on a worker, or on the calling thread.

import { type MessagePort, parentPort } from "node:worker_threads";
import { type Diagnostic, faultsOf } from "../../errors.js";
import type { Output } from "../../framing/output.js";
import { type Sink, sinkOf } from "../../operations/operation.js";
import { CHUNK_BYTES, CHUNKS_PER_WORKER, type FromWorker, READY, type ToWorker } from "./messages.js";

export type PieceWork<Piece, Result> = (piece: Piece, sink: Sink) => Promise<Result>;

export class PieceServer<Piece, Result> {
  private readonly spares: ArrayBuffer[] = [];
  private made = 0;
  private wake?: () => void;
  private isStopped = false;
  /** Only one chunk is open at a time, so that any number of outputs can take turns. */
  private open?: { readonly output: number; readonly bytes: Uint8Array<ArrayBuffer>; length: number };

  constructor(
    private readonly work: PieceWork<Piece, Result>,
    private readonly post: (message: FromWorker<Result>) => void,
  ) {}

  addSpare(buffer: ArrayBuffer): void {
    this.spares.push(buffer);
    this.wake?.();
  }

  /** The piece at hand fails at its next write. */
  stop(): void {
    this.isStopped = true;
    this.wake?.();
  }

  private async takeSpare(): Promise<ArrayBuffer> {
    for (;;) {
      if (this.isStopped) throw new Error("the job has ended");
      const spare = this.spares.pop();
      if (spare) return spare;
      if (this.made < CHUNKS_PER_WORKER) break;
      await new Promise<void>((resolve) => {
        this.wake = resolve;
      });
    }
    this.made++;
    return new ArrayBuffer(CHUNK_BYTES);
  }

  private async write(output: number, bytes: Uint8Array): Promise<void> {
    if (this.open?.output !== output) this.flush();
    for (let at = 0; at < bytes.length; ) {
      this.open ??= { output, bytes: new Uint8Array(await this.takeSpare()), length: 0 };
      const part = bytes.subarray(at, at + CHUNK_BYTES - this.open.length);
      this.open.bytes.set(part, this.open.length);
      this.open.length += part.length;
      at += part.length;
      if (this.open.length === CHUNK_BYTES) this.flush();
    }
  }

  private flush(): void {
    if (!this.open) return;
    const { output, bytes, length } = this.open;
    this.open = undefined;
    this.post({ kind: "chunk", output, buffer: bytes.buffer, length });
  }

  /** A piece whose turn has come can be given the outputs themselves. */
  async serve(
    piece: Piece,
    outputs = (index: number): Output => ({ write: (bytes) => this.write(index, bytes) }),
  ): Promise<void> {
    const warnings: Diagnostic[] = [];
    let ending: FromWorker<Result>;
    try {
      ending = { kind: "result", warnings, result: await this.work(piece, sinkOf(outputs, warnings)) };
    } catch (error) {
      ending = { kind: "faults", warnings, faults: faultsOf(error) };
    }
    this.flush();
    this.post(ending);
  }
}

/** The whole of a worker script. `prepare` is given the job's setup once, before the first piece. */
export function servePieces<Setup, Piece, Result>(
  prepare: (setup: Setup) => PieceWork<Piece, Result> | Promise<PieceWork<Piece, Result>>,
): void {
  const port = parentPort as MessagePort;
  const post = (message: FromWorker<Result>): void =>
    port.postMessage(message, message.kind === "chunk" ? [message.buffer] : []);
  let server: PieceServer<Piece, Result>;
  let served = Promise.resolve();
  port.on("message", (message: ToWorker<Setup, Piece>) => {
    if (message.kind === "spare") return server.addSpare(message.buffer);
    served = served.then(async () => {
      if (message.kind === "piece") return server.serve(message.piece);
      server = new PieceServer(await prepare(message.setup), post);
      port.postMessage(READY);
    });
  });
}
