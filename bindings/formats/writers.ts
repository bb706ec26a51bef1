// Chooses an output format, and loads its library if it has one.

import type { RowOptions } from "../operations/decode/options.js";
import { csvFormat } from "./csv/writer.js";
import type { FileFormat } from "./file-format.js";
import { JSON_LINES } from "./jsonl/writer.js";

export async function loadFormat(options: RowOptions): Promise<FileFormat> {
  const { format = "jsonl", formulaGuard = true, header = true, arrowFile = false } = options;
  if (format === "jsonl") return JSON_LINES;
  if (format === "csv") return csvFormat(formulaGuard, header);
  if (format === "arrow") return (await import("./arrow/writer.js")).arrowFormat(arrowFile);
  return (await import("./parquet/writer.js")).parquetFormat();
}
