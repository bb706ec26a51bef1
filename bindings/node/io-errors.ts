// The system's errors about files, as ours.

import { advise, fail, type Wording } from "../errors.js";

const REASONS: Readonly<Record<string, string>> = {
  ENOENT: "there is no such file or folder",
  EACCES: "permission is denied",
  EISDIR: "it is a folder",
  ENOSPC: "the disk is full",
  EDQUOT: "the disk quota is used up",
  EFBIG: "the file would be too large",
  EROFS: "the file system is read-only",
  EBADF: "it is not open for that",
  ELOOP: "its symbolic links go round in a circle",
};

/** Rethrows a system error as ours, naming the file. A closed pipe passes through, since it is no fault. */
export function refuseIo(error: unknown, verb: "read" | "write", file: string, cure: string | Wording = ""): never {
  const { code, message, syscall } = error as NodeJS.ErrnoException;
  if (typeof code === "string" && code.startsWith("Z_")) fail("IO", `cannot read it as gzip: ${message}`, { file });
  if (!code || !syscall || code === "EPIPE") throw error;
  return fail("IO", advise`cannot ${verb} it: ${REASONS[code] ?? message}${cure}`, { file });
}
