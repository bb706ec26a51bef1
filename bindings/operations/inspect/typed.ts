// Records with nothing between them, each as long as its type: finds the field and the values that lead through them.

import { areasOf, recordModelOf } from "../../framing/checks/record-model.js";
import type { Evidence } from "../../framing/checks/sample.js";
import type { Context } from "../../framing/recfm/recfm.js";
import { extentOf } from "../../layout/layout.js";
import { displayName } from "../../layout/names.js";
import { recordLocatorOf } from "../../layout/record-locator.js";
import type { Node, Schema } from "../../layout/schema.js";
import { conditionFor, type Key, keysOf, literalAt } from "./keys.js";
import type { Reading } from "./subjects.js";

const MOST_TYPES = 24;
const MOST_KEYS = 4;
/** Every way of giving so many types their values is tried. */
const MOST_EXACT_TYPES = 4;
/** A new value of the key is judged by the records that follow it within so many of the longest. */
const HORIZON_RECORDS = 4;
/** A start is given up at once if so many bytes there fit no type. */
const FIRST_BYTES = 64;
const NEW_VALUE_BITS = 10;
const OVERRUN_BITS = 30;

interface Type {
  readonly schema: Schema;
  /** One of the items that redefine each other at the record's end, or the record. */
  readonly node: Node;
  readonly length: number;
}

function endOf({ field }: Node): number {
  return field.offset + extentOf(field);
}

function lastArea(node: Node): Node[] {
  const area = areasOf(node).at(-1) ?? [];
  return area.length === 1 && !area[0].field.occurs ? lastArea(area[0]) : area;
}

function typesOf({ schemas }: Reading): Type[] {
  if (schemas.length > 1) return schemas.map((schema) => ({ schema, node: schema.root, length: schema.layout.length }));
  const [schema] = schemas;
  return lastArea(schema.root).flatMap((node) => (node.field.filler ? [] : { schema, node, length: endOf(node) }));
}

class Walk {
  private readonly longest: number;

  constructor(
    private readonly types: readonly Type[],
    private readonly key: Key,
    private readonly evidence: Evidence,
  ) {
    this.longest = Math.max(...types.map(({ length }) => length));
  }

  /** The type of each value of the key. Nothing if the values are too many to be codes. */
  from(start: number): Map<string, Type> | undefined {
    const { types, evidence } = this;
    const end = evidence.head.length - (evidence.isHeadWhole ? 0 : this.longest);
    const known = new Map<string, Type>();
    for (let at = start, count = 0; at < end; count++) {
      const literal = this.literalAt(at);
      let type = literal === undefined ? undefined : known.get(literal);
      if (!type) {
        if (count === 0 && types.every((each) => this.weigh(each, at, Math.min(end, at + FIRST_BYTES)).bad > 0))
          return undefined;
        const costs = types.map((each) =>
          literal === undefined ? 0 : this.costAhead(at, new Map(known).set(literal, each)),
        );
        type = types[costs.indexOf(Math.min(...costs))];
        // What fits no type ends the records, as a trailer does.
        const { bad, good } = this.weigh(type, at, end);
        if (literal === undefined || bad > good || at + this.sizeAt(type, at) > evidence.head.length)
          return count > 1 ? known : undefined;
        if (known.set(literal, type).size > 2 * types.length + 2) return undefined;
      }
      at += this.sizeAt(type, at);
    }
    return known;
  }

  /**
   * Text fits any type, so there the only evidence is that a value of the key for each type leads from record to record,
   * all through the data.
   */
  exactly(at: number, known = new Map<string, Type>(), count = 0): Map<string, Type> | undefined {
    const { types, evidence } = this;
    const end = evidence.head.length - (evidence.isHeadWhole ? 0 : this.longest);
    for (; at < end; count++) {
      const literal = this.literalAt(at);
      const type = literal === undefined ? undefined : known.get(literal);
      if (type) at += this.sizeAt(type, at);
      else if (literal === undefined || known.size === MOST_EXACT_TYPES) return undefined;
      else {
        const unused = types.filter((each) => ![...known.values()].includes(each));
        for (const each of unused.filter((one) => this.weigh(one, at, end).bad === 0)) {
          const found = this.exactly(at, new Map(known).set(literal, each), count);
          if (found) return found;
        }
        return undefined;
      }
    }
    return known.size > 1 && count >= 2 * known.size && (at === end || !evidence.isHeadWhole) ? known : undefined;
  }

  private literalAt(at: number): string | undefined {
    return literalAt(this.key, this.evidence.head.subarray(at, at + this.longest));
  }

  private sizeAt({ schema, length }: Type, at: number): number {
    const { head } = this.evidence;
    const counted = recordLocatorOf(schema)
      .at(head, at, head.length - at)
      .recordLength();
    return counted > 0 ? Math.min(counted, length) : length;
  }

  private weigh(type: Type, at: number, horizon: number) {
    const bytes = this.evidence.head.subarray(at, Math.min(horizon, at + this.sizeAt(type, at)));
    const pick = (area: readonly Node[]): number | undefined =>
      area.includes(type.node) ? area.indexOf(type.node) : undefined;
    return recordModelOf(type.schema).weigh(bytes, "cut", { pick });
  }

  /** Of the same bytes, whatever the types. A value that is not yet known takes the type that saves the most. */
  private costAhead(start: number, known: Map<string, Type>): number {
    const { head } = this.evidence;
    const { bytesModel } = recordModelOf(this.types[0].schema);
    const horizon = Math.min(head.length, start + Math.min(HORIZON_RECORDS * this.longest, this.longest + 256));
    let [at, cost] = [start, 0];
    while (at < horizon) {
      const literal = this.literalAt(at) ?? "";
      if (!known.has(literal)) {
        const losses = this.types.map(
          (type) =>
            this.weigh(type, at, horizon).bits -
            bytesModel.anyBits(head, at, Math.min(horizon, at + this.sizeAt(type, at))),
        );
        known.set(literal, this.types[losses.indexOf(Math.min(...losses))]);
        cost += NEW_VALUE_BITS;
      } else cost -= 3;
      const type = known.get(literal) as Type;
      cost += this.weigh(type, at, horizon).bits;
      at += this.sizeAt(type, at);
    }
    return at > head.length ? cost + OVERRUN_BITS : cost;
  }
}

/** One for each key that leads through the data. */
export function typedFormats(reading: Reading, evidence: Evidence, start = 0): Context["format"][] {
  const types = typesOf(reading);
  const lengths = types.map(({ length }) => length);
  if (types.length > MOST_TYPES || new Set(lengths).size < 2) return [];
  const keys = keysOf(reading.schemas).filter(({ offset, length }) => offset + length <= Math.min(...lengths));
  return keys.slice(0, MOST_KEYS).flatMap((key) => {
    const walk = new Walk(types, key, evidence);
    // An item that others redefine is often plain text, and would pass for any of them.
    const isSearched = start === 0 && reading.schemas.length > 1 && types.length <= MOST_EXACT_TYPES;
    const known = [...((isSearched && walk.exactly(start)) || walk.from(start) || [])];
    const used = types.filter((type) => known.some(([, each]) => each === type));
    const texts = used.map((type) => {
      const literals = known.filter(([, each]) => each === type).map(([literal]) => literal);
      return `${displayName(type.schema, type.node)} WHEN ${conditionFor(key, type.schema, literals)}`;
    });
    const layouts = reading.schemas.map(({ layout }) => layout);
    return used.length > 1 ? [{ recfm: "typed" as const, types: { layouts, texts } }] : [];
  });
}
