// One thread of a pool. It runs kernels at the addresses that it is given, and knows no layout and no rule.

import { type MessagePort, parentPort, receiveMessageOnPort, workerData } from "node:worker_threads";
import type { Export } from "../kernel/tasks.js";
import { IDLE_MS, type Loan, TaskBoard } from "./task-board.js";

/** More than V8 lets a thread allocate outside its heap before it collects. */
const BALLAST_BYTES = 128 * 1024 * 1024;
const IDLE_COLLECTIONS = 8;

const board = new TaskBoard(workerData);
let held: { readonly id: number; readonly kernels: Export[]; readonly size: number } | undefined;
let droppedBytes = 0;

function drop(): void {
  droppedBytes += held?.size ?? 0;
  held = undefined;
}

/** A memory is freed once every thread has collected it, and this one makes no garbage. Untouched ballast costs nothing. */
function collect(): void {
  droppedBytes = 0;
  for (let round = 0; round < 4; round++) new ArrayBuffer(BALLAST_BYTES);
}

/** On a busy machine one round of ballast often fails to free the last memories, and nothing would try again. */
function collectWhileIdle(job: number): void {
  for (let round = 0; round < IDLE_COLLECTIONS; round++) {
    collect();
    if (board.awaitJob(job, IDLE_MS)) return;
  }
}

function receive(): void {
  for (;;) {
    const loan: Loan | undefined = receiveMessageOnPort(parentPort as MessagePort)?.message;
    if (!loan) return;
    if (loan.id === held?.id) continue;
    drop();
    const { id, module, memory } = loan;
    const { exports } = new WebAssembly.Instance(module, { env: { memory } });
    held = { id, kernels: Object.values(exports) as Export[], size: memory.buffer.byteLength };
  }
}

function work(): void {
  receive();
  if (held) board.work(held.id, held.kernels);
}

process.on("exit", () => board.markFailed());
for (;;) {
  const { job } = board;
  work();
  if (droppedBytes >= BALLAST_BYTES) collect();
  if (board.awaitJob(job, 2 * IDLE_MS)) continue;
  drop();
  collectWhileIdle(job);
  board.awaitJob(job, Number.POSITIVE_INFINITY);
}
