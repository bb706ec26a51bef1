// The progress bar.

import { createRequire } from "node:module";
import type { SingleBar } from "cli-progress";

const QUIET_MS = 500;
const MEGABYTE = 1e6;

/** It shows on standard error, if that is a terminal and the work takes a while. */
export class ProgressBar {
  private readonly started = performance.now();
  private bar?: SingleBar;

  readonly update = (done: number, total: number | undefined): void => {
    if (performance.now() - this.started < QUIET_MS || !process.stderr.isTTY) return;
    if (!this.bar) {
      // Loaded late, since most runs never show it.
      const { SingleBar, Presets }: typeof import("cli-progress") = createRequire(import.meta.url)("cli-progress");
      const format = total === undefined ? "{value} MB" : "{bar} {percentage}%  {value}/{total} MB";
      this.bar = new SingleBar({ format, clearOnComplete: true, linewrap: true }, Presets.shades_classic);
      this.bar.start(Math.ceil((total ?? Number.MAX_SAFE_INTEGER) / MEGABYTE), 0);
    }
    this.bar.update(Math.floor(done / MEGABYTE));
  };

  clear(): void {
    this.bar?.stop();
    this.bar = undefined;
  }
}
