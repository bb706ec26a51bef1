// The operation `scan`: classifies every field of every record, and adds up the counts.

import { checkString, listOf } from "../arguments.js";
import type { ChoiceOptions, ChosenType } from "../batch/chooser.js";
import type { FieldClassification } from "../batch/classify.js";
import { locateIn } from "../batch/one-record.js";
import { toHex } from "../encoding/charset.js";
import { emptyBatch, stateOf, under } from "../framing/batch-views.js";
import { displayName, type Target, targetOf } from "../layout/names.js";
import type { Node } from "../layout/schema.js";
import type { Batch } from "../records/batch.js";
import { type Operation, sumOf } from "./operation.js";
import { fieldsOfOverlay, fieldsOutside, isWithin, rivalsOf } from "./overlay-fields.js";
import { type ReaderOptions, type RecordPiece, RecordReader, readChecks } from "./record-reader.js";

const COUNTS = ["spaces", "lowValues", "highValues", "zero", "invalid", "absent"] as const;

/** Which records and fields are scanned. */
export interface ScanOptions extends ReaderOptions, ChoiceOptions {
  /** Items, groups or table elements. The default is the whole record. */
  readonly fields?: readonly string[];
  /** Each is `FIELD=KIND`, and says what a field really holds. */
  readonly as?: readonly string[];
}

/** In how many records a field holds each thing. An overlay is `absent` where it does not hold. */
export type FieldTotal = Pick<FieldClassification, "name" | "type" | "offset" | "length"> &
  Record<(typeof COUNTS)[number], number> & {
    /** `record` counts from 1, from the start of the file. */
    firstInvalid: { record: number; bytes: string } | null;
  };

export interface TypeTotal {
  readonly name: string;
  records: number;
  readonly fields: FieldTotal[];
}

interface Scanned {
  recordsRead: number;
  readonly types: TypeTotal[];
  /** `first` counts from 1. */
  readonly untyped: { records: number; first: number | null };
}

/** With types it has `types` and `untyped`, and without them `fields`. */
export interface ScanCounts extends Partial<Pick<Scanned, "types" | "untyped">> {
  /** Those that were judged. */
  readonly records: number;
  readonly recordsRead: number;
  readonly fields?: FieldTotal[];
}

/** The element of an item that lies at this offset of the layout, if any does. */
function elementAt(node: Node, offset: number): Target | undefined {
  let rest = offset - node.field.offset;
  const subscripts: number[] = [];
  for (const { field } of node.tables) {
    const { stride = 1, max = 1 } = field.occurs ?? {};
    const index = Math.floor(rest / stride);
    if (index < 0 || index >= max) return undefined;
    subscripts.push(index + 1);
    rest -= index * stride;
  }
  return rest === 0 ? targetOf(node, subscripts) : undefined;
}

/** By its place and not by its name, which FILLER lacks. */
function invalidBytes(batch: Batch, { firstInvalid, offset, length, type }: FieldClassification): string {
  const state = stateOf(batch);
  const alike = state.schema.nodes.filter(({ field }) => field.length === length && field.type === type);
  const target = alike.map((node) => elementAt(node, offset)).find(Boolean);
  const at = target ? locateIn(state, firstInvalid, target, "sender").offset : firstInvalid * batch.stride + offset;
  return toHex(batch.bytes.subarray(at, at + length));
}

/** Classifies the records of one type: most fields at once, and then each overlay where it holds. */
class TypeScanner {
  /** For each field that is reported, the call that counts it, and its index in that call's result. */
  private readonly places: { readonly field: FieldClassification; readonly call: number; readonly index: number }[];
  private readonly calls: { readonly overlay?: Node; readonly fields?: readonly string[] }[];

  constructor(
    private readonly type: ChosenType,
    fields: readonly string[] | undefined,
  ) {
    const { schema, overlays } = type;
    const listed = (names?: readonly string[]) => emptyBatch(schema).classify({ fields: names }).fields;
    const keyOf = ({ name, offset, length }: FieldClassification): string => `${name} ${offset} ${length}`;
    const rivals = rivalsOf(overlays);
    const unused = fields ? [] : schema.nodes.filter((node) => rivals.some((rival) => isWithin(node, rival)));
    const unusedNames = new Set(unused.map((node) => displayName(schema, node)));
    const reported = listed(fields).filter(({ name }) => !unusedNames.has(name.replace(/\([\d,]+\)$/, "")));
    const planWith = (rest: readonly string[] | undefined) => {
      const calls = [
        { fields: rest },
        ...overlays.map((overlay) => ({ overlay, fields: fieldsOfOverlay(schema, overlay, fields) })),
      ];
      const found = new Map(
        calls.flatMap((one, call) =>
          listed(one.fields).map((field, index) => [keyOf(field), { call, index }] as const),
        ),
      );
      return {
        calls,
        places: reported.flatMap((field) => {
          const place = found.get(keyOf(field));
          return place ? { field, ...place } : [];
        }),
      };
    };
    // The first call can leave out the overlays, unless there is a FILLER, which has no name to be asked for by.
    const lean =
      !fields && overlays.length > 0
        ? planWith(fieldsOutside(schema, schema.root, [...overlays, ...rivals]))
        : undefined;
    ({ calls: this.calls, places: this.places } = lean?.places.length === reported.length ? lean : planWith(fields));
  }

  emptyTotal(): TypeTotal {
    const fields = this.places.map(({ field }) => ({ ...field, firstInvalid: null }));
    return { name: this.type.name, records: 0, fields };
  }

  add(total: TypeTotal, batch: Batch, chosen: Uint8Array | undefined, held: Map<Node, Uint8Array>): void {
    const results = this.calls.map(({ overlay, fields }) =>
      batch.classify({ fields, where: overlay ? held.get(overlay) : chosen }),
    );
    total.records += results[0].records;
    this.places.forEach(({ call, index }, at) => {
      const [sum, field] = [total.fields[at], results[call].fields[index]];
      for (const count of COUNTS) sum[count] += field[count];
      sum.absent += results[0].records - results[call].records;
      if (field.firstInvalid >= 0)
        sum.firstInvalid ??= { record: batch.start + field.firstInvalid + 1, bytes: invalidBytes(batch, field) };
    });
  }
}

function addScanned(total: Scanned, later: Scanned): Scanned {
  total.recordsRead += later.recordsRead;
  total.untyped.records += later.untyped.records;
  total.untyped.first ??= later.untyped.first;
  total.types.forEach((sum, type) => {
    sum.records += later.types[type].records;
    later.types[type].fields.forEach((field, index) => {
      for (const count of COUNTS) sum.fields[index][count] += field[count];
      sum.fields[index].firstInvalid ??= field.firstInvalid;
    });
  });
  return total;
}

export const scanning: Operation<ScanOptions, RecordPiece, Scanned, ScanCounts> = {
  checks: () => ({ ...readChecks(), where: checkString, fields: listOf(checkString), as: listOf(checkString) }),
  prepare(settings) {
    const reader = new RecordReader(settings);
    const { chooser } = reader;
    const scanners = chooser
      .fieldsByType(settings.fields)
      .map((fields, type) => new TypeScanner(chooser.types[type], fields));
    return {
      outputs: [],
      pieces: (source, threads) => reader.pieces(source, threads),
      async run(source, piece, sink) {
        const types = scanners.map((scanner) => scanner.emptyTotal());
        const scanned: Scanned = { recordsRead: 0, types, untyped: { records: 0, first: null } };
        for await (const { batch } of reader.frames(source, piece, sink.warn)) {
          const state = stateOf(batch);
          const { chosen, untyped } = chooser.choose(state);
          scanned.recordsRead += batch.count;
          for (const [type, where] of chosen.entries()) {
            const held = chooser.holding(state, type, where);
            chooser.warnUndecided(state, type, where, "are not judged");
            under(batch, chooser.types[type].schema, (view) => scanners[type].add(types[type], view, where, held));
          }
          if (!untyped?.count) continue;
          scanned.untyped.records += untyped.count;
          scanned.untyped.first ??= batch.start + untyped.first + 1;
        }
        return scanned;
      },
      async finish(results) {
        const { recordsRead, types, untyped } = await sumOf(results, addScanned);
        const records = types.reduce((sum, type) => sum + type.records, 0);
        return chooser.hasTypes
          ? { records, recordsRead, types, untyped }
          : { records, recordsRead, fields: types[0].fields };
      },
    };
  },
};
