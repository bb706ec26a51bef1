// Where each subfield of an RPG data structure goes: in sequence, at a position, or over another subfield.

import { suggestion } from "../../arguments.js";
import { type Diagnostic, FigurativeError, fail, faultsOf, withDetails } from "../../errors.js";
import { extentOf } from "../../layout/layout.js";
import { alignUp, endOf } from "../../layout/placement.js";
import type { Cursor } from "../../syntax/tokens.js";
import { columnNumber } from "./columns.js";
import type { Definition } from "./definitions.js";
import { type ExternalScope, isExternalSubfield } from "./external.js";
import { type Keyword, type Keywords, parametersOf, textOf } from "./keywords.js";
import type { Names } from "./names.js";
import type { Shape } from "./shape.js";
import { isStatusStructure, STATUS_STRUCTURE_LENGTH, specialSubfield } from "./special-subfields.js";

const MAX_FAULTS = 20;
const MAX_OVERLAY_DEPTH = 64;

export interface PlacingScope extends ExternalScope {
  readonly names: Names;
  shapeOf(definition: Definition): Shape;
}

interface Slot {
  readonly shape: Shape;
  /** The subfield that it overlays. */
  readonly base?: Slot;
  /** The subfield that its SAMEPOS names. */
  readonly sameAs?: Slot;
  /** From the start of `base`, or of the structure. Missing for a subfield that simply comes next. */
  start?: number;
  readonly overlays: Slot[];
}

function extent({ descriptor, occurs }: Shape): number {
  return extentOf({ length: descriptor.length, occurs });
}

/** Gives OVERLAY(*NEXT) its position, and an untyped subfield the size of those that overlay it. */
function sizeOverlaid({ shape, overlays }: Slot, scope: PlacingScope): void {
  let end = 0;
  for (const overlay of overlays) {
    sizeOverlaid(overlay, scope);
    overlay.start ??= end;
    end = Math.max(end, overlay.start + extent(overlay.shape));
  }
  const details = { ...shape.definition.place, item: shape.name };
  if (shape.descriptor.length === 0) {
    if (end === 0)
      withDetails(details, () =>
        scope.names.refuse(
          "INVALID_DECLARATION",
          "the subfield has no type, is no field of a declared file, and nothing overlays it",
        ),
      );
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

function fromOne(position: number): number {
  return position >= 1 ? position - 1 : fail("INVALID_DECLARATION", "positions count from 1");
}

function overlayStart(scope: PlacingScope, position: Cursor | undefined): number | undefined {
  if (!position) return 0;
  return position.at("*NEXT") ? undefined : fromOne(scope.expressions.integer(position, "OVERLAY"));
}

/** The subfield that OVERLAY or SAMEPOS names, or nothing if it names the structure. */
function overlaidSlot(keyword: Keyword, structure: Definition, earlier: ReadonlyMap<string, Slot>): Slot | undefined {
  const key = parametersOf(keyword)[0].key().split(".").at(-1) as string;
  const base = earlier.get(key);
  if (base || key === structure.name.toUpperCase()) return base;
  const message = `${keyword.name} needs an earlier subfield, and ${key} is none${suggestion(key, earlier.keys())}`;
  return fail("UNKNOWN_NAME", message, keyword.place);
}

function statedPosition(scope: PlacingScope, { keywords, definition }: Shape): number | undefined {
  const special = specialSubfield(definition, keywords, scope.names.owners.get(definition), scope.files);
  if (special) return special.position;
  const keyword = keywords.get("POS");
  if (keyword) return scope.expressions.integer(parametersOf(keyword)[0], "POS");
  return columnNumber(definition.columns?.from ?? "", "a position");
}

function slotOf(scope: PlacingScope, shape: Shape, structure: Definition, earlier: ReadonlyMap<string, Slot>): Slot {
  const overlay = shape.keywords.get("OVERLAY");
  if (overlay) {
    const base = overlaidSlot(overlay, structure, earlier);
    return { shape, base, start: overlayStart(scope, parametersOf(overlay)[1]), overlays: [] };
  }
  const samePos = shape.keywords.get("SAMEPOS");
  if (samePos) return { shape, start: 0, sameAs: overlaidSlot(samePos, structure, earlier), overlays: [] };
  const position = statedPosition(scope, shape);
  return { shape, start: position === undefined ? undefined : fromOne(position), overlays: [] };
}

function depthOf(slot: Slot | undefined): number {
  return slot ? 1 + depthOf(slot.base) : 0;
}

function collectSlots(scope: PlacingScope, structure: Definition): Slot[] {
  const external = scope.names.externalSubfieldsOf(structure);
  const own =
    external.length > 0 ? structure.children.filter((child) => !isExternalSubfield(child)) : structure.children;
  const slots: Slot[] = [];
  const named = new Map<string, Slot>();
  const faults: Diagnostic[] = [];
  for (const child of [...external, ...own]) {
    try {
      if (!child.type && isExternalSubfield(child))
        fail("UNKNOWN_NAME", "the data structure has no external description");
      const slot = slotOf(scope, scope.shapeOf(child), structure, named);
      if (depthOf(slot) > MAX_OVERLAY_DEPTH)
        fail("LIMIT_EXCEEDED", `overlays are nested more than ${MAX_OVERLAY_DEPTH} deep`);
      slot.base?.overlays.push(slot);
      slots.push(slot);
      named.set(child.name.toUpperCase(), slot);
    } catch (error) {
      faults.push(...faultsOf(error, { ...child.place, item: child.name || undefined }));
      if (faults.length >= MAX_FAULTS) break;
    }
  }
  if (faults.length > 0) throw new FigurativeError(faults.slice(0, MAX_FAULTS));
  return slots;
}

function boundaryOf({ type, descriptor, alignment }: Shape, isAligned: boolean): number {
  return isAligned && type && ["INT", "UNS", "FLOAT"].includes(type.name) ? descriptor.length : alignment;
}

/** The length of a structure with neither subfields nor a length: a status structure's, or that of a field of its name. */
function impliedLength(scope: PlacingScope, structure: Definition): number {
  if (isStatusStructure(structure)) return STATUS_STRUCTURE_LENGTH;
  const field = scope.names.impliedField(structure.name.toUpperCase());
  if (field) return scope.shapeOf(field).descriptor.length;
  return fail("INVALID_DECLARATION", "the data structure has no subfields and no length");
}

function lengthOf(
  scope: PlacingScope,
  structure: Definition,
  keywords: Keywords,
  end: number,
  alignment: number,
): number {
  const keyword = keywords.get("LEN");
  const stated = keyword
    ? scope.expressions.integer(parametersOf(keyword)[0], "LEN")
    : columnNumber(structure.columns?.to ?? "", "a length");
  if (stated !== undefined && stated < end)
    fail("INVALID_DECLARATION", `its subfields take ${end} bytes, more than its length of ${stated}`);
  const padded = textOf(keywords.get("ALIGN")) === "*FULL" ? alignUp(end, alignment) : end;
  return (stated ?? padded) || impliedLength(scope, structure);
}

export function placeSubfields(
  scope: PlacingScope,
  structure: Definition,
  keywords: Keywords,
): { children: Shape[]; length: number; alignment: number } {
  const slots = collectSlots(scope, structure);
  // A subfield with no position starts after the highest end so far, not after the one before it.
  let end = 0;
  let alignment = 1;
  for (const slot of slots.filter(({ base }) => !base)) {
    const { shape } = slot;
    sizeOverlaid(slot, scope);
    const boundary = boundaryOf(shape, keywords.has("ALIGN"));
    shape.offset = slot.sameAs?.shape.offset ?? slot.start ?? alignUp(end, boundary);
    placeOverlays(slot);
    end = Math.max(end, endOf({ ...shape, length: shape.descriptor.length }));
    alignment = Math.max(alignment, boundary);
  }
  const length = lengthOf(scope, structure, keywords, end, alignment);
  return { children: slots.map(({ shape }) => shape), length, alignment };
}
