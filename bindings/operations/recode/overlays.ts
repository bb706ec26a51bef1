// Decides which of the items that share their bytes is converted.

import { advise, fail } from "../../errors.js";
import { extentOf } from "../../layout/layout.js";
import { displayName } from "../../layout/names.js";
import type { Node, Schema } from "../../layout/schema.js";

/** An item to convert. With `isShared`, others that agree with it have its bytes too, so digits may be any text. */
export interface Member {
  readonly node: Node;
  readonly isShared: boolean;
}

/** An elementary item that cannot be translated as text. Two with the same key are converted alike. */
interface Special {
  readonly node: Node;
  readonly key: string;
}

export interface OverlayRules {
  readonly schema: Schema;
  /** The items that hold in place of others. */
  readonly chosen: readonly Node[];
  readonly firstHolds: boolean;
  /** Nothing for an item that can be translated as text. */
  keyOf(leaf: Node): string | undefined;
}

const startOf = ({ field }: Node): number => field.offset;
const endOf = ({ field }: Node): number => field.offset + extentOf(field);
const overlap = (left: Node, right: Node): boolean => startOf(left) < endOf(right) && startOf(right) < endOf(left);

/** The runs of items that overlap, in the order of their offsets. Each is in the order of declaration. */
function areasOf(items: readonly Node[]): Node[][] {
  const areas: number[][] = [];
  let end = 0;
  for (const index of [...items.keys()].sort((left, right) => startOf(items[left]) - startOf(items[right]))) {
    if (startOf(items[index]) >= end) areas.push([]);
    areas[areas.length - 1].push(index);
    end = Math.max(end, endOf(items[index]));
  }
  return areas.map((area) => area.sort((left, right) => left - right).map((index) => items[index]));
}

/** `why` is given for items, and not for level 01s. */
export function refuseOverlay(first: string, second: string, why?: string): never {
  const rule = [`${second} WHEN ...`];
  const choice = why ? advise`${{ overlays: rule }} or ${{ types: rule }}` : advise`${{ types: rule }}`;
  const cure = advise`say which holds, as in ${choice}, or give ${{ firstHolds: true }} if ${first} always does`;
  const message = advise`${first} and ${second} share their bytes but are not converted alike${why ?? ""}; ${cure}`;
  return fail("INVALID_ARGUMENT", message, { rule: "overlay" });
}

export class Overlays {
  private readonly chosen = new Set<Node>();
  private readonly members = new Map<Node, Member[]>();

  constructor(private readonly rules: OverlayRules) {
    for (const item of rules.chosen)
      for (let node: Node | undefined = item; node; node = node.parent) this.chosen.add(node);
  }

  /** The items of a group that are converted, in the order of their offsets. No two of them overlap. */
  membersOf(group: Node): Member[] {
    let members = this.members.get(group);
    if (!members) {
      members = areasOf(group.children.filter(({ field }) => !field.renames)).flatMap((area) => this.choose(area));
      this.members.set(group, members);
    }
    return members;
  }

  /** Text that is equal for two items at one offset if they are converted alike. */
  signatureOf(node: Node): string {
    return this.specialsOf(node)
      .map(({ key }) => key)
      .join(" ");
  }

  private choose(area: readonly Node[]): Member[] {
    if (area.length === 1) return [{ node: area[0], isShared: false }];
    const named: Node[] = [];
    for (const node of area)
      if (this.chosen.has(node) && !named.some((earlier) => overlap(earlier, node))) named.push(node);
    const rivals = area.filter((node) => !named.some((item) => overlap(node, item)));
    const kept: Node[] = [];
    const others: Node[] = [];
    for (const node of rivals) (kept.some((earlier) => overlap(earlier, node)) ? others : kept).push(node);
    const isShared = others.length > 0 && !this.rules.firstHolds;
    if (isShared) for (const other of others) this.checkAgreement(kept, other);
    const members = kept.map((node) => ({ node, isShared }));
    members.push(...named.map((node) => ({ node, isShared: false })));
    return members.sort((left, right) => startOf(left.node) - startOf(right.node));
  }

  private specialsOf(node: Node): Special[] {
    if (node.children.length > 0) return this.membersOf(node).flatMap((member) => this.specialsOf(member.node));
    const key = this.rules.keyOf(node);
    return key === undefined ? [] : [{ node, key }];
  }

  private checkAgreement(kept: readonly Node[], other: Node): void {
    const rivals = kept.filter((node) => overlap(node, other));
    const theirs = rivals.flatMap((node) => this.specialsOf(node)).filter(({ node }) => startOf(node) < endOf(other));
    const own = this.specialsOf(other);
    const odd = own.find(({ key }, index) => key !== theirs[index]?.key) ?? theirs[own.length];
    if (!odd) return;
    const [first, second, leaf] = [rivals[0], other, odd.node].map((node) => displayName(this.rules.schema, node));
    refuseOverlay(first, second, ` (${leaf} is ${odd.node.field.type})`);
  }
}
