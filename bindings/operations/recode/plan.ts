// Plans the steps that turn a record of one layout into a record of the same declarations under another dialect.

import { byteOf } from "../../encoding/code-page.js";
import type { IntegerCodec } from "../../encoding/integers.js";
import { type Diagnostic, fail, withDetails } from "../../errors.js";
import { type Storage, storageOf } from "../../items/storage.js";
import type { CountStep, FieldStep, Filling, Program, Step, TableStep } from "../../kernel/recode.js";
import { displayName } from "../../layout/names.js";
import { isRedefined, type Node, type Schema } from "../../layout/schema.js";
import { occursOf, variableTablesOf } from "../../layout/variable-tables.js";
import { asText, type Conversion } from "./conversion.js";
import { conversionOf, isLikeText } from "./fields.js";
import { Overlays } from "./overlays.js";
import { type PagePair, pagePair } from "./pages.js";

export interface PlannedField extends Conversion {
  readonly node: Node;
  readonly from: Storage;
  readonly to: Storage;
}

export interface RecordPlan {
  readonly schema: Schema;
  readonly target: Schema;
  readonly program: Program;
  /** The fields of each step: one, or a run of like ones. */
  readonly fields: ReadonlyMap<object, readonly PlannedField[]>;
  readonly tables: ReadonlyMap<object, Node>;
  readonly warnings: readonly Diagnostic[];
  /** Some step may give more bytes than it takes. */
  readonly canGrow: boolean;
  /** Text that is equal for two records that are converted alike. */
  signature(): string;
}

export interface PlanOptions {
  /** The items that hold in place of others. */
  readonly chosen: readonly Node[];
  readonly firstHolds?: boolean;
}

/** The same node of the target, for each of the source. */
function pairNodes(from: Schema, to: Schema): Map<Node, Node> {
  const shapeOf = (node?: Node): string => {
    const { name, parent, occurs, type } = node?.field ?? {};
    return [name?.toUpperCase(), parent, occurs?.max, occurs?.dependingOn, type === "group"].join();
  };
  const longer = from.nodes.length >= to.nodes.length ? from.nodes : to.nodes;
  const odd = longer.find((_, index) => shapeOf(from.nodes[index]) !== shapeOf(to.nodes[index]));
  if (odd) fail("INVALID_ARGUMENT", "the two layouts do not declare it alike", { item: odd.field.name });
  return new Map([[from.root, to.root], ...from.nodes.map((node, index): [Node, Node] => [node, to.nodes[index]])]);
}

function isShared(node: Node | undefined): boolean {
  return node !== undefined && (node.isOverlay || isRedefined(node) || isShared(node.parent));
}

/** The bytes that an unused element takes. Those of a table at the end are no part of the record. */
function unusedBytes(schema: Schema, table: Node): number {
  const { max, stride } = occursOf(table);
  const isLast = table.tables.length === 1 && table.field.offset + max * stride === schema.layout.length;
  return (isLast && !isShared(table)) || variableTablesOf(schema).shrinking.has(table) ? 0 : stride;
}

function textOf({ rules }: Schema): Storage {
  return storageOf({ type: "alphanumeric", length: 1 }, rules);
}

function canJoin(last: Step | undefined, next: FieldStep): last is FieldStep {
  if (next.watched || (last as FieldStep | undefined)?.watched) return false;
  if (last?.kind === "text" && next.kind === "text") return last.translation === next.translation;
  return last?.kind === next.kind && (next.kind === "copy" || next.kind === "swap");
}

class Planner {
  readonly fields = new Map<object, PlannedField[]>();
  readonly tables = new Map<object, Node>();
  private readonly partners: Map<Node, Node>;
  readonly overlays: Overlays;
  private readonly pages: PagePair;
  private readonly filling: Omit<Filling, "from" | "to">;
  private readonly counters: ReadonlySet<Node | undefined>;
  private readonly counts = new Map<Node, CountStep>();
  private steps: Step[] = [];
  /** How far the steps have come, in layouts whose tables are full and in their first elements. */
  private at = { from: 0, to: 0 };

  constructor(
    private readonly from: Schema,
    private readonly to: Schema,
    { chosen, firstHolds = false }: PlanOptions,
  ) {
    this.partners = pairNodes(from, to);
    this.overlays = new Overlays({ schema: from, chosen, firstHolds, keyOf: (leaf) => this.keyOf(leaf) });
    this.pages = pagePair(textOf(from), textOf(to));
    this.filling = { translation: this.pages.ofGaps, pad: byteOf(to.rules.page, " ") };
    this.counters = new Set(from.nodes.map(({ counter }) => counter));
  }

  program(): Program {
    // A counter that never moves is read first, so it may lie anywhere: under an overlay, or behind its table.
    const firstShift = variableTablesOf(this.from).sliding[0]?.offset ?? Number.POSITIVE_INFINITY;
    for (const counter of this.counters) {
      if (counter?.tables.length === 0 && counter.field.offset < firstShift) this.addCount(counter);
    }
    const lengths = { from: this.from.layout.length, to: this.to.layout.length };
    this.addElement(this.from.root, false);
    this.advanceTo(lengths.from, lengths.to);
    return {
      steps: this.steps,
      tail: { kind: "tail", space: byteOf(this.from.rules.page, " "), ...lengths, ...this.filling },
    };
  }

  private partnerOf(node: Node): Node {
    return this.partners.get(node) as Node;
  }

  private conversionOf(leaf: Node): Conversion {
    return withDetails({ item: leaf.field.name }, () => conversionOf(leaf.storage, this.partnerOf(leaf).storage));
  }

  private keyOf(leaf: Node): string | undefined {
    const partner = this.partnerOf(leaf);
    if (isLikeText(this.conversionOf(leaf), leaf.storage, partner.storage, this.pages)) return undefined;
    const { offset, type, length, signed, sign, byteOrder, varying, codePage, national } = leaf.field;
    const tables = leaf.tables.map((table) => [occursOf(table).max, occursOf(table).stride]);
    const storage = [type, length, partner.field.length, signed, sign, byteOrder, varying, codePage, national];
    return [offset, partner.field.offset, ...storage, ...tables].join();
  }

  private advanceTo(from: number, to: number): void {
    const gap = { from: from - this.at.from, to: to - this.at.to };
    if (gap.from < 0 || gap.to < 0) fail("INVALID_ARGUMENT", "the two layouts do not have their items in one order");
    if (gap.from > 0 || gap.to > 0) this.steps.push({ kind: "gap", ...gap, ...this.filling });
    this.at = { from, to };
  }

  private addCount(counter: Node): void {
    const { format } = counter.storage.integer as IntegerCodec;
    const step: CountStep = { kind: "count", at: counter.field.offset - this.at.from, format };
    this.counts.set(counter, step);
    this.steps.push(step);
  }

  private addField(node: Node, isSharing: boolean): void {
    if (this.counters.has(node) && !this.counts.has(node)) this.addCount(node);
    const { storage } = this.partnerOf(node);
    const isText = isSharing && node.storage.integer !== undefined && this.keyOf(node) === undefined;
    const [from, to] = [node.storage, storage].map((side) => (isText ? asText(side) : side));
    const field = { node, from, to, ...(isText ? conversionOf(from, to) : this.conversionOf(node)) };
    const last = this.steps.at(-1);
    let step = { ...field.step };
    let run: PlannedField[] = [];
    if (canJoin(last, step)) {
      step = { ...step, from: last.from + step.from, to: last.to + step.to };
      run = this.fields.get(last) as PlannedField[];
      this.fields.delete(last);
      this.steps.pop();
    }
    run.push(field);
    this.fields.set(step, run);
    this.steps.push(step);
    this.at = { from: this.at.from + field.step.from, to: this.at.to + field.step.to };
  }

  private addElement(node: Node, isSharing: boolean): void {
    if (node.children.length === 0) {
      this.addField(node, isSharing);
      return;
    }
    for (const { node: member, isShared: isOverlaid } of this.overlays.membersOf(node)) {
      this.advanceTo(member.field.offset, this.partnerOf(member).field.offset);
      if (member.field.occurs) this.addTable(member, isSharing || isOverlaid);
      else this.addElement(member, isSharing || isOverlaid);
    }
  }

  private counterOf({ counter, field }: Node): CountStep | undefined {
    if (!counter) return undefined;
    const name = displayName(this.from, counter);
    const cause = `its counter ${name} is behind it or under an overlay, at a place that varies`;
    return this.counts.get(counter) ?? fail("NOT_ALLOWED", cause, { item: field.name });
  }

  private addTable(table: Node, isSharing: boolean): void {
    const partner = this.partnerOf(table);
    const { max, stride } = occursOf(table);
    const targetStride = occursOf(partner).stride;
    const counter = this.counterOf(table);
    const { steps, at: start } = this;
    this.steps = [];
    this.addElement(table, isSharing);
    const lastElement = { steps: [...this.steps], from: this.at.from - start.from, to: this.at.to - start.to };
    this.advanceTo(start.from + stride, start.to + targetStride);
    // What lies between two elements may be missing behind the last, so that one is given steps of its own.
    const endsEarly = !counter && (stride > table.field.length || targetStride > partner.field.length);
    const count = endsEarly ? max - 1 : max;
    const unused = { from: unusedBytes(this.from, table), to: unusedBytes(this.to, partner) };
    const step: TableStep = { kind: "table", max: count, counter, element: this.steps, ...unused, ...this.filling };
    this.tables.set(step, table);
    this.steps = steps;
    steps.push(step);
    this.at = { from: start.from + count * stride, to: start.to + count * targetStride };
    if (!endsEarly) return;
    // The empty gap keeps the next field from joining a step that the table has too.
    this.steps = steps.concat(lastElement.steps, { kind: "gap", from: 0, to: 0, ...this.filling });
    this.at = { from: this.at.from + lastElement.from, to: this.at.to + lastElement.to };
  }
}

function canGrow(steps: readonly Step[]): boolean {
  return steps.some(
    (step) => step.kind !== "count" && (step.to > step.from || (step.kind === "table" && canGrow(step.element))),
  );
}

function ownPageWarnings(from: Schema, to: Schema): Diagnostic[] {
  const keepsPage = ({ storage }: Node, index: number): boolean =>
    storage.descriptor.codePage !== undefined &&
    storage.page === to.nodes[index].storage.page &&
    storage.page !== to.rules.page;
  const [first, ...others] = from.rules.page === to.rules.page ? [] : from.nodes.filter(keepsPage);
  if (!first) return [];
  const more = others.length > 0 ? `, as do ${others.length} more fields` : "";
  const message = `it is declared with code page ${first.storage.page.name}, and stays in it${more}`;
  return [{ code: "CODE_PAGE_MISMATCH", item: first.field.name, message }];
}

export function planRecord(from: Schema, to: Schema, options: PlanOptions): RecordPlan {
  const planner = new Planner(from, to, options);
  const { fields, tables, overlays } = planner;
  const program = planner.program();
  return {
    schema: from,
    target: to,
    program,
    canGrow: canGrow(program.steps),
    fields,
    tables,
    warnings: ownPageWarnings(from, to),
    signature: () => overlays.signatureOf(from.root),
  };
}
