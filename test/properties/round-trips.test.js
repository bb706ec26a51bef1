// Any value as `write` or `fill` stores it comes back as the same bytes, by every route, but for exceptions.js.

import { describe, test } from "vitest";
import { allocate, wrap } from "../../bindings/index.ts";
import { samples } from "../support/generator.js";
import { BACKENDS } from "../support/helpers.js";
import { comesBack } from "./exceptions.js";
import { decoded, encoded, Failures, FORMATS } from "./support.js";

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

const ROUTES = {
  ...Object.fromEntries(
    FORMATS.map((format) => [
      format,
      async (sample, backend, trim) => {
        const { layout, bytes } = sample;
        const file = await decoded(layout, bytes, { format, backend, trim });
        return withTailsOf(sample, await encoded(layout, file, { format, backend, keepBlankRows: true }));
      },
    ]),
  ),
  columns(sample, backend, trim) {
    const batch = emptyBatch(sample, backend);
    batch.writeColumns(wrap(sample.layout, sample.bytes, { backend }).readColumns({ trim }));
    return withUnusedOf(sample, batch.bytes);
  },
  record(sample, backend, trim) {
    const [from, to] = [wrap(sample.layout, sample.bytes, { backend }), emptyBatch(sample, backend)];
    for (let index = 0; index < sample.count; index++) to.writeRecord(index, from.readRecord(index, { trim }));
    return withUnusedOf(sample, to.bytes);
  },
};

describe.each(Object.keys(ROUTES))("through %s", (route) => {
  test.each([true, false])("with trim %s", async (trim) => {
    const failures = new Failures();
    const options = { variableTables: true, fillers: true, keeps: comesBack(route, trim), share: trim ? 0 : 1, of: 2 };
    for (const sample of samples(340, options)) {
      for (const backend of BACKENDS) {
        await failures.attempt(backend, sample.label, async () =>
          failures.checkBytes(await ROUTES[route](sample, backend, trim), sample, backend),
        );
      }
    }
    failures.expectNone();
  });
});
