// Joins strokes on fixed fields into one image, with a mask of the bytes that they write.

import { kernelFor } from "../kernel/backend.js";
import { replicate } from "../kernel/single/repeat.js";
import type { Occurs } from "./layout.js";
import { endOf } from "./names.js";
import type { Stroke } from "./strokes.js";
import { occursOf } from "./variable-tables.js";

const SET = /* @__PURE__ */ new Uint8Array([0xff]);

/** Bytes to be written over each record: `image` where `mask` is FF. */
export class MaskedImage {
  readonly image: Uint8Array;
  readonly mask: Uint8Array;
  /** Nothing outside of these is set. */
  start: number;
  end = 0;

  constructor(recordLength: number) {
    this.image = new Uint8Array(recordLength);
    this.mask = new Uint8Array(recordLength);
    this.start = recordLength;
  }

  /** With every table full. The pattern restarts in each element. */
  put({ target, pattern }: Stroke): void {
    const { offset, open, storage } = target;
    const { length } = storage.descriptor;
    const dimensions = open.map(occursOf).sort((left, right) => left.max - right.max);
    this.start = Math.min(this.start, offset);
    this.end = Math.max(this.end, endOf(target));
    paint(this.image, offset, length, dimensions, pattern);
    paint(this.mask, offset, length, dimensions, SET);
  }
}

/** The largest dimension comes last, where one call covers it. */
function paint(
  bytes: Uint8Array,
  offset: number,
  length: number,
  dimensions: readonly Occurs[],
  pattern: Uint8Array,
): void {
  const [outer, ...inner] = dimensions;
  if (!outer) replicate(bytes, offset, length, pattern);
  else if (inner.length === 0)
    kernelFor("js").fillField({ bytes, offset, stride: outer.stride, length }, outer.max, pattern);
  else
    for (let index = 0; index < outer.max; index++) paint(bytes, offset + index * outer.stride, length, inner, pattern);
}
