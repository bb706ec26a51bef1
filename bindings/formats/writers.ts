// Chooses an output format, and loads its library if it has one.

import { type CsvOptions, csvFormat } from "./csv/writer.js";
import type { FileFormat } from "./file-format.js";
import { jsonLinesFormat } from "./jsonl/writer.js";

export interface WriterOptions extends CsvOptions {
  readonly format?: "csv" | "jsonl" | "arrow" | "parquet";
  readonly arrowFile?: boolean;
}

export async function loadFormat(options: WriterOptions): Promise<FileFormat> {
  const { format = "jsonl", arrowFile = false } = options;
  if (format === "jsonl") return jsonLinesFormat(options);
  if (format === "csv") return csvFormat(options);
  if (format === "arrow") return (await import("./arrow/writer.js")).arrowFormat(arrowFile, options);
  return (await import("./parquet/writer.js")).parquetFormat(options);
}
