// Which plan converts each record: that of its type, and of the overlays that hold in it.

import type { Chooser, Variant } from "../../batch/chooser.js";
import type { BatchState } from "../../batch/state.js";
import { type Diagnostic, fail, faultsOf } from "../../errors.js";
import type { Layout } from "../../layout/layout.js";
import { type Node, type Schema, schemaOf } from "../../layout/schema.js";
import { refuseOverlay } from "./overlays.js";
import { planRecord, type RecordPlan } from "./plan.js";

export interface PlansOptions {
  /** The level 01s that the data may hold, the main one first, and the same under the target's dialect. */
  readonly layouts: readonly Layout[];
  readonly targets: readonly Layout[];
  readonly firstHolds?: boolean;
}

/** `lacks` is what its records would need to be converted rightly; the first items are converted all the same. */
export interface ChosenPlan extends RecordPlan {
  readonly lacks?: { readonly rule: "untyped" | "no-overlay"; readonly item?: string };
}

/** Many areas with overlays can be combined in many ways. Past this many, the plans of earlier batches are dropped. */
const MOST_KEPT_PLANS = 1024;
const MOST_PLANS = 0xffff;

export class Plans {
  /** The first is the main record's, for records of no type. A longer list is another array. */
  list: readonly ChosenPlan[];
  /** The longest layouts that a record may have. */
  readonly lengths: { readonly from: number; readonly to: number };
  /** Of the plans themselves, whatever the data. */
  readonly warnings: readonly Diagnostic[];
  private readonly numbers = new Map<string, number>();
  private readonly hasChoice: boolean;

  /** Refuses shared bytes of which nothing says what holds. */
  constructor(
    private readonly chooser: Chooser,
    private readonly options: PlansOptions,
  ) {
    const { layouts, firstHolds } = options;
    const main = schemaOf(layouts[0]);
    const typical = chooser.types.map(({ declared, schema, items, overlays }) => {
      const named = overlays.map((item) => schema.origins?.get(item) ?? item);
      return this.plan(declared, [...items, ...named], firstHolds);
    });
    this.hasChoice = chooser.hasTypes || chooser.types[0].overlays.length > 0;
    this.list = chooser.hasTypes ? [{ ...this.plan(main, [], true), lacks: { rule: "untyped" } }] : typical;
    for (const other of firstHolds || chooser.hasTypes ? [] : layouts.slice(1).map(schemaOf)) {
      if (this.plan(other, [], false).signature() !== typical[0].signature())
        refuseOverlay(main.layout.name, other.layout.name);
    }
    const all = [...typical, ...this.list];
    this.warnings = all.flatMap(({ warnings }) => warnings);
    const tails = all.map(({ program }) => program.tail);
    this.lengths = { from: Math.max(...tails.map(({ from }) => from)), to: Math.max(...tails.map(({ to }) => to)) };
  }

  /** The most that a record of `size` bytes can come to. */
  mostBytes(size: number): number {
    const { to } = this.lengths;
    return this.list.some(({ canGrow }) => canGrow) ? to + size : Math.max(to, size);
  }

  private plan(schema: Schema, chosen: readonly Node[], firstHolds: boolean | undefined): RecordPlan {
    const { layouts, targets } = this.options;
    const { name } = schema.layout;
    const target = name === layouts[0].name ? targets[0] : targets.find((layout) => layout.name === name);
    return planRecord(schema, schemaOf(target ?? fail("UNKNOWN_NAME", `the target has no record ${name}`)), {
      chosen,
      firstHolds,
    });
  }

  /** Where no overlay holds, items that are converted alike need none. */
  private planOf({ type, items, undecided }: Variant): ChosenPlan {
    const { declared } = this.chooser.types[type];
    if (!undecided) return this.plan(declared, items, this.options.firstHolds);
    try {
      return this.plan(declared, items, false);
    } catch (error) {
      if (faultsOf(error)[0].rule !== "overlay") throw error;
      return { ...this.plan(declared, items, true), lacks: { rule: "no-overlay", item: undecided.field.name } };
    }
  }

  private numberOf(variant: Variant): number {
    const { type, items, undecided } = variant;
    const { nodes } = this.chooser.types[type].declared;
    const key = [type, undecided?.field.name, ...items.map((item) => nodes.indexOf(item))].join();
    if (!this.numbers.has(key)) {
      if (this.list.length > MOST_PLANS) fail("LIMIT_EXCEEDED", `the overlays hold in over ${MOST_PLANS} combinations`);
      this.numbers.set(key, this.list.length);
      this.list = [...this.list, this.planOf(variant)];
    }
    return this.numbers.get(key) as number;
  }

  /** Each record's index in `list`. Nothing if all have the first. */
  choose(state: BatchState): Uint16Array | undefined {
    if (!this.hasChoice) return undefined;
    if (this.list.length > MOST_KEPT_PLANS) {
      this.list = this.list.slice(0, 1);
      this.numbers.clear();
    }
    const choices = new Uint16Array(state.count);
    for (const variant of this.chooser.variants(state)) {
      const [number, { where }] = [this.numberOf(variant), variant];
      for (let at = 0; at < where.length; at++) {
        for (let bits = where[at]; bits !== 0; bits &= bits - 1)
          choices[8 * at + 31 - Math.clz32(bits & -bits)] = number;
      }
    }
    return choices;
  }
}
