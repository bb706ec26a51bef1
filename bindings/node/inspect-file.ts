// `inspect` on files. Its code is loaded when it is called, which most programs never do.

import type { ByteSource } from "../framing/input.js";
import type { Inspection, KnownOptions } from "../operations/inspect/inspect.js";
import type { Reported } from "../operations/operation.js";
import type { CallOptions } from "./call.js";
import type { LayoutSource, SourceFileOptions } from "./layout-source.js";

/** What `inspectFile` takes. Whatever is given is taken as fixed. */
export interface InspectFileOptions extends KnownOptions, CallOptions {}

export type FileInspection = Reported<Inspection & { readonly options: KnownOptions & SourceFileOptions }>;

/**
 * Finds how to read a file, from a sample of it. It writes nothing. `options` are the flags, as the other functions on
 * files take them. If nothing fits, the error has the code RECORD_FORMAT and names the likeliest cause.
 *
 * @example
 * const { flags, options } = await inspectFile("orders.cpy", "orders.dat");
 * flags; // => ["--recfm", "vb"]
 * await decodeFile("orders.cpy", "orders.dat", { ...options, out: "orders.csv" });
 */
export async function inspectFile(
  source: LayoutSource,
  data: string | ByteSource,
  options: InspectFileOptions = {},
): Promise<FileInspection> {
  return (await import("./inspect-call.js")).inspectOnFiles(source, data, options);
}
