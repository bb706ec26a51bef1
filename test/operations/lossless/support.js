// Takes bytes through `decode` and `encode` with the option `lossless`.

import { decode } from "../../../bindings/operations/decode/stream.ts";
import { encode } from "../../../bindings/operations/encode/stream.ts";

export const FORMATS = ["csv", "jsonl", "arrow", "parquet"];

async function bytesOf(stream) {
  const chunks = [];
  for await (const chunk of stream) chunks.push(chunk);
  return Buffer.concat(chunks);
}

export const decoded = (layout, bytes, options) => bytesOf(decode(layout, bytes, { lossless: true, ...options }));
export const encoded = (layout, bytes, options) => bytesOf(encode(layout, bytes, options));

/** `options` are for both, and `readOptions` for `decode` alone. */
export async function roundTrip(layout, bytes, options, readOptions) {
  return encoded(layout, await decoded(layout, bytes, { ...options, ...readOptions }), options);
}

/** The objects that JSON Lines holds. */
export async function rowsOf(layout, bytes, options) {
  const lines = String(await decoded(layout, bytes, options)).split("\n");
  return lines.slice(0, -1).map((line) => JSON.parse(line));
}

export function encodedRows(layout, rows, options) {
  return encoded(layout, Buffer.from(rows.map((row) => `${JSON.stringify(row)}\n`).join("")), {
    format: "jsonl",
    ...options,
  });
}
