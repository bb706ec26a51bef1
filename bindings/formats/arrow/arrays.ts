// Takes the body of a record batch apart into arrays, and keeps the dictionaries that they point into.

import { fail } from "../../errors.js";
import { viewOf } from "../../kernel/operands.js";
import { builtInModule } from "../built-in.js";
import { unpackLz4 } from "./lz4.js";
import { type ArrowField, type ArrowType, allFields, type BatchHeader, type Message, refuseArrow } from "./metadata.js";

export interface ArrowArray {
  readonly field: ArrowField;
  readonly length: number;
  readonly nullCount: number;
  /** The validity first. Each is aligned for any typed array. */
  readonly buffers: readonly Uint8Array[];
  readonly children: readonly ArrowArray[];
  /** The values that its indexes stand for: the first ones, and those that were added later. */
  readonly dictionary?: readonly ArrowArray[];
}

export interface RecordBatch {
  readonly length: number;
  readonly arrays: readonly ArrowArray[];
}

const [LZ4, ZSTANDARD] = [0, 1];
const NOT_COMPRESSED = -1;
export const MAX_BODY_BYTES = 2 ** 31 - 1;

export function refuseLargeBatch(): never {
  return fail("LIMIT_EXCEEDED", "a record batch is of 2 GiB or more; write smaller ones");
}

function bufferCount({ name, width }: ArrowType): number {
  if (name === "Null" || name === "RunEndEncoded") return 0;
  if (name === "Union") return width;
  if (name === "Struct" || name === "FixedSizeList") return 1;
  return /^(Large)?(Binary|Utf8|ListView)$/.test(name) ? 3 : 2;
}

function unpackZstandard(frame: Uint8Array, length: number): Uint8Array {
  type Zlib = { zstdDecompressSync?(frame: Uint8Array, options: object): Uint8Array };
  const zlib = builtInModule<Zlib>("zlib");
  if (!zlib?.zstdDecompressSync) {
    const cure = "write it plain or with LZ4, or read it on Node 22.15 or later";
    fail("INVALID_DATA", `Arrow IPC that is compressed with Zstandard is not read here; ${cure}`);
  }
  try {
    const bytes = zlib.zstdDecompressSync(frame, { maxOutputLength: Math.max(1, length) });
    if (bytes.length === length) return new Uint8Array(bytes.buffer, bytes.byteOffset, length);
  } catch {
    // The same fault as a wrong length.
  }
  return refuseArrow("a buffer's Zstandard frame is damaged");
}

function unpacked(buffer: Uint8Array, codec: number | undefined): Uint8Array {
  if (codec === undefined || buffer.length === 0) return buffer;
  const length = buffer.length < 8 ? Number.NaN : Number(viewOf(buffer).getBigInt64(0, true));
  if (length === NOT_COMPRESSED) return buffer.subarray(8);
  if (!(length >= 0) || (codec !== LZ4 && codec !== ZSTANDARD)) refuseArrow("a compressed buffer is damaged");
  if (length > MAX_BODY_BYTES) refuseLargeBatch();
  return (codec === LZ4 ? unpackLz4 : unpackZstandard)(buffer.subarray(8), length);
}

/** For the messages that follow one schema. */
export class BatchDecoder {
  /** By the number of each dictionary, the field of its values. */
  private readonly valueFields = new Map<number, ArrowField>();
  private readonly dictionaries = new Map<number, ArrowArray[]>();

  constructor(readonly fields: readonly ArrowField[]) {
    for (const field of allFields(fields)) {
      if (field.dictionary) this.valueFields.set(field.dictionary.id, { ...field, dictionary: undefined });
    }
  }

  get hasAllDictionaries(): boolean {
    return this.dictionaries.size === this.valueFields.size;
  }

  /** Keeps the body. */
  addDictionary({ id, isDelta, batch }: Message & { kind: "dictionary" }, body: Uint8Array): void {
    const field = this.valueFields.get(id) ?? refuseArrow("it has a dictionary that no column uses");
    const earlier = isDelta ? this.dictionaries.get(id) : undefined;
    this.dictionaries.set(id, [...(earlier ?? []), ...this.decode(batch, body, [field]).arrays]);
  }

  decode(header: BatchHeader, body: Uint8Array, fields = this.fields): RecordBatch {
    const [nodes, places, viewBuffers] = [header.nodes.values(), header.buffers.values(), header.viewBuffers.values()];
    const next = (numbers: Iterator<readonly number[], undefined>): readonly number[] =>
      numbers.next().value ?? refuseArrow("a record batch has fewer columns than its schema");
    const nextBuffer = (): Uint8Array => {
      const [offset, length] = next(places);
      if (offset + length > body.length) refuseArrow("a buffer lies outside its record batch");
      const bytes = unpacked(body.subarray(offset, offset + length), header.codec);
      return bytes.byteOffset % 8 === 0 ? bytes : bytes.slice();
    };
    const arrayOf = (field: ArrowField): ArrowArray => {
      const [length, nullCount] = next(nodes);
      const type = field.dictionary?.indexes ?? field.type;
      const count = bufferCount(type) + (/(Binary|Utf8)View/.test(type.name) ? next(viewBuffers)[0] : 0);
      const buffers: Uint8Array[] = [];
      while (buffers.length < count) buffers.push(nextBuffer());
      const dictionary = field.dictionary && (this.dictionaries.get(field.dictionary.id) ?? []);
      return { field, length, nullCount, buffers, dictionary, children: dictionary ? [] : field.children.map(arrayOf) };
    };
    const arrays = fields.map(arrayOf);
    if (!nodes.next().done) refuseArrow("a record batch has more columns than its schema");
    if (arrays.some(({ length }) => length !== header.length))
      refuseArrow("a column is not as long as its record batch");
    return { length: arrays.length > 0 ? header.length : 0, arrays };
  }
}
