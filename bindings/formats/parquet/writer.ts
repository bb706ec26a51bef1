// Parquet, by parquet-wasm. Each row group is written as a file of its own, so that any thread can make it.

import { joinBytes } from "../../encoding/charset.js";
import { batchWriter, streamParts } from "../arrow/stream-writer.js";
import type { FileFormat, Piece } from "../file-format.js";
import { parquetEnvelope, pieceOfFile } from "./footer.js";
import { loadParquet } from "./library.js";

/** Of records. The library holds a row group several times over while it writes it. */
const ROW_GROUP_BYTES = 16 * 1024 * 1024;

export async function parquetFormat(): Promise<FileFormat> {
  const { Compression, EnabledStatistics, Table, WriterPropertiesBuilder, writeParquet } = await loadParquet();
  const pieceOf = (stream: Uint8Array[]): Piece => {
    const properties = new WriterPropertiesBuilder()
      .setCompression(Compression.SNAPPY)
      .setStatisticsEnabled(EnabledStatistics.Chunk)
      .build();
    // The call frees both of its arguments.
    return pieceOfFile(writeParquet(Table.fromIPCStream(joinBytes(stream)), properties));
  };
  return {
    isText: false,
    flushBytes: ROW_GROUP_BYTES,
    spaceFor: () => 0,
    writer: (table, reader, flushRecords) => batchWriter(table, reader, flushRecords, pieceOf),
    envelope: (table) => parquetEnvelope(pieceOf(streamParts(table))),
  };
}
