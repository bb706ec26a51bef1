// Opens a file of rows with the reader of its format.

import type { Source } from "../framing/input.js";
import { ChunkReader, randomAccessTo, startsWith } from "./chunks.js";
import { ARROW_MAGIC, CONTINUATION, PARQUET_MAGIC } from "./magic.js";
import type { RowFile, RowReadOptions, RowRequest } from "./rows.js";

const FORMATS_BY_EXTENSION = /* @__PURE__ */ new Map<string | undefined, RowReadOptions["format"]>([
  ["csv", "csv"],
  ["tsv", "csv"],
  ["jsonl", "jsonl"],
  ["ndjson", "jsonl"],
  ["arrow", "arrow"],
  ["arrows", "arrow"],
  ["feather", "arrow"],
  ["parquet", "parquet"],
]);

/** Nothing for text, whose format only its characters show. */
function formatShownBy(head: Uint8Array): RowReadOptions["format"] {
  if (startsWith(head, PARQUET_MAGIC) && head[4] < 0x20) return "parquet";
  return startsWith(head, [...ARROW_MAGIC, 0]) || startsWith(head, CONTINUATION) ? "arrow" : undefined;
}

/** Each format's code is loaded only for a file that needs it. */
export async function openRows(source: Source, request: RowRequest): Promise<RowFile> {
  const input = new ChunkReader(source.chunks());
  const extension = /\.(\w+?)(\.gz)?$/.exec(source.name?.toLowerCase() ?? "")?.[1];
  const format = request.options.format ?? FORMATS_BY_EXTENSION.get(extension) ?? formatShownBy(await input.peek(8));
  const file = randomAccessTo(source);
  if (format === "arrow") return (await import("./arrow/reader.js")).openArrow(input, file, request);
  if (format === "parquet")
    return (await import("./parquet/reader.js")).openParquet(file ?? (await input.whole()), request);
  return (await import("./text/text-input.js")).openText(input, source, format, request);
}
