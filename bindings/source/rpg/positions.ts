// Where each subfield of an RPG data structure goes: in sequence, at a position, or over another subfield.

import { suggestion } from "../../arguments.js";
import { type Diagnostic, FigurativeError, fail, faultsOf } from "../../errors.js";
import { extentOf } from "../../layout/layout.js";
import { alignUp, endOf } from "../../layout/placement.js";
import type { Definition } from "./definitions.js";
import { isExternalSubfield } from "./external.js";
import { columnNumber, statusSubfield } from "./fixed-types.js";
import { type Keywords, parametersOf, textOf } from "./keywords.js";
import type { Shape, Shapes } from "./shapes.js";

interface Slot {
  readonly shape: Shape;
  /** The subfield that it overlays. */
  readonly base?: Slot;
  /** From the start of `base`, or of the structure. Missing for a subfield that simply comes next. */
  start?: number;
  readonly overlays: Slot[];
}

function extent({ descriptor, occurs }: Shape): number {
  return extentOf({ length: descriptor.length, occurs });
}

/** Gives OVERLAY(*NEXT) its position, and an untyped subfield the size of those that overlay it. */
function sizeOverlaid({ shape, overlays }: Slot): void {
  let end = 0;
  for (const overlay of overlays) {
    sizeOverlaid(overlay);
    overlay.start ??= end;
    end = Math.max(end, overlay.start + extent(overlay.shape));
  }
  const details = { ...shape.definition.place, item: shape.name };
  if (shape.descriptor.length === 0) {
    if (end === 0) fail("INVALID_DECLARATION", "the subfield has no type, and nothing overlays it", details);
    shape.descriptor = { ...shape.descriptor, length: end };
    if (shape.occurs) shape.occurs.stride = end;
  } else if (end > shape.descriptor.length)
    fail("INVALID_DECLARATION", "the subfields that overlay it do not fit inside it", details);
}

/** A subfield over an array is an array too, with the same stride. */
function placeOverlays({ shape, overlays }: Slot): void {
  for (const overlay of overlays) {
    if (shape.occurs && overlay.shape.occurs) {
      fail("INVALID_DECLARATION", "a subfield that overlays an array cannot have DIM", {
        ...overlay.shape.definition.place,
        item: overlay.shape.name,
      });
    }
    overlay.shape.offset = shape.offset + (overlay.start as number);
    overlay.shape.occurs ??= shape.occurs;
    placeOverlays(overlay);
  }
}

function slotOf(shapes: Shapes, shape: Shape, structure: Definition, earlier: ReadonlyMap<string, Slot>): Slot {
  const { keywords, definition } = shape;
  const fromOne = (position: number): number =>
    position >= 1 ? position - 1 : fail("INVALID_DECLARATION", "positions count from 1");
  const overlay = keywords.get("OVERLAY") ?? keywords.get("SAMEPOS");
  if (overlay) {
    const [name, position] = parametersOf(overlay);
    const key = name.key().split(".").at(-1) as string;
    const base = earlier.get(key);
    if (!base && key !== structure.name.toUpperCase()) {
      fail(
        "UNKNOWN_NAME",
        `${overlay.name} needs an earlier subfield, and ${key} is none${suggestion(key, earlier.keys())}`,
        overlay.place,
      );
    }
    if (overlay.name === "SAMEPOS") return { shape, overlays: [] };
    return {
      shape,
      base,
      start: !position ? 0 : position.at("*NEXT") ? undefined : fromOne(shapes.integer(position, "OVERLAY")),
      overlays: [],
    };
  }
  const status = statusSubfield(definition, keywords);
  if (status && !structure.columns?.isStatus && !shapes.keywordsOf(structure).has("PSDS")) {
    fail("INVALID_DECLARATION", "such a word is read in a program status structure only; give the positions");
  }
  const keyword = keywords.get("POS");
  const position =
    status?.position ??
    (keyword
      ? shapes.integer(parametersOf(keyword)[0], "POS")
      : columnNumber(definition.columns?.from ?? "", "a position"));
  return { shape, start: position === undefined ? position : fromOne(position), overlays: [] };
}

function depthOf(slot: Slot | undefined): number {
  return slot ? 1 + depthOf(slot.base) : 0;
}

function collectSlots(shapes: Shapes, structure: Definition, external: Shape[], named: Map<string, Slot>): Slot[] {
  const slots: Slot[] = external.map((shape) => ({ shape, overlays: [] }));
  for (const slot of slots) named.set(slot.shape.name.toUpperCase(), slot);
  const faults: Diagnostic[] = [];
  for (const child of structure.children) {
    try {
      if (isExternalSubfield(child, shapes.keywordsOf(child))) {
        if (!external.some(({ definition }) => definition === child))
          fail("UNKNOWN_NAME", "the external description has no such field");
        continue;
      }
      const slot = slotOf(shapes, shapes.shapeOf(child), structure, named);
      if (depthOf(slot) > 64) fail("LIMIT_EXCEEDED", "overlays are nested more than 64 deep");
      slot.base?.overlays.push(slot);
      slots.push(slot);
      named.set(child.name.toUpperCase(), slot);
    } catch (error) {
      if (faults.push(...faultsOf(error, { ...child.place, item: child.name || undefined })) >= 20) break;
    }
  }
  if (faults.length > 0) throw new FigurativeError(faults.slice(0, 20));
  return slots;
}

export function placeSubfields(
  shapes: Shapes,
  structure: Definition,
  keywords: Keywords,
  external: Shape[],
): { children: Shape[]; length: number; alignment: number } {
  const named = new Map<string, Slot>();
  const slots = collectSlots(shapes, structure, external, named);
  const align = keywords.get("ALIGN");
  // A subfield with no position starts after the highest end so far, not after the one before it.
  let end = 0;
  let alignment = 1;
  for (const slot of slots.filter(({ base }) => !base)) {
    const { shape } = slot;
    sizeOverlaid(slot);
    const boundary =
      align && ["INT", "UNS", "FLOAT"].includes(shape.type?.name ?? "") ? shape.descriptor.length : shape.alignment;
    const same = textOf(shape.keywords.get("SAMEPOS"))?.split(".").at(-1);
    shape.offset = same ? (named.get(same)?.shape.offset ?? 0) : (slot.start ?? alignUp(end, boundary));
    placeOverlays(slot);
    end = Math.max(end, endOf({ ...shape, length: shape.descriptor.length }));
    alignment = Math.max(alignment, boundary);
  }
  const keyword = keywords.get("LEN");
  const stated = keyword
    ? shapes.integer(parametersOf(keyword)[0], "LEN")
    : columnNumber(structure.columns?.to ?? "", "a length");
  if (stated !== undefined && stated < end)
    fail("INVALID_DECLARATION", `its subfields take ${end} bytes, more than its length of ${stated}`);
  const length = stated ?? (textOf(align) === "*FULL" ? alignUp(end, alignment) : end);
  if (length === 0) fail("INVALID_DECLARATION", "the data structure has no subfields and no length");
  return { children: slots.map(({ shape }) => shape), length, alignment };
}
