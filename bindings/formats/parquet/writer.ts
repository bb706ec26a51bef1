// Parquet, by parquet-wasm. Each row group is made of files of its own, so that any thread can make it.

import type { Field } from "@uwdata/flechette";
import type { ArrowColumn, ArrowColumns } from "../../columns/arrow-column.js";
import { joinBytes } from "../../encoding/charset.js";
import { batchWriter, fieldsOf, streamParts } from "../arrow/stream-writer.js";
import { arrangedPlan, type ColumnOptions } from "../column-names.js";
import type { FileFormat, Section } from "../file-format.js";
import { dictionaryPays, type LeafColumn } from "./dictionary.js";
import { joinColumns, parquetEnvelope } from "./footer.js";
import { loadParquet, type ParquetLibrary } from "./library.js";

/** Of records. The library holds a row group several times over while it writes it. */
const ROW_GROUP_BYTES = 16 * 1024 * 1024;
/** The library sets 75 KB aside for each dictionary of a file, and gets ever slower as its memory grows. */
const MOST_DICTIONARIES = 128;

function childrenOf({ type }: Field): Field[] | undefined {
  return "children" in type ? (type.children as Field[]) : undefined;
}

function leavesIn(field: Field, column: ArrowColumn): LeafColumn[] {
  const children = childrenOf(field) as Field[];
  if (column.type === "list") return leavesIn(children[0], column.elements);
  return column.type === "struct" ? children.flatMap((child) => leavesIn(child, column.fields[child.name])) : [column];
}

/** Only the leaves with these indexes, which ascend, and the groups and lists around them. */
function withLeaves(fields: readonly Field[], leaves: readonly number[]): Field[] {
  let [next, kept] = [0, 0];
  const keep = (field: Field): Field[] => {
    const children = childrenOf(field)?.flatMap(keep);
    if (children) return children.length > 0 ? [{ ...field, type: { ...field.type, children } } as Field] : [];
    if (next++ !== leaves[kept]) return [];
    kept++;
    return [field];
  };
  return fields.flatMap(keep);
}

function fileOf(library: ParquetLibrary, stream: readonly Uint8Array[], hasDictionaries: boolean): Uint8Array {
  const properties = new library.WriterPropertiesBuilder()
    .setCompression(library.Compression.SNAPPY)
    .setStatisticsEnabled(library.EnabledStatistics.Chunk)
    .setDictionaryEnabled(hasDictionaries)
    .setMaxRowGroupSize(ROW_GROUP_BYTES)
    .build();
  // The call frees both of its arguments.
  return library.writeParquet(library.Table.fromIPCStream(joinBytes(stream)), properties);
}

/** The library cannot be told of a column within a group or list, so those with dictionaries are written apart. */
function rowGroupOf(library: ParquetLibrary, fields: readonly Field[], columns: ArrowColumns): Section {
  const plain: number[] = [];
  const repetitive: number[] = [];
  for (const [index, leaf] of fields.flatMap((field) => leavesIn(field, columns[field.name])).entries())
    (dictionaryPays(leaf) ? repetitive : plain).push(index);
  const shares = plain.length > 0 ? [plain] : [];
  while (repetitive.length > 0) shares.push(repetitive.splice(0, MOST_DICTIONARIES));
  return joinColumns(
    shares.map((leaves) => {
      return { leaves, file: fileOf(library, streamParts(withLeaves(fields, leaves), columns), leaves !== plain) };
    }),
  );
}

export async function parquetFormat(options: ColumnOptions): Promise<FileFormat> {
  const library = await loadParquet();
  return {
    isText: false,
    flushBytes: ROW_GROUP_BYTES,
    arrange: (schema, plan) => arrangedPlan(schema, plan, options),
    spaceFor: () => 0,
    writer(table, reader, flushRecords) {
      const fields = fieldsOf(table);
      return batchWriter(table, reader, flushRecords, (columns) => rowGroupOf(library, fields, columns));
    },
    envelope: (table) => parquetEnvelope(fileOf(library, streamParts(fieldsOf(table)), false)),
  };
}
