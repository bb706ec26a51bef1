// Arrow and Parquet files as other tools write them, made here.

import { readFileSync } from "node:fs";
import { DuckDBInstance } from "@duckdb/node-api";
import * as flechette from "@uwdata/flechette";
import * as parquet from "parquet-wasm";
import { readStruct, writeStruct } from "../../bindings/formats/parquet/thrift.ts";

let duck;

export async function duckParquet(folder, query, settings = "") {
  duck ??= await (await DuckDBInstance.create(":memory:", { threads: "1" })).connect();
  const path = folder.file("duck.parquet");
  await duck.run(`COPY (${query}) TO '${path}' (FORMAT parquet${settings})`);
  return readFileSync(path);
}

/** Each column is `[type, values]`. */
export function ipcOf(columns, options) {
  const built = Object.entries(columns).map(([name, [type, values]]) => [
    name,
    flechette.columnFromArray(values, type),
  ]);
  return Buffer.from(flechette.tableToIPC(flechette.tableFromColumns(built), options));
}

/** A column of a type of fixed width, from the integers that it stores. */
export function rawIpcOf(name, type, values, options) {
  const batch = new flechette.Batch({ length: values.length, nullCount: 0, type, values, validity: new Uint8Array(0) });
  return Buffer.from(
    flechette.tableToIPC(flechette.tableFromColumns({ [name]: new flechette.Column([batch]) }), options),
  );
}

/** By Arrow's own writer, which leaves its schema in the footer. */
export function parquetOf(ipc, configure = (properties) => properties) {
  const properties = configure(new parquet.WriterPropertiesBuilder()).build();
  return Buffer.from(parquet.writeParquet(parquet.Table.fromIPCStream(ipc), properties));
}

/** As Spark writes timestamps. Each is a Julian day and the nanoseconds since its midnight, or null. */
export function int96Parquet(name, moments) {
  const bytesOf = ([day, nanoseconds]) => {
    const bytes = Buffer.alloc(12);
    bytes.writeBigInt64LE(nanoseconds);
    bytes.writeInt32LE(day, 8);
    return bytes;
  };
  const file = parquetOf(ipcOf({ [name]: [flechette.fixedSizeBinary(12), moments.map((one) => one && bytesOf(one))] }));
  const footerAt = file.length - 8 - file.readUInt32LE(file.length - 8);
  const footer = readStruct(file.subarray(footerAt, -8));
  const [element, [rowGroup]] = [footer.get(2).value.elements[1], footer.get(4).value.elements];
  element.get(1).value = 3;
  element.delete(2);
  rowGroup.get(1).value.elements[0].get(3).value.get(1).value = 3;
  footer.delete(5);
  const changed = writeStruct(footer);
  return Buffer.concat([
    file.subarray(0, footerAt),
    changed,
    new Uint8Array(Uint32Array.of(changed.length).buffer),
    Buffer.from("PAR1"),
  ]);
}

/** A file of one dictionary and one batch, with the dictionary moved behind the batch, as Polars has it. */
export function withLateDictionary(file) {
  const footerAt = file.length - 10 - file.readUInt32LE(file.length - 10);
  const blocks = [];
  for (let at = footerAt; at <= file.length - 34; at++) {
    const [offset, metadata, body] = [file.readUInt32LE(at), file.readUInt32LE(at + 8), file.readUInt32LE(at + 16)];
    const isMessage = offset > 0 && offset < footerAt && file.readInt32LE(offset) === -1;
    if (isMessage && [0, 8].includes(metadata - file.readUInt32LE(offset + 4)))
      blocks.push({ at, offset, size: metadata + body });
  }
  const [dictionary, batch] = blocks.sort((left, right) => left.offset - right.offset);
  const moved = Buffer.from(file);
  for (const [{ at, offset, size }, to] of [
    [batch, dictionary.offset],
    [dictionary, dictionary.offset + batch.size],
  ]) {
    file.copy(moved, to, offset, offset + size);
    moved.writeUInt32LE(to, at);
  }
  return moved;
}

/** Runs `work` while the writer compresses with `encode`. */
export function compressing(codec, encode, work) {
  flechette.setCompressionCodec(codec, { encode });
  try {
    return work({ codec });
  } finally {
    flechette.setCompressionCodec(codec, null);
  }
}

/** An LZ4 frame of one zero and its repeats. Any other buffer is left as it is. */
export function lz4OfZeros(bytes) {
  if (bytes.length < 40 || bytes.length > 270 || bytes.some(Boolean)) return bytes;
  const block = [0x1f, 0, 1, 0, bytes.length - 25, 0x50, 0, 0, 0, 0, 0];
  return Uint8Array.of(4, 0x22, 0x4d, 0x18, 0x60, 0x40, 0x82, block.length, 0, 0, 0, ...block, 0, 0, 0, 0);
}
