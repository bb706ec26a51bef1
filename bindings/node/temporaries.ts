// Temporary files and folders, which are removed on every exit that can be caught.

import { rmSync } from "node:fs";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT"] as const;

const paths = new Set<string>();

function removeAll(): void {
  for (const path of paths) removeTemporary(path);
}

export function temporaryName(): string {
  return `.figurative-${process.pid}-${Math.random().toString(36).slice(2)}.tmp`;
}

/** With the last path gone nothing listens any more, so the signal then ends the process as it would have. */
function onSignal(signal: NodeJS.Signals): void {
  // A program that listens itself decides whether it ends.
  if (process.listenerCount(signal) > 1) return;
  removeAll();
  process.kill(process.pid, signal);
}

/** To be called before the file or folder is made. */
export function trackTemporary(path: string): void {
  if (paths.size === 0) {
    for (const signal of SIGNALS) process.prependListener(signal, onSignal);
    process.on("exit", removeAll);
  }
  paths.add(path);
}

/** It is to stay, whatever happens. */
export function keepTemporary(path: string): void {
  paths.delete(path);
  if (paths.size === 0) {
    for (const signal of SIGNALS) process.off(signal, onSignal);
    process.off("exit", removeAll);
  }
}

/** Removes it if it is still there. */
export function removeTemporary(path: string): void {
  keepTemporary(path);
  rmSync(path, { force: true, recursive: true });
}
