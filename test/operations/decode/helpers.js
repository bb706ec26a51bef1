import { decode } from "../../../bindings/operations/decode/stream.ts";

/** All of a stream's output, with its summary. */
export async function decoded(layout, source, options) {
  const stream = decode(layout, source, options);
  const chunks = [];
  for await (const chunk of stream) chunks.push(chunk);
  const bytes = Buffer.concat(chunks);
  return { bytes, text: bytes.toString(), summary: stream.summary };
}

/** JSON Lines with each number kept as the text that it was written as. */
export function exactJsonLines(text) {
  const quoted = text.replace(/"(?:[^"\\]|\\.)*"|(-?\d[\d.e+-]*)/g, (token, number) =>
    number ? `"${number}"` : token,
  );
  return quoted
    .split("\n")
    .slice(0, -1)
    .map((line) => JSON.parse(line));
}
