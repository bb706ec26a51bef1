// What a record's bytes cost in bits under a layout. Of two ways to read the same bytes, the cheaper is the likelier.

import { approximate } from "../../kernel/single/read-number.js";
import { extentOf, type Field } from "../../layout/layout.js";
import type { Node, Schema } from "../../layout/schema.js";
import { type ByteModel, byteModelOf } from "./byte-model.js";
import { type FieldModel, type Finding, fieldModelOf, type Verdict } from "./field-model.js";

/** The bits, and how many fields got each verdict. */
export type Weight = Record<"bits" | Verdict, number>;

export function noWeight(): Weight {
  return { bits: 0, blank: 0, good: 0, odd: 0, loose: 0, bad: 0 };
}

export function addWeight<Total extends Weight>(total: Total, { bits, blank, good, odd, loose, bad }: Weight): Total {
  total.bits += bits;
  total.blank += blank;
  total.good += good;
  total.odd += odd;
  total.loose += loose;
  total.bad += bad;
  return total;
}

/** Of the fields that hold something. */
export function badShare({ good, odd, loose, bad }: Weight): number {
  return bad / Math.max(1, good + odd + loose + bad);
}

/** What it means that a record ends before its layout does: it is unusual, or a line was trimmed, or we cut it. */
export type Ending = "own" | "trimmed" | "cut";

export interface Observer {
  /** Which of the items that share bytes holds, or -1 for none. By default it is the cheapest. */
  pick?(area: readonly Node[], weights: () => Weight[]): number | undefined;
  field?(node: Node, at: number, end: number, verdict: Verdict): void;
}

/** For an item that redefines another, and for each record of a type among several. */
export const CHOICE_BITS = 2;
const SHORT_BITS = 6;
const LONG_BITS = 4;
const BAD_COUNT_BITS = 12;

/** A group's items, each with those that redefine it. */
export function areasOf({ children }: Node): Node[][] {
  const areas: Node[][] = [];
  for (const child of children.filter(({ field }) => !field.renames)) {
    if (child.field.redefines === undefined || areas.length === 0) areas.push([]);
    areas[areas.length - 1].push(child);
  }
  return areas;
}

export function isBinaryData({ type }: Field): boolean {
  return type === "packed" || type === "binary" || type === "float";
}

/** A group of a binary length and a text, as Db2 declares a VARCHAR. */
export function isLengthAndText({ children }: Node): boolean {
  if (children.length !== 2 || children.some(({ field }) => field.occurs || field.redefines)) return false;
  const [{ field: length }, { field: text }] = children;
  const isNamedSo = length.level === 49 || /LEN(GTH)?$/i.test(length.name);
  return isNamedSo && length.type === "binary" && [2, 4].includes(length.length) && text.type === "alphanumeric";
}

interface Part {
  readonly areas: readonly (readonly Node[])[];
  readonly model?: FieldModel;
  /** Of a text whose length stands before it. */
  readonly length?: Node;
  /** Where it was last met. */
  at: number;
}

interface Progress extends Weight {
  /** The bytes before this have been weighed. */
  covered: number;
  isShort: boolean;
}

function progressFrom(covered: number): Progress {
  return { bits: 0, blank: 0, good: 0, odd: 0, loose: 0, bad: 0, covered, isShort: false };
}

export class RecordModel {
  readonly bytesModel: ByteModel;
  private readonly parts = new Map<Node, Part>();
  private readonly finding: Finding = { bits: 0, verdict: "blank" };
  private bytes: Uint8Array = new Uint8Array(0);
  private ending: Ending = "own";
  private observer?: Observer;
  private progress!: Progress;

  constructor(readonly schema: Schema) {
    this.bytesModel = byteModelOf(schema.rules.page);
  }

  weigh(bytes: Uint8Array, ending: Ending = "own", observer?: Observer): Weight {
    this.bytes = bytes;
    this.ending = ending;
    this.observer = observer;
    this.progress = progressFrom(0);
    this.element(this.schema.root, 0);
    this.coverTo(bytes.length);
    if (bytes.length > this.schema.layout.length) this.progress.bits += LONG_BITS;
    return this.progress;
  }

  private partOf(node: Node): Part {
    let part = this.parts.get(node);
    if (!part) {
      const { parent, children, field } = node;
      const length = parent && isLengthAndText(parent) && parent.children[1] === node ? parent.children[0] : undefined;
      part = {
        areas: areasOf(node),
        model: children.length > 0 ? undefined : fieldModelOf(node),
        length,
        at: field.offset,
      };
      this.parts.set(node, part);
    }
    return part;
  }

  /** Slack bytes, unused elements, and whatever else lies between fields or behind them. */
  private coverTo(position: number): void {
    const { progress, bytes } = this;
    const end = Math.min(position, bytes.length);
    if (end <= progress.covered) return;
    progress.bits += this.bytesModel.spareBits(bytes, progress.covered, end);
    progress.covered = end;
  }

  /** A line loses only its trailing spaces, which are no packed or binary number. */
  private endsEarly({ field }: Node): void {
    const isUnusual = this.ending === "own" || (this.ending === "trimmed" && isBinaryData(field));
    if (!this.progress.isShort && isUnusual) this.progress.bits += SHORT_BITS;
    this.progress.isShort = true;
  }

  private valueOf(node: Node): number {
    const { at } = this.partOf(node);
    const format = node.storage.integer?.format;
    return format && at + format.length <= this.bytes.length ? approximate(this.bytes, at, format) : Number.NaN;
  }

  // `shift` is how far an item is from where the layout has it. Each of these returns the shift behind its item.

  private area(area: readonly Node[], shift: number): number {
    if (area.length === 1) return this.item(area[0], shift);
    const { observer, progress: before } = this;
    let tried: Progress[] | undefined;
    const weights = (): Progress[] => {
      const end = shift + Math.max(...area.map(({ field }) => field.offset + extentOf(field)));
      this.observer = undefined;
      tried ??= area.map((node) => {
        this.progress = progressFrom(before.covered);
        this.item(node, shift);
        this.coverTo(end);
        return this.progress;
      });
      this.observer = observer;
      this.progress = before;
      return tried;
    };
    let index = observer?.pick?.(area, weights);
    if (index === undefined) {
      const costs = weights().map(({ bits }, at) => bits + (at > 0 ? CHOICE_BITS : 0));
      index = costs.indexOf(Math.min(...costs));
    }
    if (index < 0) return shift;
    if (tried && !observer) this.progress = addWeight(tried[index], before);
    else this.item(area[index], shift);
    if (index > 0) this.progress.bits += CHOICE_BITS;
    return shift;
  }

  private item(node: Node, shift: number): number {
    const { occurs, offset } = node.field;
    if (!occurs || node.storage.descriptor.length > node.field.length) return this.element(node, shift);
    let count = node.counter ? this.valueOf(node.counter) || 0 : occurs.max;
    if (count < 0 || count > occurs.max) {
      this.progress.bits += BAD_COUNT_BITS;
      this.progress.bad++;
      const { at } = this.partOf(node.counter as Node);
      this.observer?.field?.(node.counter as Node, at, at + (node.counter as Node).field.length, "bad");
      count = 0;
    }
    let next = shift;
    for (let index = 0; index < count && !this.progress.isShort; index++)
      next = this.element(node, next) + occurs.stride;
    if (this.progress.isShort) this.coverTo(offset + next);
    return this.schema.rules.odoSlide && !this.progress.isShort ? next - occurs.max * occurs.stride : shift;
  }

  private element(node: Node, shift: number): number {
    const part = this.partOf(node);
    part.at = node.field.offset + shift;
    if (part.model) this.leaf(node, part, part.model);
    let next = shift;
    for (const area of part.areas) if (!this.progress.isShort) next = this.area(area, next);
    return next;
  }

  private leaf(node: Node, { at, length }: Part, model: FieldModel): void {
    const { bytes, finding, progress } = this;
    const { storage, field } = node;
    const used = length ? this.valueOf(length) : Number.NaN;
    if (used === 0) return;
    const fullEnd = at + (used > 0 && used <= field.length ? used : storage.descriptor.length);
    this.coverTo(at);
    const end = Math.min(fullEnd, bytes.length);
    if (end < fullEnd && !(storage.prefix > 0 && end > at)) this.endsEarly(node);
    if (end <= at) return;
    if (end === fullEnd || !(storage.integer || storage.float || storage.dateTime)) model(bytes, at, end, finding);
    else this.partOfValue(node, at, end);
    progress.bits += finding.bits;
    progress[finding.verdict]++;
    progress.covered = Math.max(progress.covered, end);
    this.observer?.field?.(node, at, end, finding.verdict);
  }

  /** No record ends within a number, unless it is a line that was trimmed. */
  private partOfValue({ field }: Node, at: number, end: number): void {
    const { bytesModel, finding, ending } = this;
    const bits = bytesModel.anyBits(this.bytes, at, end);
    const mayBe =
      field.type === "zoned" ? /^[\d ]*$/.test(bytesModel.charactersOf(this.bytes, at, end)) : ending === "cut";
    finding.verdict = !mayBe || ending === "own" ? "bad" : ending === "cut" ? "blank" : "loose";
    finding.bits = bits + (finding.verdict === "blank" ? 0 : BAD_COUNT_BITS);
  }
}

const models = /* @__PURE__ */ new WeakMap<Schema, RecordModel>();

export function recordModelOf(schema: Schema): RecordModel {
  const model = models.get(schema) ?? new RecordModel(schema);
  models.set(schema, model);
  return model;
}
