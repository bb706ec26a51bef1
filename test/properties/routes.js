// The ways in which a sample's records go out as values and come back.

import { allocate, wrap } from "../../bindings/index.ts";
import { backendsFor } from "../support/generator.js";
import { decoded, encoded, FORMATS } from "./support.js";

export const ROUTES = [...FORMATS, "columns", "record"];

/** A batch of the sample's size, whose records have not been written. */
function emptyBatch({ layout, count }, backend) {
  const batch = allocate(layout, count, { backend });
  batch.initialize();
  return batch;
}

/** What lies behind a record's bytes in use is no part of it. */
function withTailsOf({ bytes, layout, lengths }, written) {
  for (const [index, length] of written.length === bytes.length ? lengths.entries() : []) {
    const start = index * layout.length + length;
    written.set(bytes.subarray(start, (index + 1) * layout.length), start);
  }
  return written;
}

/** A batch's other bytes stay as they were, so only the items that hold a value are taken from it. */
function withUnusedOf({ bytes, layout, cells }, written) {
  const kept = bytes.slice();
  for (const [index, own] of cells.entries()) {
    for (const {
      offset,
      bytes: { length },
    } of own) {
      const start = index * layout.length + offset;
      kept.set(written.subarray(start, start + length), start);
    }
  }
  return kept;
}

async function comeBack(sample, route, backend, out, back) {
  const { layout, bytes, count } = sample;
  if (FORMATS.includes(route)) {
    const file = await decoded(layout, bytes, { format: route, backend, ...out });
    const written = await encoded(layout, file, { format: route, backend, keepBlankRows: true, ...back });
    return out.lossless ? written : withTailsOf(sample, written);
  }
  const [from, to] = [wrap(layout, bytes, { backend }), emptyBatch(sample, backend)];
  if (route === "columns") to.writeColumns(from.readColumns(out), back);
  else for (let index = 0; index < count; index++) to.writeRecord(index, from.readRecord(index, out), back);
  return withUnusedOf(sample, to.bytes);
}

/** With these options on the way out and on the way back. */
export async function checkRoundTrip(failures, sample, route, out, back = {}) {
  for (const backend of backendsFor(sample)) {
    const kind = `${route} on ${backend}`;
    await failures.attempt(kind, `${JSON.stringify(out)} ${sample.label}`, async () =>
      failures.checkBytes(await comeBack(sample, route, backend, out, back), sample, kind),
    );
  }
}
