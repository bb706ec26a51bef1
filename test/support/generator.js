// The one generator of layouts and records. FIGURATIVE_CASES is how many records a property gets, and FIGURATIVE_SEED
// where its seeds start.

import { rulesOf } from "../../bindings/dialects/rules.ts";
import { allocate, item, parseLayout } from "../../bindings/index.ts";
import { BACKENDS, seeded } from "./helpers.js";
import { DIALECTS, randomItem } from "./item-types.js";
import { contentsOf } from "./item-values.js";

const FIRST_SEED = Number(process.env.FIGURATIVE_SEED ?? 0);
const COUNTERS = ["PIC 9", "PIC S9(3) COMP-3", "PIC S9(4) COMP"];

export const caseCount = (quick) => Number(process.env.FIGURATIVE_CASES ?? quick);
/** A long run gives each sample to both back ends, and a quick one to each in turn. */
export const backendsFor = ({ seed }) =>
  caseCount(0) > 0 ? BACKENDS : [BACKENDS[((seed >> 1) + (seed >> 2) + seed) % 2]];
export const randomFor = (seed) => seeded(Math.imul(seed + 1, 0x9e3779b1));

/** A tree of nodes with `name`, and `children` or `clauses` and `item`; perhaps `max`, `counter` and `redefines`. */
function randomNodes(random, rules, options, names, depth) {
  const { types, drawItem = randomItem, tables = true, variableTables, overlays, fillers, isInOverlay } = options;
  const isCobol = rules.name !== "rpg";
  const leaf = (made) => ({ name: `F${names.push(0)}`, ...made });
  const node = (inner) =>
    depth < 2 && random(5) === 0
      ? { name: `G${names.push(0)}`, children: randomNodes(random, rules, inner, names, depth + 1) }
      : leaf(drawItem(random, rules, types));
  return Array.from({ length: 1 + random(depth === 0 ? 8 : 3) }).flatMap(() => {
    if (overlays && isCobol && !isInOverlay && random(5) === 0) {
      const shared = [0, 1].map(() => node({ ...options, variableTables: false, isInOverlay: true }));
      const selector = leaf({ clauses: "PIC 9", item: item("PIC 9", rules), counts: shared.length });
      const area = { name: `A${names.push(0)}`, clauses: "", overlays: shared, selector };
      return [selector, area, ...shared.map((overlay) => ({ ...overlay, redefines: area.name }))];
    }
    const made = node(options);
    if (fillers && isCobol && random(8) === 0) return [made, { name: "FILLER", clauses: `PIC X(${1 + random(4)})` }];
    if (!tables || made.isNoTable || random(made.children ? 2 : 6) > 0) return [made];
    const max = 1 + random(4);
    if (!variableTables || !isCobol || random(2)) return [{ ...made, max }];
    const clauses = random.pick(COUNTERS);
    const counter = leaf({ clauses, item: item(clauses, rules), counts: max });
    return [counter, { ...made, max, counter }];
  });
}

function cobolLines(nodes, level) {
  return nodes.flatMap(({ name, clauses, parts = [], children = parts, max, counter, redefines }) => {
    const occurs = max && (counter ? `OCCURS 0 TO ${max} DEPENDING ON ${counter.name}` : `OCCURS ${max}`);
    const words = [level, name, redefines && `REDEFINES ${redefines}`, clauses, occurs];
    return [`${words.filter(Boolean).join(" ")}.`, ...cobolLines(children, level + 5)];
  });
}

function rpgLines(nodes) {
  return nodes.flatMap(({ name, clauses, children, max }) => {
    const dim = max ? ` dim(${max})` : "";
    return children ? [`dcl-ds ${name}${dim};`, ...rpgLines(children), "end-ds;"] : [`${name} ${clauses}${dim};`];
  });
}

function parsed(nodes, rules) {
  const isRpg = rules.name === "rpg";
  const lines = isRpg
    ? ["**free", "dcl-ds R qualified;", ...rpgLines(nodes), "end-ds;"]
    : ["01 R.", ...cobolLines(nodes, 10)];
  const source = lines.join("\n");
  return { source, layout: parseLayout(source, rules, isRpg ? {} : { format: "free" }) };
}

export const allNodes = (nodes) => nodes.flatMap((node) => [node, ...allNodes(node.children ?? [])]);

/** An area is text that has room for each of its overlays, however they are aligned. */
function sizeAreas(nodes, rules) {
  for (const area of allNodes(nodes).filter((node) => node.overlays)) {
    const lengths = area.overlays.map((overlay) => parsed([overlay], rules).layout.length);
    area.clauses = `PIC X(${Math.max(...lengths) + (rules.name === "hp" ? 16 : 0)})`;
    area.item = item(area.clauses, rules);
  }
}

/**
 * The options are `dialects` and `types`, the lists to draw from, and the switches `tables` (on by default),
 * `variableTables`, `overlays` and `fillers`. RPG has none of the last three. An area's `selector` holds 0, or the number
 * of its overlay that holds. `drawItem` may stand in for `randomItem`, and give `contents`. Each node gets its `field`.
 */
export function randomLayout(seed, options = {}) {
  const { dialects = DIALECTS } = options;
  const random = randomFor(seed);
  const rules = dialects[seed % dialects.length];
  const nodes = randomNodes(random, rules, options, [], 0);
  sizeAreas(nodes, rules);
  const { source, layout } = parsed(nodes, rules);
  for (const node of allNodes(nodes)) node.field = layout.fields.find(({ name }) => name === node.name);
  return { seed, random, rules, nodes, source, layout, label: `seed ${seed}, ${JSON.stringify(rules)}\n${source}\n` };
}

/** Fills one record with every table at its greatest size, and notes the bytes that its counters leave unused. */
class RecordMaker {
  cells = [];
  unused = [];
  counts = new Map();

  constructor(random, bytes, draw) {
    Object.assign(this, { random, bytes, draw });
  }

  group(nodes, subscripts, displacement) {
    for (const node of nodes) {
      if (node.name === "FILLER" || node.redefines) continue;
      const chosen = node.overlays?.[this.counts.get(node.selector) - 1];
      if (chosen) {
        const { name } = chosen;
        this.one(
          nodes.find((other) => other.name === name),
          subscripts,
          displacement,
        );
      } else if (node.max) this.table(node, subscripts, displacement);
      else this.one(node, subscripts, displacement);
    }
  }

  table(node, subscripts, displacement) {
    const { offset, occurs } = node.field;
    const count = node.counter ? this.counts.get(node.counter) : node.max;
    for (let at = 0; at < count; at++) this.one(node, [...subscripts, at + 1], displacement + at * occurs.stride);
    const start = offset + displacement + count * occurs.stride;
    if (count < node.max) this.unused.push({ start, length: (node.max - count) * occurs.stride });
  }

  one(node, subscripts, displacement) {
    if (node.children) return this.group(node.children, subscripts, displacement);
    const content = node.counts ? this.count(node) : this.draw(node);
    const offset = node.field.offset + displacement;
    this.bytes.set(content.bytes, offset);
    const name = subscripts.length > 0 ? `${node.name}(${subscripts})` : node.name;
    const { how, given, bytes, expected } = content;
    this.cells.push({ how, given, bytes, expected, node, name, subscripts, offset });
  }

  count(node) {
    const given = this.random(node.counts + 1);
    const bytes = new Uint8Array(node.item.length);
    node.item.write(bytes, 0, given);
    this.counts.set(node, given);
    return { how: "value", given, bytes };
  }

  /** Takes the unused elements out, and returns the bytes that are left. */
  closeUp(space) {
    let { length } = this.bytes;
    for (const gap of this.unused.reverse()) {
      this.bytes.copyWithin(gap.start, gap.start + gap.length);
      for (const cell of this.cells) if (cell.offset > gap.start) cell.offset -= gap.length;
      length -= gap.length;
    }
    this.bytes.fill(space, length);
    return length;
  }
}

/**
 * A layout with `count` records in `bytes`, each in a slot of `layout.length`. `lengths` has the bytes in use where
 * tables slide. `cells` lists for each record the elementary items that were given a content, each with its `node`, its
 * `name` with subscripts, its `offset` in the record, and `bytes`, `how` and `given` as in `contentsOf`. All other bytes
 * are as `initialize` leaves them. Besides the options of `randomLayout`, `keeps(content, node, rules)` chooses among
 * the contents: by default, all but the sentinels that only a raw fill stores.
 */
export function randomSample(seed, count, options = {}) {
  const { keeps = ({ how }) => how !== "sentinel" } = options;
  const made = randomLayout(seed, options);
  const { random, rules, nodes, layout } = made;
  const { odoSlide, page } = rulesOf(rules);
  const draw = (node) => {
    node.contents ??= contentsOf(random, node.item, rules).filter((content) => keeps(content, node, rules));
    return random.pick(node.contents);
  };
  const initial = initialImage(layout);
  const bytes = new Uint8Array(count * layout.length);
  const lengths = new Uint32Array(count);
  const cells = Array.from(lengths, (_, index) => {
    const maker = new RecordMaker(random, bytes.subarray(index * layout.length, (index + 1) * layout.length), draw);
    maker.bytes.set(initial);
    maker.group(nodes, [], 0);
    lengths[index] = odoSlide ? maker.closeUp(page.encode(" ")[0]) : layout.length;
    return maker.cells;
  });
  return { ...made, count, bytes, lengths, cells };
}

/** With every table full. */
function initialImage(layout) {
  const fields = layout.fields.map(({ occurs, ...field }) =>
    occurs ? { ...field, occurs: { max: occurs.max, stride: occurs.stride } } : field,
  );
  const batch = allocate({ ...layout, fields }, 1, { backend: "js" });
  batch.initialize();
  return batch.bytes;
}

/**
 * Samples that have `quick` records in all, or FIGURATIVE_CASES. A long run makes larger samples, which cost less. With
 * the options `share` (from 0) and `of`, several tests divide those records among them. A `portion` of
 * FIGURATIVE_CASES serves where a property has many variants.
 */
export function* samples(quick, options = {}) {
  const { share = 0, of = 1, portion = 1 } = options;
  const total = Math.max(quick, portion * caseCount(0));
  const usual = caseCount(0) > 10_000 ? 200 : 20;
  for (let seed = FIRST_SEED + share, done = 0; done < total / of; seed += of) {
    const sample = randomSample(seed, seed % 7 === 3 ? 1 + (seed % 16) : usual + (seed % 5), options);
    done += sample.count;
    yield sample;
  }
}
