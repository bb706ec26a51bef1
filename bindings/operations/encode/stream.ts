// `encode`, the stream of records that the library offers.

import { type Checks, checkedLater, checkFunction, checkShape, listOf, refuseArgument } from "../../arguments.js";
import { fail } from "../../errors.js";
import type { ByteSource } from "../../formats/chunks.js";
import type { Output } from "../../framing/output.js";
import { type RecordFormat, readFormatChecks, writeFormatChecks } from "../../framing/record-format.js";
import type { Layout } from "../../layout/layout.js";
import { schemaOf } from "../../layout/schema.js";
import { encodeInput, type Input } from "./encode.js";
import { Encoder } from "./encoder.js";
import {
  addSummary,
  type EncodeSummary,
  emptySummary,
  type InputOptions,
  inputChecks,
  type RejectedRow,
  sortWarnings,
} from "./options.js";

/** What `encode` takes: how the rows are read, and the format of the records. */
export interface EncodeOptions extends InputOptions, RecordFormat {
  /** The other level 01s that `types` may name. */
  readonly layouts?: readonly Layout[];
  /** Given each row that is left out. It goes with `onInvalid: "reject"`. */
  readonly onReject?: (rejected: RejectedRow) => unknown;
}

/** The bytes of a data file, in chunks that are the reader's to keep. It can be read once. */
export interface EncodeStream extends AsyncIterable<Uint8Array> {
  /** Complete once the stream has ended. */
  readonly summary: Readonly<EncodeSummary>;
}

async function* chunksOfBlob(blob: Blob): AsyncGenerator<Uint8Array> {
  const size = 1024 * 1024;
  for (let at = 0; at < blob.size; at += size) yield new Uint8Array(await blob.slice(at, at + size).arrayBuffer());
}

function inputOf(source: ByteSource | Blob): Input {
  if (source instanceof Blob) return { chunks: chunksOfBlob(source), blob: () => source };
  const isIterable =
    typeof source === "object" && source !== null && (Symbol.iterator in source || Symbol.asyncIterator in source);
  return isIterable ? { chunks: source } : refuseArgument("the input", "bytes, a Blob, or a stream of bytes", source);
}

/** Turns a function that writes into a stream. It waits in each write until the reader asks for more. */
async function* written(produce: (output: Output) => Promise<unknown>): AsyncGenerator<Uint8Array> {
  type Offer = { readonly bytes: Uint8Array; resolve(): void; reject(reason: unknown): void };
  let deliver: (offer?: Offer) => void;
  const nextOffer = (): Promise<Offer | undefined> =>
    new Promise((resolve) => {
      deliver = resolve;
    });
  let offered = nextOffer();
  let offer: Offer | undefined;
  let failure: { error: unknown } | undefined;
  const output: Output = { write: (bytes) => new Promise((resolve, reject) => deliver({ bytes, resolve, reject })) };
  const running = produce(output)
    .catch((error) => {
      failure = { error };
    })
    .then(() => deliver());
  try {
    for (offer = await offered; offer; offer = await offered) {
      if (offer.bytes.length > 0) yield offer.bytes.slice();
      offered = nextOffer();
      offer.resolve();
    }
    if (failure) throw failure.error;
  } finally {
    offer?.reject(new Error("the stream was not read to its end"));
    await running;
  }
}

function rejectsTo(onReject: EncodeOptions["onReject"]): Output {
  return {
    async write(lines) {
      for (const line of new TextDecoder().decode(lines).trimEnd().split("\n")) await onReject?.(JSON.parse(line));
    },
  };
}

/**
 * Converts CSV, JSON Lines, Arrow IPC or Parquet to records, in bounded memory. Parquet is read from its end, so give
 * a large file as a Blob. Nothing is read until the stream is.
 */
export function encode(layout: Layout, source: ByteSource | Blob, options: EncodeOptions = {}): EncodeStream {
  const main = schemaOf(layout).layout;
  const formatChecks = { ...readFormatChecks(main.length), ...writeFormatChecks(main.length) };
  const checks: Checks<EncodeOptions> = {
    ...formatChecks,
    ...inputChecks(),
    layouts: listOf(checkedLater<Layout>),
    onReject: checkFunction,
  };
  const { layouts = [], onReject, ...settings } = checkShape(options, "options", checks);
  if ((settings.onInvalid === "reject") !== (onReject !== undefined)) {
    fail("INVALID_ARGUMENT", 'onInvalid "reject" and onReject go together');
  }
  const format = Object.fromEntries(Object.entries(settings).filter(([key]) => key in formatChecks));
  const input = inputOf(source);
  const encoder = new Encoder([main, ...layouts.filter(({ name }) => name !== main.name)], format, settings);
  const summary = emptySummary();
  const chunks = written(async (records) => {
    addSummary(summary, await encodeInput(input, encoder, { records, rejects: rejectsTo(onReject) }));
    sortWarnings(summary);
  });
  return { summary, [Symbol.asyncIterator]: () => chunks };
}
