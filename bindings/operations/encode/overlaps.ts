// Columns whose fields share bytes. They agree if the record can hold bytes from which each is read back as given.
//
// Each such column is stored once more, by the kernels, over a copy of the records. Only where that changes a byte is
// a value looked at.

import type { BatchState } from "../../batch/state.js";
import { leafReader } from "../../columns/leaf-value.js";
import { groupAsLeaf } from "../../columns/write/members.js";
import type { PlacedColumns, PlacedLeaf } from "../../columns/write/placed-columns.js";
import { storeColumns } from "../../columns/write/store-columns.js";
import { displacementsIn } from "../../formats/elements.js";
import { displayName } from "../../layout/names.js";
import type { Node, Schema } from "../../layout/schema.js";
import { type CellFault, eachValue, placeOf } from "./cells.js";

/** Stores a value that the kernels leave over, and says whether that could be done. */
type StoreOne = (column: PlacedLeaf, index: number, bytes: Uint8Array, at: number) => boolean;

interface Plan {
  readonly leaves: readonly PlacedLeaf["leaf"][];
  /** For each run of shared bytes, the indexes of its columns, in layers within which none share any. */
  readonly areas: readonly number[][][];
  /** Each counter that lies within another column's field, with the index of that column. */
  readonly covered: readonly (readonly [Node, number])[];
}

/** A value that is not read back as it was given, with the bytes that it would have by itself. */
interface Loss {
  readonly column: PlacedLeaf;
  readonly at: number;
  readonly own: Uint8Array;
}

/** Many tools save a null as blank text. */
function isBlank({ column: { leaf }, own }: Loss): boolean {
  return leaf.valueKind === "text" && leafReader(leaf.storage)(own, 0) === "";
}

/** Where each of its fields starts in a record. The cells of text rows have places in every element. */
function startsOf({ leaf, positions, displacement, subscripted }: PlacedLeaf): number[] {
  const first = leaf.offset + (positions ? 0 : displacement);
  return displacementsIn(leaf.node.tables.slice(positions ? 0 : subscripted)).map((start) => first + start);
}

function lengthOf({ leaf }: PlacedLeaf): number {
  return leaf.storage.descriptor.length;
}

function coveredCounters(schema: Schema, columns: readonly PlacedLeaf[]): [Node, number][] {
  return [...new Set(schema.nodes.flatMap(({ counter }) => counter ?? []))].flatMap((counter) => {
    const covers = (column: PlacedLeaf): boolean => {
      const { node, offset } = column.leaf;
      const isAround = offset <= counter.field.offset && counter.field.offset < offset + lengthOf(column);
      return isAround && node !== counter && node.tables.at(-1) === counter.tables.at(-1);
    };
    return columns.flatMap((column, index): [Node, number][] => (covers(column) ? [[counter, index]] : []));
  });
}

/** The indexes of the columns whose bytes, from the first to the last, reach into each other's. */
function neighboursAmong(columns: readonly PlacedLeaf[]): number[][] {
  const spans = columns.map((column, index) => {
    const starts = startsOf(column);
    return { index, start: starts[0], end: starts[starts.length - 1] + lengthOf(column) };
  });
  const groups: number[][] = [];
  let reach = 0;
  for (const { index, start, end } of spans.sort((left, right) => left.start - right.start)) {
    if (start >= reach) groups.push([]);
    groups[groups.length - 1].push(index);
    reach = Math.max(reach, end);
  }
  return groups.filter((group) => group.length > 1);
}

/** Each goes in the first layer where its bytes are free. The items of a table's element all fit in one. */
function layersOf(indexes: readonly number[], columns: readonly PlacedLeaf[], taken: Uint8Array[], length: number) {
  const layers: number[][] = [];
  for (const index of indexes) {
    const [starts, size] = [startsOf(columns[index]), lengthOf(columns[index])];
    let layer = taken.findIndex((bytes) => starts.every((start) => !bytes.subarray(start, start + size).includes(1)));
    if (layer < 0) layer = taken.push(new Uint8Array(length)) - 1;
    for (const start of starts) taken[layer].fill(1, start, start + size);
    layers[layer] ??= [];
    layers[layer].push(index);
  }
  return layers;
}

function planFor(schema: Schema, columns: readonly PlacedLeaf[]): Plan {
  const taken: Uint8Array[] = [];
  const areas = neighboursAmong(columns).map((indexes) => layersOf(indexes, columns, taken, schema.layout.length));
  return {
    leaves: columns.map(({ leaf }) => leaf),
    areas: areas.filter((layers) => layers.length > 1),
    covered: coveredCounters(schema, columns),
  };
}

/** Whether any record has values in two of the layers. What `decode` writes under overlays has not. */
function hasRivals(layers: readonly PlacedLeaf[][], { count, stride }: BatchState): boolean {
  const owners = new Uint32Array(count);
  let isShared = false;
  for (const [layer, columns] of layers.entries()) {
    for (const column of columns) {
      eachValue(column, stride, (_index, _at, row) => {
        if (owners[row] !== 0 && owners[row] !== layer + 1) isShared = true;
        owners[row] = layer + 1;
      });
    }
  }
  return isShared;
}

export class Overlaps {
  private plan?: Plan;
  private readonly byteOrder = { weights: new Uint8Array(256).map((_, byte) => byte), pad: new Uint8Array(1) };

  /** `copy` has room for a block's records, in their own memory. */
  constructor(
    private readonly schema: Schema,
    private readonly copy: Uint8Array,
    private readonly storeOne: StoreOne,
  ) {}

  private planOf(columns: readonly PlacedLeaf[]): Plan {
    const known = this.plan?.leaves;
    const isSame = ({ leaf }: PlacedLeaf, at: number): boolean =>
      leaf === known?.[at] || (leaf.node === known?.[at].node && leaf.storage === known[at].storage);
    if (!this.plan || known?.length !== columns.length || !columns.every(isSame))
      this.plan = planFor(this.schema, columns);
    return this.plan;
  }

  /** The columns as the counters are to see them: a value that holds a counter's bytes gives that counter. */
  withCounters(placed: PlacedColumns): PlacedColumns {
    const { leaves } = placed;
    const given = this.planOf(leaves).covered.map(([counter, index]) => {
      return { ...leaves[index], leaf: groupAsLeaf(this.schema, counter) };
    });
    return given.length > 0 ? { ...placed, leaves: [...leaves, ...given] } : placed;
  }

  /** The later column's bytes stand if all agree with them, or else the earlier one's. If neither do, it is a fault. */
  reconcile(spread: BatchState, columns: readonly PlacedLeaf[]): CellFault[] {
    const losses = this.lossesIn(spread, columns);
    if (losses.length === 0) return [];
    for (const loss of losses) if (!isBlank(loss)) spread.bytes.set(loss.own, loss.at);
    const rowOf = (at: number): number => Math.floor(at / spread.stride);
    const rivals = new Map(losses.map(({ at, column }) => [rowOf(at), column.leaf.node]));
    const left = this.lossesIn(spread, columns);
    for (const { column } of left.filter(isBlank)) {
      const message = "its blank text gave way to the value of a column that shares its bytes";
      spread.warn({ code: "INVALID_VALUE", item: displayName(this.schema, column.leaf.node), message, count: 1 });
    }
    return left
      .filter((loss) => !isBlank(loss))
      .map(({ column: { leaf }, at }) => {
        const rival = rivals.get(rowOf(at)) ?? leaf.node;
        const other = rival === leaf.node ? "another column" : displayName(this.schema, rival);
        const message = `it shares its bytes with ${other}, and their values disagree; leave one of them empty`;
        return { ...placeOf(leaf.node, at, spread.stride), fault: { code: "INVALID_VALUE", message } };
      });
  }

  /** Notes are made against records in which the later column stands, so there it does. */
  warnOfLosses(
    { spread, placed }: { spread: BatchState; placed: PlacedColumns },
    notes: readonly unknown[] = [],
  ): void {
    const message = "it shares its bytes with a later column, whose other value was stored in its place";
    for (const { column, at } of this.lossesIn(spread, placed.leaves)) {
      const item = displayName(this.schema, column.leaf.node);
      if (!notes[Math.floor(at / spread.stride)]) spread.warn({ code: "INVALID_VALUE", item, message, count: 1 });
    }
  }

  private lossesIn(spread: BatchState, columns: readonly PlacedLeaf[]): Loss[] {
    const { bytes, stride } = spread;
    const copy = this.copy.subarray(0, bytes.length);
    const losses: Loss[] = [];
    const areas = this.planOf(columns).areas.map((layers) =>
      layers.map((layer) => layer.map((index) => columns[index])),
    );
    const layers: PlacedLeaf[][] = [];
    for (const area of areas.filter((each) => hasRivals(each, spread))) {
      for (const [depth, layer] of area.entries()) layers[depth] = (layers[depth] ?? []).concat(layer);
    }
    for (const layer of layers) {
      copy.set(bytes);
      storeColumns({ ...spread, bytes: copy }, layer, (column, index, at) => {
        if (!this.storeOne(column, index, copy, at)) copy.set(bytes.subarray(at, at + lengthOf(column)), at);
      });
      if (spread.kernel.compare(copy, bytes, this.byteOrder) === 0) continue;
      for (const column of layer) {
        const [read, length] = [leafReader(column.leaf.storage), lengthOf(column)];
        eachValue(column, stride, (_index, at) => {
          let same = 0;
          while (same < length && copy[at + same] === bytes[at + same]) same++;
          if (same < length && read(copy, at) !== read(bytes, at))
            losses.push({ column, at, own: copy.slice(at, at + length) });
        });
      }
    }
    return losses;
  }
}
