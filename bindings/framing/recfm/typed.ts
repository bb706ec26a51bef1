// Records with nothing between them, each as long as its type.

import { compileCondition } from "../../batch/conditions.js";
import { matchTypes, planTypes, type RecordType, type TypePlan } from "../../batch/record-types.js";
import { advise, fail, ignoreWarning } from "../../errors.js";
import { kernelFor } from "../../kernel/backend.js";
import { SHORT } from "../../kernel/kernel-variable.js";
import { hasBit } from "../../kernel/operands.js";
import { extentOf } from "../../layout/layout.js";
import { type RecordLocator, recordLocatorOf } from "../../layout/record-locator.js";
import { routeTo } from "../../layout/route.js";
import type { Node } from "../../layout/schema.js";
import { hasCounters } from "./counted.js";
import { type Context, Cutter, type Recfm } from "./recfm.js";

const NO_TYPE = -1;
/** Each takes 1 KB. Keys that differ in more ways than this are forgotten, and learnt again. */
const MOST_NODES = 4096;
/** Longer keys hardly repeat. */
const MOST_KEY_BYTES = 256;

/** Where the declared items under a node end. What a shorter item leaves of the bytes that it redefines is not one. */
function declaredEnd(node: Node, origins: ReadonlyMap<Node, Node>): number {
  const { field, children } = node;
  if (children.length === 0 || field.occurs) return origins.has(node) ? field.offset + extentOf(field) : 0;
  return children.reduce((end, child) => (child.field.renames ? end : Math.max(end, declaredEnd(child, origins))), 0);
}

/** The size of one type's records. */
class TypeSize {
  /** With every table full. */
  readonly greatest: number;
  private readonly locator?: RecordLocator;

  constructor(readonly type: RecordType) {
    const { schema } = type;
    this.greatest = schema.origins ? declaredEnd(schema.root, schema.origins) : schema.layout.length;
    if (hasCounters(schema)) this.locator = recordLocatorOf(schema);
  }

  /** Negative if a counter is invalid, or lies past the `left` bytes. */
  at(bytes: Uint8Array, start: number, left: number): number {
    const { locator, greatest } = this;
    return locator ? Math.min(locator.at(bytes, start, left).recordLength(), greatest) : greatest;
  }
}

/** The offsets of the bytes that the conditions read. Nothing if a counter bears on them, or if they are too many. */
function keyOffsets({ rules }: TypePlan): Int32Array | undefined {
  const routes = rules.flatMap(({ schema, condition }) =>
    compileCondition(schema, condition, ignoreWarning).targets.map((target) => routeTo(schema, target)),
  );
  if (routes.some(({ isFixed, length }) => !isFixed || length > MOST_KEY_BYTES)) return undefined;
  const offsets = new Set(routes.flatMap(({ offset, length }) => Array.from({ length }, (_, at) => offset + at)));
  return offsets.size > MOST_KEY_BYTES ? undefined : Int32Array.from(offsets).sort();
}

/**
 * Where a record ends is known only once its type is, so types cannot be chosen for a batch at a time. But a file has
 * few different keys: each is put to the conditions once, and its type is then kept in a trie of the key's bytes.
 */
class TypeFinder {
  readonly sizes: readonly TypeSize[];
  /** The most bytes that bear on a record's type. */
  readonly reach: number;
  private readonly plan: TypePlan;
  private readonly key?: Int32Array;
  /** 256 entries for each node: 0 if not known, else the next node's place, or at a key's last byte its type plus 2. */
  private trie = new Int32Array(256);
  private trieEnd = 256;
  private readonly trial: Uint8Array;

  constructor({ format: { types } }: Context) {
    if (!types)
      fail("INVALID_ARGUMENT", advise`${{ recfm: "typed" }} needs ${{ types: null }}, which give the lengths`);
    this.plan = planTypes(types.layouts, types.texts);
    this.sizes = this.plan.types.map((type) => new TypeSize(type));
    this.key = keyOffsets(this.plan);
    this.reach = this.key ? this.key[this.key.length - 1] + 1 : this.plan.length;
    this.trial = new Uint8Array(this.sizes.length * this.plan.length);
  }

  /** Of the record at `start`, of which `left` bytes can be read. */
  typeAt(bytes: Uint8Array, start: number, left: number): number {
    const { key, trie } = this;
    if (!key || left < this.reach) return this.tryTypes(bytes, start, left);
    let entry = 0;
    for (let index = 0; index < key.length; index++) {
      entry = trie[entry + bytes[start + key[index]]];
      if (entry === 0) return this.learn(key, bytes, start, this.tryTypes(bytes, start, left));
    }
    return entry - 2;
  }

  private learn(key: Int32Array, bytes: Uint8Array, start: number, type: number): number {
    const needed = this.trieEnd + 256 * key.length;
    if (needed > 256 * MOST_NODES) {
      this.trie.fill(0);
      this.trieEnd = 256;
    } else if (needed > this.trie.length) {
      const larger = new Int32Array(2 * needed);
      larger.set(this.trie);
      this.trie = larger;
    }
    const { trie } = this;
    let place = bytes[start + key[0]];
    for (let index = 1; index < key.length; index++) {
      if (trie[place] === 0) {
        trie[place] = this.trieEnd;
        this.trieEnd += 256;
      }
      place = trie[place] + bytes[start + key[index]];
    }
    trie[place] = type + 2;
    return type;
  }

  /** The first type that the record has once it is cut to that type's size, so that no condition sees the next record. */
  private tryTypes(bytes: Uint8Array, start: number, left: number): number {
    const { plan, sizes, trial, key } = this;
    const stride = plan.length;
    const lengths = Uint32Array.from(sizes, (size, type) => {
      const counted = key ? -1 : size.at(bytes, start, left);
      const length = Math.min(left, counted < 0 ? size.greatest : counted);
      trial.set(bytes.subarray(start, start + length), type * stride);
      return length;
    });
    const records = { bytes: trial, stride, count: sizes.length, lengths };
    const state = { ...records, schema: plan.types[0].schema, kernel: kernelFor("js"), warn: ignoreWarning };
    return matchTypes(state, plan).types.findIndex(({ where }, type) => hasBit(where, type));
  }
}

const SHOWN_BYTES = 16;

class TypedCutter extends Cutter {
  private readonly finder = new TypeFinder(this.context);

  next(): boolean {
    const { bytes, position: at, finder } = this;
    const left = bytes.length - at;
    if (left === 0 || (left < finder.reach && !this.isLast)) return false;
    const type = finder.typeAt(bytes, at, left);
    const size = type === NO_TYPE ? 0 : finder.sizes[type].at(bytes, at, left);
    if (size > 0 && size <= left) return this.found(at, size, at + size);
    if (type === NO_TYPE) {
      const shown = Math.min(left, finder.reach, SHOWN_BYTES);
      this.refuse("record that starts", at, shown, "is of none of the types, so its length is not known");
    }
    const what = `${finder.sizes[type].type.name} record`;
    if (size < SHORT || size === 0) this.refuse(what, at, 0, "has no length by its counters");
    if (!this.isLast) return false;
    const problem = size === SHORT ? "ends before its counter does" : `has ${size} bytes`;
    return this.refuse(what, at, 0, `${problem}, but only ${left} are left`);
  }
}

function isBlank(bytes: Uint8Array, start: number, end: number, space: number): boolean {
  for (let at = start; at < end; at++) if (bytes[at] !== space && bytes[at] !== 0) return false;
  return true;
}

export const typed: Recfm = {
  cutter: (context) => new TypedCutter(context),
  joiner(context, packer) {
    const finder = new TypeFinder(context);
    return {
      put(at, size) {
        const { records } = packer;
        const type = finder.typeAt(records, at, size);
        if (type === NO_TYPE) fail("RECORD_FORMAT", "is of none of the types, so it could not be read back");
        const { name, schema } = finder.sizes[type].type;
        const length = finder.sizes[type].at(records, at, size);
        if (length <= 0) fail("RECORD_FORMAT", "has no length by its counters");
        // A type that is a shorter one of the items that redefine each other comes with the rest of their bytes.
        const isPadded = length < size && size <= schema.layout.length;
        if (length !== size && !(isPadded && isBlank(records, at + length, at + size, context.space)))
          fail("RECORD_FORMAT", `has ${size} bytes, but would be read back as a ${name} of ${length}`);
        packer.addPiece(at, length);
      },
    };
  },
};
