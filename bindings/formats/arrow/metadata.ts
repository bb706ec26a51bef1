// Reads the FlatBuffers tables that describe Arrow IPC: a message, a schema, a record batch and a file's footer.
//
// The library that writes them is not used to read them, since it trusts every count: one changed byte can make it
// fill the heap, which no `catch` survives.

import { fail } from "../../errors.js";
import { viewOf } from "../../kernel/operands.js";

/** In the order of the union `Type` in Arrow's Schema.fbs. */
// biome-ignore format: a table
const TYPE_NAMES = [
  "NONE", "Null", "Int", "Float", "Binary", "Utf8", "Bool", "Decimal", "Date", "Time", "Timestamp", "Interval", "List",
  "Struct", "Union", "FixedSizeBinary", "FixedSizeList", "Map", "Duration", "LargeBinary", "LargeUtf8", "LargeList",
  "RunEndEncoded", "BinaryView", "Utf8View", "ListView", "LargeListView",
] as const;

export interface ArrowType {
  /** Int96 is Parquet's old timestamp: 8 bytes of nanoseconds, then 4 of the Julian day. */
  readonly name: (typeof TYPE_NAMES)[number] | "Int96";
  /** The bytes of a value, if they are fixed; the elements of a FixedSizeList; the buffers of a Union. */
  readonly width: number;
  readonly isSigned?: boolean;
  readonly precision?: number;
  /** Of a decimal, or of the seconds of a time or timestamp: the digits after the point. */
  readonly scale?: number;
  readonly zone?: string;
}

export interface ArrowField {
  readonly name: string;
  type: ArrowType;
  readonly children: readonly ArrowField[];
  /** The field's own buffers then hold indexes into values of `type`. */
  readonly dictionary?: { readonly id: number; readonly indexes: ArrowType };
}

export interface BatchHeader {
  readonly length: number;
  /** For each array, depth first, its length and how many nulls it has. */
  readonly nodes: readonly (readonly number[])[];
  /** The offset and the length of each in the body. */
  readonly buffers: readonly (readonly number[])[];
  /** For each array of views, how many buffers of text it has. */
  readonly viewBuffers: readonly (readonly number[])[];
  readonly codec?: number;
}

export type Message = { readonly bodyLength: number } & (
  | { readonly kind: "schema"; readonly fields: ArrowField[] }
  | { readonly kind: "batch"; readonly batch: BatchHeader }
  | { readonly kind: "dictionary"; readonly batch: BatchHeader; readonly id: number; readonly isDelta: boolean }
);

/** Well past COBOL's 49 levels and 7 dimensions. */
const MAX_DEPTH = 128;

export function refuseArrow(reason: string): never {
  return fail("INVALID_DATA", `the input is not valid Arrow IPC: ${reason}`);
}

function refuseMetadata(): never {
  return refuseArrow("a message's metadata is damaged");
}

/** Its fields are known by their numbers in Arrow's .fbs files. Reading past the bytes throws a RangeError. */
class Table {
  private readonly at: number;

  /** Tables may share their parts, so `budget` bounds what all of them give, in bytes. */
  constructor(
    private readonly view: DataView,
    pointer: number,
    private readonly budget = { left: 4 * view.byteLength },
  ) {
    this.at = pointer + view.getUint32(pointer, true);
  }

  private placeOf(field: number): number {
    const offsets = this.at - this.view.getInt32(this.at, true);
    const slot = 4 + 2 * field;
    const offset = slot < this.view.getUint16(offsets, true) ? this.view.getUint16(offsets + slot, true) : 0;
    return offset && this.at + offset;
  }

  private integerAt(at: number, size: number): number {
    const { view } = this;
    if (size === 8) return view.getUint32(at, true) + 2 ** 32 * view.getInt32(at + 4, true);
    return size === 4 ? view.getInt32(at, true) : size === 2 ? view.getInt16(at, true) : view.getUint8(at);
  }

  private vector(field: number, size: number): { start: number; length: number } {
    const pointer = this.placeOf(field);
    if (!pointer) return { start: 0, length: 0 };
    const start = pointer + this.view.getUint32(pointer, true) + 4;
    const length = this.view.getUint32(start - 4, true);
    this.budget.left -= size * length;
    if (start + size * length > this.view.byteLength || this.budget.left < 0) refuseMetadata();
    return { start, length };
  }

  integer(field: number, size: 1 | 2 | 4 | 8, fallback = 0): number {
    const at = this.placeOf(field);
    return at ? this.integerAt(at, size) : fallback;
  }

  table(field: number): Table | undefined {
    const pointer = this.placeOf(field);
    return pointer ? new Table(this.view, pointer, this.budget) : undefined;
  }

  tables(field: number): Table[] {
    const { start, length } = this.vector(field, 4);
    return Array.from({ length }, (_, index) => new Table(this.view, start + 4 * index, this.budget));
  }

  /** Structs whose members each take 8 bytes, of which `sizes` are used. */
  structs(field: number, sizes: readonly number[]): number[][] {
    const { start, length } = this.vector(field, 8 * sizes.length);
    return Array.from({ length }, (_, index) =>
      sizes.map((size, member) => {
        const value = this.integerAt(start + 8 * (index * sizes.length + member), size);
        return value < 0 ? refuseMetadata() : value;
      }),
    );
  }

  text(field: number): string {
    const { start, length } = this.vector(field, 1);
    return new TextDecoder().decode(new Uint8Array(this.view.buffer, this.view.byteOffset + start, length));
  }
}

function among(value: number, allowed: readonly number[]): number {
  return allowed.includes(value) ? value : refuseMetadata();
}

function typeOf(name: ArrowType["name"], table: Table | undefined): ArrowType {
  const integer: Table["integer"] = (field, size, fallback = 0) => table?.integer(field, size, fallback) ?? fallback;
  const bytes = (bits: number, allowed: number[]): number => among(bits / 8, allowed);
  const secondDigits = (unit: number): number => 3 * among(integer(0, 2, unit), [0, 1, 2, 3]);
  switch (name) {
    case "NONE":
      return refuseMetadata();
    case "Int":
      return { name, width: bytes(integer(0, 4), [1, 2, 4, 8]), isSigned: integer(1, 1) > 0 };
    case "Float":
      return { name, width: 2 << among(integer(0, 2), [0, 1, 2]) };
    case "Decimal":
      return { name, width: bytes(integer(2, 4, 128), [4, 8, 16, 32]), precision: integer(0, 4), scale: integer(1, 4) };
    case "Date":
      return { name, width: 4 << among(integer(0, 2, 1), [0, 1]) };
    case "Time":
      return { name, width: bytes(integer(1, 4, 32), [4, 8]), scale: secondDigits(1) };
    case "Timestamp":
      return { name, width: 8, scale: secondDigits(0), zone: table?.text(1) };
    case "Union":
      return { name, width: 1 + among(integer(0, 2), [0, 1]) };
    default: {
      const width = name.startsWith("FixedSize") ? integer(0, 4) : 0;
      return width < 0 ? refuseMetadata() : { name, width };
    }
  }
}

function fieldOf(table: Table, depth: number): ArrowField {
  if (depth > MAX_DEPTH) fail("LIMIT_EXCEEDED", `the columns are nested more than ${MAX_DEPTH} deep`);
  const type = typeOf(TYPE_NAMES[table.integer(2, 1)] ?? "NONE", table.table(3));
  const children = table.tables(5).map((child) => fieldOf(child, depth + 1));
  if (type.name.endsWith("List") && children.length !== 1) refuseMetadata();
  const encoding = table.table(4);
  const indexes = encoding?.table(1);
  const dictionary = encoding && {
    id: encoding.integer(0, 8),
    indexes: indexes ? typeOf("Int", indexes) : { name: "Int" as const, width: 4, isSigned: true },
  };
  return { name: table.text(0), type, children, dictionary };
}

function fieldsOf(schema: Table): ArrowField[] {
  if (schema.integer(0, 2) !== 0) fail("INVALID_DATA", "big-endian Arrow IPC is not read");
  return schema.tables(1).map((field) => fieldOf(field, 0));
}

function batchOf(table: Table): BatchHeader {
  const [nodes, buffers, viewBuffers] = [table.structs(1, [8, 8]), table.structs(2, [8, 8]), table.structs(4, [8])];
  return { length: table.integer(0, 8), nodes, buffers, viewBuffers, codec: table.table(3)?.integer(0, 1) };
}

function fromRoot<Result>(bytes: Uint8Array, read: (root: Table) => Result): Result {
  try {
    return read(new Table(viewOf(bytes), 0));
  } catch (error) {
    if (error instanceof RangeError) refuseMetadata();
    throw error;
  }
}

export function messageOf(metadata: Uint8Array): Message {
  return fromRoot(metadata, (root): Message => {
    const [kind, header, bodyLength] = [root.integer(1, 1), root.table(2) ?? refuseMetadata(), root.integer(3, 8)];
    if (bodyLength < 0) refuseMetadata();
    if (kind === 1) return { kind: "schema", bodyLength, fields: fieldsOf(header) };
    if (kind === 3) return { kind: "batch", bodyLength, batch: batchOf(header) };
    if (kind !== 2) refuseArrow("it has a message that is neither a dictionary nor a record batch");
    const batch = batchOf(header.table(1) ?? refuseMetadata());
    return { kind: "dictionary", bodyLength, batch, id: header.integer(0, 8), isDelta: header.integer(2, 1) > 0 };
  });
}

/** Where each message is, the dictionaries first: its offset, the size of its metadata, and that of its body. */
export function footerOf(footer: Uint8Array): { fields: ArrowField[]; messages: number[][] } {
  return fromRoot(footer, (root) => ({
    fields: fieldsOf(root.table(1) ?? refuseMetadata()),
    messages: [...root.structs(2, [8, 4, 8]), ...root.structs(3, [8, 4, 8])],
  }));
}

/** The fields at any depth, each before its children. */
export function allFields(fields: readonly ArrowField[]): ArrowField[] {
  return fields.flatMap((field) => [field, ...allFields(field.children)]);
}
