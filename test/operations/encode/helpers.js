// Runs the stream `encode` to its end, or to its error.

import { expect } from "vitest";
import { dialect, FigurativeError, parseLayout } from "../../../bindings/index.ts";
import { encode } from "../../../bindings/operations/encode/stream.ts";
import { text } from "../../support/helpers.js";

/** Lenient, for a VALUE behind a variable table. */
export const LATIN = dialect("ibm", { codePage: "latin1", lenient: true });

export async function encoded(source, input, options = {}, rules = LATIN) {
  const layout = typeof source === "string" ? parseLayout(source, rules) : source;
  const rejects = [];
  const onReject = options.onInvalid === "reject" ? (row) => rejects.push(row) : undefined;
  const stream = encode(layout, typeof input === "string" ? Buffer.from(input) : input, { ...options, onReject });
  const chunks = [];
  for await (const chunk of stream) chunks.push(chunk);
  const bytes = Buffer.concat(chunks);
  return { bytes, text: text(bytes), summary: stream.summary, rejects };
}

export async function refusal(...args) {
  const error = await encoded(...args).then(
    (result) => new Error(`expected a FigurativeError, but got ${JSON.stringify(result.text)}`),
    (thrown) => thrown,
  );
  if (!(error instanceof FigurativeError)) throw error;
  expect(error.message).not.toContain("undefined");
  return error;
}

/** In chunks of random sizes, through one buffer that is overwritten for each. */
export function* inChunks(bytes, next, most) {
  const buffer = new Uint8Array(most);
  for (let at = 0; at < bytes.length; ) {
    const chunk = bytes.subarray(at, at + 1 + next(most));
    buffer.fill(0x3f).set(chunk);
    at += chunk.length;
    yield buffer.subarray(0, chunk.length);
  }
}
