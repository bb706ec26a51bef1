// Unpacks an LZ4 frame, in which the buffers of a Feather file often are.

import { viewOf } from "../../kernel/operands.js";
import { refuseArrow } from "./metadata.js";

const FRAME_MAGIC = 0x184d2204;
const [HAS_DICTIONARY_ID, HAS_CONTENT_SIZE, HAS_BLOCK_CHECKSUMS] = [0x01, 0x08, 0x10];
const IS_STORED = 0x80000000;
const LEAST_MATCH = 4;
/** No byte of a block stands for more than this many. */
const GREATEST_RATIO = 256;

function refuse(): never {
  return refuseArrow("a buffer's LZ4 frame is damaged");
}

/** Sequences of literal bytes and then a copy of earlier output. Returns where the output ends. */
function unpackBlock(block: Uint8Array, output: Uint8Array, start: number): number {
  let [at, size] = [0, start];
  const lengthFrom = (nibble: number): number => {
    let length = nibble;
    for (let goesOn = nibble === 15; goesOn && at < block.length; goesOn = block[at++] === 255) length += block[at];
    return length;
  };
  while (at < block.length) {
    const token = block[at++];
    const literals = lengthFrom(token >> 4);
    if (at + literals > block.length || size + literals > output.length) refuse();
    for (const end = at + literals; at < end; ) output[size++] = block[at++];
    if (at === block.length) break;
    const distance = block[at++] | (block[at++] << 8);
    const end = size + LEAST_MATCH + lengthFrom(token & 15);
    if (distance === 0 || distance > size || end > output.length) refuse();
    for (; size < end; size++) output[size] = output[size - distance];
  }
  return size;
}

export function unpackLz4(frame: Uint8Array, length: number): Uint8Array {
  const view = viewOf(frame);
  const wordAt = (at: number): number => (at + 4 <= frame.length ? view.getUint32(at, true) : refuse());
  if (wordAt(0) !== FRAME_MAGIC || length > GREATEST_RATIO * frame.length) refuse();
  const flags = frame[4];
  const output = new Uint8Array(length);
  let at = 7 + (flags & HAS_CONTENT_SIZE ? 8 : 0) + (flags & HAS_DICTIONARY_ID ? 4 : 0);
  let size = 0;
  for (let word = wordAt(at); word !== 0; word = wordAt(at)) {
    const block = frame.subarray(at + 4, at + 4 + (word % IS_STORED));
    if (word >= IS_STORED && size + block.length > length) refuse();
    if (word >= IS_STORED) output.set(block, size);
    size = word >= IS_STORED ? size + block.length : unpackBlock(block, output, size);
    at += 4 + block.length + (flags & HAS_BLOCK_CHECKSUMS ? 4 : 0);
  }
  return size === length ? output : refuse();
}
