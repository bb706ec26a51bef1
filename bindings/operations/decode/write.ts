// Writes the bodies of the outputs for a run of frames, which may be one thread's part of the file.

import { type Envelope, type PieceNote, sizeOf } from "../../formats/file-format.js";
import { utf8 } from "../../formats/text/line-writer.js";
import type { Frame } from "../../framing/frames.js";
import type { Output } from "../../framing/output.js";
import type { Decoder } from "./decoder.js";
import { addSummary, type DecodeSummary, emptySummary, sortWarnings } from "./options.js";

/** The name of the output for rejected records, which are JSON Lines. The others are named by their indexes. */
export const REJECTS = "rejects";

export type OpenOutput = (name: string) => Output;

/** What a part leaves besides its bytes. It is plain data. */
export interface PartResult {
  readonly summary: DecodeSummary;
  readonly notes: readonly (PieceNote & { readonly output: number })[];
}

async function writeParts(output: Output, parts: readonly Uint8Array[]): Promise<void> {
  for (const part of parts) if (part.length > 0) await output.write(part);
}

export async function writeBodies(
  decoder: Decoder,
  frames: AsyncIterable<Frame>,
  open: OpenOutput,
): Promise<PartResult> {
  const summary = emptySummary();
  const notes: PartResult["notes"][number][] = [];
  for await (const next of decoder.pieces(frames, summary)) {
    if ("rejects" in next) {
      await open(REJECTS).write(utf8(next.rejects.map((reject) => `${JSON.stringify(reject)}\n`).join("")));
      continue;
    }
    const { parts, description } = next.piece;
    if (description) notes.push({ output: next.output, size: sizeOf(parts), description });
    await writeParts(open(String(next.output)), parts);
  }
  return { summary, notes };
}

/** Writes the heads and the tails. `writeAllBodies` writes the bodies between them, and reports each part in order. */
export async function writeFiles(
  envelopes: readonly Envelope[],
  open: OpenOutput,
  writeAllBodies: (onPart: (result: PartResult) => void) => Promise<void>,
): Promise<DecodeSummary> {
  const total = emptySummary();
  for (const [index, { head }] of envelopes.entries()) await writeParts(open(String(index)), [head]);
  await writeAllBodies(({ summary, notes }) => {
    addSummary(total, summary);
    for (const note of notes) envelopes[note.output].add(note);
  });
  for (const [index, envelope] of envelopes.entries()) await writeParts(open(String(index)), envelope.tail());
  sortWarnings(total);
  return total;
}
