// The driver that runs any operation on a stream, on the calling thread.

import { type Checks, checkFunction, checkShape, listOf } from "../arguments.js";
import { type Diagnostic, fail } from "../errors.js";
import { type ByteSource, sourceOf } from "../framing/input.js";
import { written } from "../framing/output.js";
import type { Layout } from "../layout/layout.js";
import { loadLayout, schemaOf } from "../layout/schema.js";
import { layoutsAs } from "../syntax/as.js";
import {
  checkRejects,
  type Operation,
  type Piece,
  REJECTS,
  type Reported,
  rejectsTo,
  type Setup,
  sinkOf,
  sortWarnings,
  wholeResult,
} from "./operation.js";

/** What every stream takes besides its operation's options. */
export interface StreamOptions<Rejected = never> {
  /** The other level 01s that `types` may name. With no `types`, records are as long as the longest layout. */
  readonly layouts?: readonly Layout[];
  /** Told of each that `onInvalid: "reject"` leaves out. If it returns a promise, the work waits for that. */
  readonly onReject?: (rejected: Rejected) => unknown;
}

/** The output's bytes, in chunks that are the caller's to keep. It can be read once. */
export interface ResultStream<Summary> extends AsyncIterable<Uint8Array> {
  /** Complete once the last chunk has been read. */
  readonly summary: Readonly<Summary>;
}

/** Checks a caller's layout and options, and gives what an operation is prepared with. */
export function settingsOf<Options>(
  layout: Layout,
  options: unknown,
  own: Checks<Options>,
): Options & Setup & StreamOptions {
  const main = schemaOf(layout).layout;
  const checks = { ...own, layouts: listOf((other) => loadLayout(other as Layout)), onReject: checkFunction };
  const checked = checkShape(options, "options", checks as Checks<Options & StreamOptions>);
  checkRejects(checked as object, "onReject", checked.onReject !== undefined);
  const layouts = [main, ...(checked.layouts ?? []).filter(({ name }) => name !== main.name)];
  return { ...checked, layouts: layoutsAs(layouts, (checked as { as?: string[] }).as ?? []) };
}

/** Nothing is read until the stream is. `empty` is what its summary holds until the end. */
export function streamOf<Options, Cut extends Piece, Result, Summary extends object>(
  operation: Operation<Options, Cut, Result, Summary>,
  layout: Layout,
  bytes: ByteSource,
  options: unknown,
  empty: Summary,
): ResultStream<Reported<Summary>> {
  const source = sourceOf(bytes);
  const settings = settingsOf(layout, options, operation.checks());
  const prepared = Promise.resolve(operation.prepare(settings));
  // It is thrown when the stream is read.
  prepared.catch(() => {});
  const warnings: Diagnostic[] = [];
  const summary = { ...empty, warnings };
  let chunks: AsyncGenerator<Uint8Array> | undefined = written(async (output) => {
    try {
      const job = await prepared;
      if (job.outputs && job.outputs.length > 1)
        fail("INVALID_ARGUMENT", "only JSON Lines holds several types in one stream; decode each in turn");
      const rejects = settings.onReject && rejectsTo(settings.onReject);
      const sink = sinkOf((index) => (index === REJECTS && rejects) || output, warnings);
      Object.assign(summary, await job.finish(wholeResult(job, source, sink), sink), { warnings });
    } finally {
      sortWarnings(warnings);
      await source.close();
    }
  });
  function iterator(): AsyncGenerator<Uint8Array> {
    const first = chunks ?? fail("INVALID_ARGUMENT", "the stream has been read already, and can be read only once");
    chunks = undefined;
    return first;
  }
  return { summary, [Symbol.asyncIterator]: iterator };
}
