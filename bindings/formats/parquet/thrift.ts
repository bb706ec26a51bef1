// Thrift's compact protocol, in which Parquet describes a file: as much as it takes to change some numbers in it.

const TRUE = 1;
const FALSE = 2;
const BYTE = 3;
const I64 = 6;
const DOUBLE = 7;
const BINARY = 8;
const LIST = 9;
const SET = 10;
export const STRUCT = 12;
const MAX_LIST_LENGTH = 2 ** 20;

/** Bytes are a value that is kept as it was written. */
export type ThriftValue = number | Uint8Array | ThriftList | ThriftStruct;
export type ThriftStruct = Map<number, { readonly type: number; value: ThriftValue }>;

export interface ThriftList {
  readonly type: number;
  readonly elements: ThriftValue[];
}

class Reader {
  private at = 0;

  constructor(private readonly bytes: Uint8Array) {}

  struct(rawList?: number): ThriftStruct {
    const fields: ThriftStruct = new Map();
    for (let id = 0, header = this.byte(); header; header = this.byte()) {
      const type = header & 15;
      id = header >> 4 ? id + (header >> 4) : this.integer();
      // A field's truth is in its type.
      if (type === TRUE || type === FALSE) fields.set(id, { type, value: this.take(0) });
      else fields.set(id, { type, value: id === rawList && type === LIST ? this.list(true) : this.value(type) });
    }
    return fields;
  }

  private value(type: number): ThriftValue {
    if (type <= BYTE) return this.take(1);
    if (type <= I64) return this.integer();
    if (type === DOUBLE) return this.take(8);
    if (type === STRUCT) return this.struct();
    if (type === LIST || type === SET) return this.list();
    const start = this.at;
    if (type !== BINARY) throw new TypeError(`Parquet's metadata has no Thrift type ${type}`);
    this.take(this.varint());
    return this.bytes.subarray(start, this.at);
  }

  private list(isRaw = false): ThriftList {
    const header = this.byte();
    const length = header >> 4 === 15 ? this.varint() : header >> 4;
    this.need(length);
    if (length > MAX_LIST_LENGTH) throw new RangeError("a list in Parquet's metadata is too long");
    const elements = Array.from({ length }, () => {
      const start = this.at;
      const value = this.value(header & 15);
      return isRaw ? this.bytes.subarray(start, this.at) : value;
    });
    return { type: header & 15, elements };
  }

  private need(size: number): void {
    if (size > this.bytes.length - this.at) throw new RangeError("Parquet's metadata ends too soon");
  }

  private byte(): number {
    this.need(1);
    return this.bytes[this.at++];
  }

  private take(size: number): Uint8Array {
    this.need(size);
    this.at += size;
    return this.bytes.subarray(this.at - size, this.at);
  }

  private varint(): number {
    let value = 0;
    for (let weight = 1; weight < 128 ** 10; weight *= 128) {
      const byte = this.byte();
      value += (byte & 127) * weight;
      if (!(byte & 128)) return value;
    }
    throw new RangeError("a number in Parquet's metadata is too long");
  }

  private integer(): number {
    const zigzag = this.varint();
    return zigzag % 2 === 0 ? zigzag / 2 : -(zigzag + 1) / 2;
  }
}

class Writer {
  bytes = new Uint8Array(1024);
  size = 0;

  value(value: ThriftValue): void {
    if (typeof value === "number") this.varint(value < 0 ? -2 * value - 1 : 2 * value);
    else if (value instanceof Uint8Array) this.reserve(value.length).set(value, this.size - value.length);
    else if (value instanceof Map) this.struct(value);
    else this.list(value);
  }

  private reserve(more: number): Uint8Array {
    this.size += more;
    if (this.size <= this.bytes.length) return this.bytes;
    const old = this.bytes;
    this.bytes = new Uint8Array(2 * this.size);
    this.bytes.set(old);
    return this.bytes;
  }

  private byte(value: number): void {
    this.reserve(1)[this.size - 1] = value;
  }

  private struct(fields: ThriftStruct): void {
    let last = 0;
    for (const [id, { type, value }] of fields) {
      const isNear = id > last && id - last <= 15;
      this.byte(isNear ? ((id - last) << 4) | type : type);
      if (!isNear) this.value(id);
      this.value(value);
      last = id;
    }
    this.byte(0);
  }

  private list({ type, elements }: ThriftList): void {
    this.byte((Math.min(15, elements.length) << 4) | type);
    if (elements.length >= 15) this.varint(elements.length);
    for (const element of elements) this.value(element);
  }

  private varint(value: number): void {
    let rest = value;
    for (; rest >= 128; rest = Math.floor(rest / 128)) this.byte((rest % 128) + 128);
    this.byte(rest);
  }
}

/** The elements of the list in the field `rawList` stay bytes, which take far less memory. */
export function readStruct(bytes: Uint8Array, rawList?: number): ThriftStruct {
  return new Reader(bytes).struct(rawList);
}

export function writeStruct(struct: ThriftStruct): Uint8Array {
  const writer = new Writer();
  writer.value(struct);
  return writer.bytes.slice(0, writer.size);
}
