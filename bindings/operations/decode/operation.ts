// The operation `decode`: records to CSV, JSON Lines, Arrow or Parquet.

import { type SectionNote, sizeOf } from "../../formats/file-format.js";
import { loadFormat } from "../../formats/writers.js";
import type { Output } from "../../framing/output.js";
import { addCounts, type Job, type Operation } from "../operation.js";
import { type ReaderOptions, type RecordPiece, RecordReader, readChecks } from "../record-reader.js";
import { Decoder } from "./decoder.js";
import { Kinds } from "./kinds.js";
import { type DecodeCounts, type DecodeSettings, noCounts, type RowOptions, rowChecks } from "./options.js";

/** What a piece leaves besides its bytes. */
interface Decoded {
  readonly counts: DecodeCounts;
  readonly notes: (SectionNote & { readonly output: number })[];
}

async function writeParts(output: Output, parts: readonly Uint8Array[]): Promise<void> {
  for (const part of parts) if (part.length > 0) await output.write(part);
}

type Options = ReaderOptions & RowOptions;

async function jobOf(
  reader: RecordReader,
  settings: Options & Pick<DecodeSettings, "isMerged">,
): Promise<Job<RecordPiece, Decoded, DecodeCounts>> {
  const { format = "jsonl", types, isMerged = format === "jsonl" } = settings;
  const own = { ...settings, isMerged: isMerged && types !== undefined, recordFormat: reader.options };
  const kinds = new Kinds(reader.chooser, settings);
  const fileFormat = await loadFormat(settings);
  const decoder = new Decoder(kinds, own, fileFormat);
  const envelopes = decoder.outputNames.map((_, index) => fileFormat.envelope(decoder.tables[index]));
  return {
    outputs: decoder.outputNames,
    pieces: (source, threads) => reader.pieces(source, threads, { records: decoder.flushRecords }),
    async run(source, piece, sink) {
      const result: Decoded = { counts: noCounts(), notes: [] };
      for await (const next of decoder.sections(reader.frames(source, piece, sink.warn), result.counts, sink.warn)) {
        if ("rejects" in next) {
          await sink.reject(next.rejects);
          continue;
        }
        const { parts, description } = next.section;
        if (description) result.notes.push({ output: next.output, size: sizeOf(parts), description });
        await writeParts(sink.output(next.output), parts);
      }
      return result;
    },
    async finish(results, sink) {
      const total = noCounts();
      for (const [index, { head }] of envelopes.entries()) await writeParts(sink.output(index), [head]);
      for await (const { counts, notes } of results) {
        addCounts(total, counts);
        for (const note of notes) envelopes[note.output].add(note);
      }
      for (const [index, envelope] of envelopes.entries()) await writeParts(sink.output(index), envelope.tail());
      return total;
    },
  };
}

export const decoding: Operation<Options, RecordPiece, Decoded, DecodeCounts> = {
  checks: () => ({ ...readChecks(), ...rowChecks() }),
  prepare: (settings) => jobOf(new RecordReader(settings), settings),
};
