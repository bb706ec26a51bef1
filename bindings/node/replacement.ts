// A new version of a file: written beside it, and renamed once all of it is on disk.

import {
  accessSync,
  type BigIntStats,
  closeSync,
  constants,
  existsSync,
  fchmodSync,
  fchownSync,
  fstatSync,
  fsync,
  openSync,
  renameSync,
} from "node:fs";
import { basename, dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";
import type { Warn } from "../errors.js";
import { DescriptorOutput } from "./descriptor-output.js";
import type { Destination } from "./destination.js";
import { refuseIo } from "./io-errors.js";
import { keepTemporary, removeTemporary, temporaryName, trackTemporary } from "./temporaries.js";

const PERMISSION_BITS = 0o7777;
/** How Windows refuses a rename while a virus scanner or an indexer has the file open. */
const BUSY_CODES = ["EPERM", "EBUSY", "EACCES"];
const RENAME_PAUSES_MS = [10, 20, 50, 100, 200, 400, 800, 1600];

async function renameWhenFree(from: string, to: string): Promise<void> {
  for (const pause of [...RENAME_PAUSES_MS, undefined]) {
    try {
      return renameSync(from, to);
    } catch (error) {
      if (pause === undefined || !BUSY_CODES.includes((error as NodeJS.ErrnoException).code ?? "")) throw error;
      await sleep(pause);
    }
  }
}

function tryToChown(descriptor: number, uid: number, gid: number): boolean {
  try {
    fchownSync(descriptor, uid, gid);
    return true;
  } catch {
    return false;
  }
}

/** False if the owner or the group could not be kept. */
function inherit(descriptor: number, old: BigIntStats): boolean {
  const [uid, gid] = [Number(old.uid), Number(old.gid)];
  const own = fstatSync(descriptor);
  const isKept = (own.uid === uid && own.gid === gid) || tryToChown(descriptor, uid, gid);
  if (!isKept) tryToChown(descriptor, -1, gid);
  // After the owner, whose change clears the set-ID bits.
  fchmodSync(descriptor, Number(old.mode) & PERMISSION_BITS);
  return isKept;
}

export class Replacement {
  readonly output: DescriptorOutput;
  private readonly temporary: string;
  private readonly descriptor: number;
  private isOpen = true;
  private keepsOwner = true;
  private isKept = false;

  constructor(
    private readonly destination: Destination,
    private readonly name: string,
    private readonly warn: Warn,
  ) {
    const { path, stats } = destination;
    // A rename asks only for the folder's permission.
    if (stats) accessSync(path, constants.W_OK);
    this.temporary = join(dirname(path), temporaryName());
    trackTemporary(this.temporary);
    try {
      this.descriptor = openSync(this.temporary, "wx", stats ? 0o600 : 0o666);
    } catch (error) {
      removeTemporary(this.temporary);
      throw error;
    }
    this.output = new DescriptorOutput(this.descriptor, name, true);
  }

  async complete(): Promise<void> {
    const { stats } = this.destination;
    await this.output.flush();
    if (stats) this.keepsOwner = inherit(this.descriptor, stats);
    await promisify(fsync)(this.descriptor);
    this.isOpen = false;
    closeSync(this.descriptor);
  }

  /** Whether its folder takes names that differ in case for one name, as those of Windows and macOS do. */
  get ignoresCase(): boolean {
    return existsSync(join(dirname(this.temporary), basename(this.temporary).toUpperCase()));
  }

  /** The work may have taken hours, so a file that cannot be given its name is kept under the one that it has. */
  async commit(): Promise<void> {
    const { path, stats } = this.destination;
    this.isKept = true;
    keepTemporary(this.temporary);
    await renameWhenFree(this.temporary, path).catch((error) =>
      refuseIo(error, "write", this.name, `; the finished output is kept as ${this.temporary}`),
    );
    const warn = (message: string): void => this.warn({ code: "IO", file: this.name, message });
    if (!this.keepsOwner) warn("its owner or group has changed, since only the superuser can give a file away");
    if (stats && stats.nlink > 1n) warn("it was one of several hard links to a file; the others keep the old content");
  }

  async close(): Promise<void> {
    await this.output.settle();
    if (this.isOpen) closeSync(this.descriptor);
    if (!this.isKept) removeTemporary(this.temporary);
  }
}
