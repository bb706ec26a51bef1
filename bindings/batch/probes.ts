// Lists what `classify` judges: every elementary item and table element under the chosen fields.

import { fail } from "../errors.js";
import type { ItemType } from "../items/descriptor.js";
import type { Storage } from "../items/storage.js";
import type { Probe } from "../kernel/kernel.js";
import { displayName, elementOf, endOf, type Target, targetOf } from "../layout/names.js";
import { type Route, routeTo } from "../layout/route.js";
import type { Node, Schema } from "../layout/schema.js";
import { occursOf, runStart, variableTablesOf } from "../layout/variable-tables.js";
import { probeOf } from "./probe.js";

const MAX_PROBES = 100_000;
/** As many as the wasm bridge has room for in one call. */
const GROUP_SIZE = 2048;

/** Fields that move together and lie in the same variable table, and so are present up to one offset in any record. */
export interface ProbeGroup {
  /** Where the layout has their first and last bytes. */
  start: number;
  end: number;
  /** If they move, an offset whose shift they share. They are then judged in a copy, which begins at `start`. */
  readonly anchor?: number;
  /** The innermost variable table around them. */
  readonly table?: Target;
  /** Of a lone field that is the bytes, or some bytes, of a variable group. */
  readonly route?: Route;
  probes: Probe[];
  /** For each probe, its place among the subjects. */
  readonly indexes: number[];
}

export interface Subject {
  readonly name: string;
  readonly target: Target;
  readonly type: ItemType;
  readonly offset: number;
  readonly length: number;
}

export function isMoving({ anchor, route }: ProbeGroup): boolean {
  return anchor !== undefined || route !== undefined;
}

function innermostVariableTable({ node, subscripts }: Target): Target | undefined {
  for (let depth = node.tables.length - 1; depth >= 0; depth--) {
    if (node.tables[depth].counter) return targetOf(node.tables[depth], subscripts.slice(0, depth));
  }
  return undefined;
}

export class ProbeList {
  readonly subjects: Subject[] = [];
  /** Each comes after the one that holds its counters. */
  readonly groups: ProbeGroup[] = [];
  private readonly openGroups = new Map<string, ProbeGroup>();
  private readonly names = new Map<Node, string>();
  private readonly probes = new Map<Storage, Omit<Probe, "offset">>();
  /** Like fields share one list of patterns, and so one lookup table in the kernel. */
  private readonly patterns = new Map<string, Probe["patterns"]>();

  constructor(
    private readonly schema: Schema,
    targets: readonly Target[],
    private readonly describe = probeOf,
  ) {
    for (const target of targets) this.visit(target);
    for (const group of this.groups.filter(isMoving)) {
      group.probes = group.probes.map((probe) => ({ ...probe, offset: probe.offset - group.start }));
    }
    const rank = (group: ProbeGroup): number => (isMoving(group) || group.table ? group.start : -1);
    this.groups.sort((left, right) => rank(left) - rank(right));
  }

  private visit(target: Target): void {
    const { node, subscripts, open, storage } = target;
    if (open.length > 0) {
      for (let subscript = 1; subscript <= occursOf(open[0]).max; subscript++) this.visit(elementOf(target, subscript));
    } else if (node.children.length === 0 || storage !== node.storage) this.add(target);
    else for (const child of node.children) if (!child.field.renames) this.visit(targetOf(child, subscripts));
  }

  private probeFor(storage: Storage): Omit<Probe, "offset"> {
    let probe = this.probes.get(storage);
    if (!probe) {
      const own = this.describe(storage);
      const shape =
        storage.prefix === 0 && own.patterns.every(({ bytes }) => bytes.length === 1)
          ? ""
          : `${own.length} ${storage.prefix}`;
      const key = shape + own.patterns.map(({ flag, bytes }) => ` ${flag}:${bytes}`);
      probe = { ...own, patterns: this.patterns.get(key) ?? own.patterns };
      this.patterns.set(key, probe.patterns);
      this.probes.set(storage, probe);
    }
    return probe;
  }

  private groupFor(target: Target): ProbeGroup {
    const route = routeTo(this.schema, target);
    const table = innermostVariableTable(target);
    const run = runStart(variableTablesOf(this.schema).sliding, route.anchor);
    const tableKey = table && `${table.offset}:${variableTablesOf(this.schema).byNode.get(table.node)?.invalid}`;
    const key = `${run} ${tableKey} ${route.group && this.subjects.length}`;
    let group = this.openGroups.get(key);
    if (!group || group.probes.length === GROUP_SIZE) {
      const anchor = route.canMove ? route.anchor : undefined;
      const place = route.group ? { route } : { anchor, table };
      group = { start: target.offset, end: 0, ...place, probes: [], indexes: [] };
      this.groups.push(group);
      this.openGroups.set(key, group);
    }
    return group;
  }

  private add(target: Target): void {
    if (this.subjects.length >= MAX_PROBES) {
      fail(
        "LIMIT_EXCEEDED",
        `there are more than ${MAX_PROBES} fields and table elements to judge; choose some of them`,
      );
    }
    const { node, subscripts, storage, offset } = target;
    const probe = this.probeFor(storage);
    const group = this.groupFor(target);
    group.probes.push({ ...probe, offset });
    group.indexes.push(this.subjects.length);
    group.start = Math.min(group.start, offset);
    group.end = Math.max(group.end, endOf(target));
    const name = this.names.get(node) ?? displayName(this.schema, node);
    this.names.set(node, name);
    this.subjects.push({
      name: subscripts.length > 0 ? `${name}(${subscripts.join(",")})` : name,
      target,
      type: storage.descriptor.type,
      offset,
      length: storage.descriptor.length,
    });
  }
}
