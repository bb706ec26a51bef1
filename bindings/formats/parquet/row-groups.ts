// Reads the footer of a Parquet file, and makes a small file of each of its row groups.

import { joinBytes } from "../../encoding/charset.js";
import { FigurativeError, fail } from "../../errors.js";
import { viewOf } from "../../kernel/operands.js";
import { type RandomAccess, startsWith } from "../chunks.js";
import { PARQUET_MAGIC } from "../magic.js";
import { CHUNK, FILE, fieldOf, METADATA, moveChunk, ROW_GROUP, setField, structsOf } from "./footer.js";
import { readStruct, STRUCT, type ThriftList, type ThriftStruct, writeStruct } from "./thrift.js";

// More numbers from parquet.thrift.
const [SCHEMA, KEY_VALUES] = [2, 5];
const ELEMENT = { type: 1, typeLength: 2, children: 5 };
const KEY_VALUE = { key: 1, value: 2 };
const [INT96, FIXED_LEN_BYTE_ARRAY, THRIFT_I32] = [3, 7, 5];
const CHUNK_TYPE = 1;

const TAIL_BYTES = 4 + PARQUET_MAGIC.length;
const MAX_GROUP_BYTES = 2 ** 30;
/** The most that is taken to lie between the last row group and the footer, such as indexes of pages. */
const MOST_GAP_BYTES = 16 * 1024 * 1024;

export function refuseParquet(reason: string): never {
  return fail("INVALID_DATA", `the input is not valid Parquet: ${reason}`);
}

/** Any field of a damaged footer may be missing, or of another type. */
function fromFooter<Result>(work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    if (error instanceof FigurativeError) throw error;
    return refuseParquet("its footer is damaged");
  }
}

function countIn(struct: ThriftStruct, id: number): number {
  const count = fieldOf<number>(struct, id);
  return Number.isSafeInteger(count) && count >= 0 ? count : refuseParquet("its footer is damaged");
}

/** The bytes that the columns of a row group lie in. */
function spanOf(rowGroup: ThriftStruct): { start: number; end: number } {
  let [start, end] = [Number.POSITIVE_INFINITY, PARQUET_MAGIC.length];
  for (const chunk of structsOf(rowGroup, ROW_GROUP.columns)) {
    const metadata = fieldOf<ThriftStruct>(chunk, CHUNK.metadata);
    const own = countIn(
      metadata,
      fieldOf(metadata, METADATA.dictionaryPage) ? METADATA.dictionaryPage : METADATA.dataPage,
    );
    start = Math.min(start, own);
    end = Math.max(end, own + countIn(metadata, METADATA.size));
  }
  return { start: Math.min(start, end), end };
}

/** Thrift's reader keeps a string with its length before it. */
function textOf(struct: ThriftStruct, id: number): string {
  const bytes = fieldOf<Uint8Array>(struct, id);
  return new TextDecoder().decode(bytes.subarray(bytes.findIndex((byte) => byte < 0x80) + 1));
}

/** The last footer of files that were joined describes bytes of the first. Where they meet, the magic stands twice. */
async function refuseJoined(file: RandomAccess, footerAt: number, describedEnd: number): Promise<void> {
  const end = footerAt - describedEnd + PARQUET_MAGIC.length;
  const bytes = await file.read(Math.max(0, end - MOST_GAP_BYTES), end);
  for (let at = bytes.indexOf(PARQUET_MAGIC[0]); at >= 0; at = bytes.indexOf(PARQUET_MAGIC[0], at + 1)) {
    if (bytes[at + 3] === PARQUET_MAGIC[3] && startsWith(bytes.subarray(at), [...PARQUET_MAGIC, ...PARQUET_MAGIC]))
      refuseParquet("it is several files that were joined; give them as a folder, or encode each by itself");
  }
}

export class RowGroups {
  readonly sizes: readonly { readonly rows: number; readonly bytes: number; readonly end: number }[];
  /** The message that Arrow's writers leave. The library is not given it, since it traps on some of its types. */
  readonly arrowSchema?: Uint8Array;
  /** These are read as 12 bytes each, since the library would make them nanoseconds, which end in 1677 and 2262. */
  readonly int96Leaves = new Set<number>();
  private readonly footer: ThriftStruct;
  /** Each as its bytes, which take far less room. */
  private readonly groups: readonly Uint8Array[];

  private constructor(
    private readonly file: RandomAccess,
    footer: Uint8Array,
  ) {
    this.footer = readStruct(footer, FILE.rowGroups);
    this.groups = fieldOf<ThriftList>(this.footer, FILE.rowGroups).elements as Uint8Array[];
    this.sizes = this.groups.map((bytes) => {
      const rowGroup = readStruct(bytes);
      const { start, end } = spanOf(rowGroup);
      if (end > file.size - TAIL_BYTES - footer.length) refuseParquet("a row group lies outside the file");
      return { rows: countIn(rowGroup, ROW_GROUP.rows), bytes: end - start, end };
    });
    const pairs = this.footer.has(KEY_VALUES) ? structsOf(this.footer, KEY_VALUES) : [];
    const pair = pairs.find((each) => textOf(each, KEY_VALUE.key) === "ARROW:schema");
    this.arrowSchema = pair && Uint8Array.from(atob(textOf(pair, KEY_VALUE.value)), (byte) => byte.charCodeAt(0));
    this.footer.delete(KEY_VALUES);
    const leaves = structsOf(this.footer, SCHEMA).filter(
      (element) => element.has(ELEMENT.type) && !fieldOf(element, ELEMENT.children),
    );
    for (const [index, leaf] of leaves.entries()) {
      if (fieldOf(leaf, ELEMENT.type) !== INT96) continue;
      this.int96Leaves.add(index);
      setField(leaf, ELEMENT.type, FIXED_LEN_BYTE_ARRAY);
      leaf.set(ELEMENT.typeLength, { type: THRIFT_I32, value: 12 });
    }
  }

  static async of(file: RandomAccess): Promise<RowGroups> {
    const tailAt = file.size - TAIL_BYTES;
    const tail = await file.read(Math.max(0, tailAt), file.size);
    const hasMagic = tailAt >= PARQUET_MAGIC.length && startsWith(tail.subarray(4), PARQUET_MAGIC);
    if (!hasMagic) refuseParquet("it does not end in PAR1; is it cut short?");
    const footerAt = tailAt - viewOf(tail).getUint32(0, true);
    if (footerAt < PARQUET_MAGIC.length) refuseParquet("its footer is longer than the file");
    const footer = await file.read(footerAt, tailAt);
    const groups = fromFooter(() => new RowGroups(file, footer));
    await refuseJoined(
      file,
      footerAt,
      groups.sizes.reduce((last, { end }) => Math.max(last, end), PARQUET_MAGIC.length),
    );
    return groups;
  }

  /** A file of no rows. */
  empty(): Uint8Array {
    return this.fileWith(new Uint8Array(0), []);
  }

  async fileOf(index: number): Promise<Uint8Array> {
    const { bytes, end } = this.sizes[index];
    if (bytes > MAX_GROUP_BYTES) fail("LIMIT_EXCEEDED", "a row group is of more than 1 GiB; write smaller ones");
    const rowGroup = readStruct(this.groups[index]);
    fromFooter(() => {
      for (const [leaf, chunk] of structsOf(rowGroup, ROW_GROUP.columns).entries()) {
        moveChunk(chunk, PARQUET_MAGIC.length - (end - bytes));
        for (const id of CHUNK.pageIndexes) chunk.delete(id);
        if (this.int96Leaves.has(leaf)) setField(fieldOf(chunk, CHUNK.metadata), CHUNK_TYPE, FIXED_LEN_BYTE_ARRAY);
      }
    });
    rowGroup.delete(ROW_GROUP.ordinal);
    return this.fileWith(await this.file.read(end - bytes, end), [rowGroup]);
  }

  private fileWith(data: Uint8Array, rowGroups: ThriftStruct[]): Uint8Array {
    setField(this.footer, FILE.rows, rowGroups.length > 0 ? fieldOf(rowGroups[0], ROW_GROUP.rows) : 0);
    setField(this.footer, FILE.rowGroups, { type: STRUCT, elements: rowGroups });
    const [magic, footer, size] = [Uint8Array.from(PARQUET_MAGIC), writeStruct(this.footer), new Uint8Array(4)];
    viewOf(size).setUint32(0, footer.length, true);
    return joinBytes([magic, data, footer, size, magic]);
  }
}
