// The JS twins of assembly/columns/format/.

import type { RowJoiner, RowSyntax, Rows, Step } from "../../columns/format.js";
import { NULL, type ValueBuffers } from "../../columns/read.js";

const LINE_FEED = 0x0a;
const RETURN = 0x0d;
const QUOTE = 0x22;
const APOSTROPHE = 0x27;
const COMMA = 0x2c;
const BACKSLASH = 0x5c;
const FORMULA_STARTS = "=+-@\t\r";

class RowWriter {
  size = 0;

  constructor(private readonly bytes: Uint8Array) {}

  csvRow(steps: readonly Step[], index: number): void {
    const start = this.size;
    this.csvCells(steps, index);
    this.size--;
    // Readers pass over a blank line, so a lone null is written as blank text.
    this.addAscii(this.size === start ? '""\n' : "\n");
  }

  jsonRow(steps: readonly Step[], index: number): void {
    for (const step of steps) {
      if (step.literal) this.add(step.literal, 0, step.literal.length);
      if (!step.buffers) continue;
      const { flags, offsets, values } = step.buffers;
      if (flags[index] & NULL) this.addAscii("null");
      else if (step.kind === "group") this.jsonRow(step.element ?? [], index);
      else if (step.element) this.jsonList(step.element, offsets[index], offsets[index + 1]);
      else if (step.kind === "text") this.jsonText(values, offsets[index], offsets[index + 1]);
      else this.add(values, offsets[index], offsets[index + 1]);
    }
  }

  private add(values: Uint8Array, start: number, end: number): void {
    for (let at = start; at < end; at++) this.bytes[this.size++] = values[at];
  }

  private addAscii(text: string): void {
    for (let at = 0; at < text.length; at++) this.bytes[this.size++] = text.charCodeAt(at);
  }

  private csvCells(steps: readonly Step[], index: number): void {
    for (const step of steps) {
      const { flags, offsets, values } = step.buffers as ValueBuffers;
      if (step.element) {
        this.csvList(step, offsets[index], offsets[index + 1]);
        continue;
      }
      if (step.kind === "plain") this.add(values, offsets[index], offsets[index + 1]);
      else if (!(flags[index] & NULL)) this.csvText(step, values, offsets[index], offsets[index + 1]);
      this.bytes[this.size++] = COMMA;
    }
  }

  private csvList({ element = [], max = 0, elementCells = 0 }: Step, first: number, end: number): void {
    for (let index = first; index < end; index++) this.csvCells(element, index);
    const unused = (max - (end - first)) * elementCells;
    this.bytes.fill(COMMA, this.size, this.size + unused);
    this.size += unused;
  }

  private csvText({ onGuarded }: Step, values: Uint8Array, start: number, end: number): void {
    const { bytes } = this;
    let isQuoted = start === end;
    for (let at = start; at < end && !isQuoted; at++) {
      const byte = values[at];
      isQuoted = byte === COMMA || byte === QUOTE || byte === LINE_FEED || byte === RETURN;
    }
    if (isQuoted) bytes[this.size++] = QUOTE;
    let first = start;
    while (first < end && values[first] === APOSTROPHE) first++;
    if (onGuarded && first < end && FORMULA_STARTS.includes(String.fromCharCode(values[first]))) {
      bytes[this.size++] = APOSTROPHE;
      onGuarded(1);
    }
    for (let at = start; at < end; at++) {
      bytes[this.size++] = values[at];
      if (values[at] === QUOTE) bytes[this.size++] = QUOTE;
    }
    if (isQuoted) bytes[this.size++] = QUOTE;
  }

  private jsonList(element: readonly Step[], first: number, end: number): void {
    this.addAscii("[");
    for (let index = first; index < end; index++) this.jsonRow(element, index);
    if (first < end) this.size--;
    this.addAscii("]");
  }

  private jsonText(values: Uint8Array, start: number, end: number): void {
    this.bytes[this.size++] = QUOTE;
    for (let at = start; at < end; at++) {
      const byte = values[at];
      if (byte >= 0x20 && byte !== QUOTE && byte !== BACKSLASH) this.bytes[this.size++] = byte;
      else this.addAscii(JSON.stringify(String.fromCharCode(byte)).slice(1, -1));
    }
    this.bytes[this.size++] = QUOTE;
  }
}

export function jsRowJoiner(syntax: RowSyntax, steps: readonly Step[], { bytes, ends }: Rows): RowJoiner {
  const writer = new RowWriter(bytes);
  return (count) => {
    writer.size = 0;
    for (let index = 0; index < count; index++) {
      if (syntax === "csv") writer.csvRow(steps, index);
      else writer.jsonRow(steps, index);
      ends[index] = writer.size;
    }
  };
}
