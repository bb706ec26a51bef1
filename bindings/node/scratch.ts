// Temporary files for what does not fit in memory.

import { closeSync, openSync, readSync, unlinkSync, writeSync } from "node:fs";
import { join } from "node:path";
import { advise, fail } from "../errors.js";
import type { Scratch } from "../operations/operation.js";
import { refuseIo } from "./io-errors.js";
import { temporaryName } from "./temporaries.js";

/** A file loses its name as soon as it is made, so the system removes it however the process ends. */
export class ScratchFiles implements Scratch {
  private readonly open = new Set<number>();

  /** A worker is `given` its file, since what it opens itself is closed when it ends. */
  constructor(
    readonly folder: string,
    private readonly given?: number,
  ) {}

  private attempt<Result>(verb: "read" | "write", work: () => Result): Result {
    try {
      return work();
    } catch (error) {
      return refuseIo(
        error,
        verb,
        `a temporary file in ${this.folder}`,
        advise`; ${{ tempDir: null }} names another folder`,
      );
    }
  }

  create(): number {
    if (this.given !== undefined) return this.given;
    return this.attempt("write", () => {
      const path = join(this.folder, temporaryName());
      const file = openSync(path, "wx+", 0o600);
      this.open.add(file);
      unlinkSync(path);
      return file;
    });
  }

  write(file: number, bytes: Uint8Array, position: number): void {
    for (let at = 0; at < bytes.length; )
      at += this.attempt("write", () => writeSync(file, bytes, at, bytes.length - at, position + at));
  }

  read(file: number, target: Uint8Array, position: number): void {
    for (let at = 0; at < target.length; ) {
      at +=
        this.attempt("read", () => readSync(file, target, at, target.length - at, position + at)) ||
        fail("IO", "a temporary file was cut short", { file: this.folder });
    }
  }

  keepOnly(kept?: number): void {
    for (const file of this.open) {
      if (file === kept) continue;
      closeSync(file);
      this.open.delete(file);
    }
  }
}
