// Works out the type and size of each RPG definition. Definitions may refer to later ones, so it is done on demand.

import { FigurativeError, fail, withDetails } from "../../errors.js";
import { checkRecordLength } from "../../layout/draft.js";
import { extentOf } from "../../layout/layout.js";
import { alignUp } from "../../layout/placement.js";
import { Cursor } from "../../syntax/tokens.js";
import type { Reading } from "../members.js";
import { columnNumber } from "./columns.js";
import { type Control, withControlDefaults } from "./control.js";
import { type Definition, hasKeyword } from "./definitions.js";
import { type ExpressionScope, Expressions } from "./expressions.js";
import { Files } from "./files.js";
import { fixedFormType } from "./fixed-types.js";
import { type Keyword, type Keywords, parametersOf, readKeywords, textOf } from "./keywords.js";
import { isQualified, Names } from "./names.js";
import { type PlacingScope, placeSubfields } from "./positions.js";
import type { Shape } from "./shape.js";
import { SPECIAL_WORDS, specialSubfield } from "./special-subfields.js";
import { refuseSqlType } from "./sql-types.js";
import {
  asProgramField,
  descriptorOfRpgType,
  freeFormType,
  type RpgType,
  TYPE_KEYWORDS,
  withModifiers,
} from "./types.js";

const MAX_DEPTH = 100;
const POINTER_ALIGNMENT = 16;
const OTHER_KEYWORDS =
  "INZ POS OVERLAY SAMEPOS DIM OCCURS LIKE LIKEDS LIKEREC LEN ALIGN VARYING PACKEVEN PROCPTR CCSID DATFMT TIMFMT " +
  "EXT EXTNAME EXTFLD PREFIX ALIAS ALTSEQ QUALIFIED TEMPLATE BASED STATIC EXPORT IMPORT DTAARA NOOPT NULLIND PSDS " +
  "ASCEND DESCEND CTDATA PERRCD ALT EXTFMT FROMFILE TOFILE CLASS CONST";
const PARAMETER_KEYWORDS =
  /* @__PURE__ */ "VALUE OPTIONS EXTPGM EXTPROC OPDESC RTNPARM REQPROTO OVERLOAD LIKEFILE".split(" ");

type Body = Pick<Shape, "type" | "descriptor" | "children" | "alignment" | "model">;

export class Shapes implements ExpressionScope, PlacingScope {
  readonly expressions: Expressions;
  readonly files: Files;
  readonly names: Names;
  private readonly allowed = [...TYPE_KEYWORDS, ...OTHER_KEYWORDS.split(" "), ...SPECIAL_WORDS];
  private readonly known = new Map<Definition, Shape>();
  private readonly pending = new Set<Definition>();
  private readonly parsed = new Map<Definition, Keywords>();

  constructor(
    definitions: readonly Definition[],
    readonly control: Control,
    readonly reading: Reading,
  ) {
    this.expressions = new Expressions(this, reading.rules.page);
    this.files = new Files(definitions, reading, this.expressions.name);
    this.names = new Names(definitions, this);
  }

  keywordsOf(definition: Definition): Keywords {
    const known = this.parsed.get(definition);
    if (known) return known;
    if (definition.faults.length > 0) throw new FigurativeError(definition.faults);
    if (hasKeyword(definition, "SQLTYPE")) refuseSqlType(definition);
    const allowed = definition.kind === "parameter" ? [...this.allowed, ...PARAMETER_KEYWORDS] : this.allowed;
    const keywords = readKeywords(new Cursor(definition.tokens), allowed);
    this.parsed.set(definition, keywords);
    return keywords;
  }

  /** Runs `work` for a definition, which its faults then name, unless that would go round in a circle. */
  guarded<Result>(definition: Definition, work: () => Result): Result {
    return withDetails({ ...definition.place, item: definition.name || undefined }, () => {
      if (this.pending.has(definition)) fail("INVALID_DECLARATION", "it is defined in terms of itself");
      if (this.pending.size >= MAX_DEPTH)
        fail("LIMIT_EXCEEDED", `definitions refer to each other more than ${MAX_DEPTH} deep`);
      this.pending.add(definition);
      try {
        return work();
      } finally {
        this.pending.delete(definition);
      }
    });
  }

  constant(name: string): Definition | undefined {
    return this.names.constant(name);
  }

  suggest(name: string, wantsConstant: boolean): string {
    return this.names.suggest(name, wantsConstant, this.pending);
  }

  shapeOf(definition: Definition): Shape {
    const shape = this.known.get(definition) ?? this.guarded(definition, () => this.build(definition));
    this.known.set(definition, shape);
    return shape;
  }

  named(parameter: Cursor): Shape {
    return this.atPath(parameter.isDone ? parameter.expected("a name") : parameter.next().key);
  }

  /** The shape that a name, or a path such as `order.line.price`, stands for. */
  private atPath(path: string): Shape {
    const { names } = this;
    if (names.constant(path)) fail("INVALID_DECLARATION", `${path} is a constant, not a field`);
    const [first, ...rest] = path.split(".");
    let definition =
      names.find(first) ?? names.refuse("UNKNOWN_NAME", `${path} is not defined`, this.suggest(first, false));
    // Going down by definitions lets a subfield be like another of the structure that is being laid out.
    while (rest.length > 0) {
      const child = names.subfield(definition, rest[0]);
      if (!child) break;
      definition = child;
      rest.shift();
    }
    const owner = names.owners.get(definition);
    let shape = this.shapeOf(definition);
    // An untyped subfield gets its size only when its structure is laid out.
    if (owner && !this.pending.has(owner) && shape.descriptor.length === 0) this.shapeOf(owner);
    for (const name of rest) {
      const child = shape.children.find((each) => each.name.toUpperCase() === name);
      shape = child ?? fail("UNKNOWN_NAME", `${path} is not defined: ${shape.name} has no subfield ${name}`);
    }
    return shape;
  }

  private dimension(keywords: Keywords): number | undefined {
    const keyword = keywords.get("DIM") ?? keywords.get("OCCURS");
    if (textOf(keyword) === "*CTDATA")
      fail("INVALID_DECLARATION", "DIM(*CTDATA) is not read; give the number of elements");
    // DIM(*AUTO : n) and DIM(*VAR : n) have room for n.
    const max = keyword && this.expressions.integer(parametersOf(keyword).at(-1) as Cursor, keyword.name);
    return max === undefined || max > 0 ? max : fail("INVALID_DECLARATION", "an array needs at least one element");
  }

  private build(definition: Definition): Shape {
    const keywords = this.keywordsOf(definition);
    const base = { name: definition.name, definition, keywords, offset: 0 };
    // An external subfield is stored as the file has it.
    if (definition.type && definition.kind === "subfield") return { ...base, ...this.bodyOfType(definition.type) };
    const max = this.dimension(keywords);
    const shape: Shape = { ...base, ...this.bodyOf(definition, keywords, max) };
    const { type, length } = shape.descriptor;
    if (max) shape.occurs = { max, stride: type === "group" ? alignUp(length, shape.alignment) : length };
    checkRecordLength(extentOf({ length, occurs: shape.occurs }), definition.place);
    return shape;
  }

  private bodyOf(definition: Definition, keywords: Keywords, max: number | undefined): Body {
    const likeDs = keywords.get("LIKEDS");
    if (likeDs) {
      const model = this.named(parametersOf(likeDs)[0]);
      const { descriptor, children, alignment } = model;
      if (descriptor.type !== "group")
        fail("INVALID_DECLARATION", `LIKEDS needs a data structure, and ${model.name} is none`);
      return { descriptor, children, alignment, model };
    }
    if (definition.kind !== "structure" && !keywords.has("LIKEREC")) return this.elementary(definition, keywords, max);
    const { children, length, alignment } = placeSubfields(this, definition, keywords);
    return { descriptor: { type: "group", length }, children, alignment };
  }

  private bodyOfType(type: RpgType): Body {
    const descriptor = descriptorOfRpgType(type, this.reading.rules);
    return { type, descriptor, children: [], alignment: type.name === "POINTER" ? POINTER_ALIGNMENT : 1 };
  }

  /** The type of a shape, made longer or shorter. A structure counts as characters. */
  private typeLike({ type, descriptor }: Shape, change: number): RpgType {
    const model = type ?? { name: "CHAR", size: descriptor.length };
    return model.size === undefined ? model : { ...model, size: model.size + change };
  }

  private likeType(like: Keyword, columns: Definition["columns"]): RpgType {
    const [name, adjustment] = parametersOf(like);
    const model = this.named(name);
    const lengthEntry = Number(columns?.to.replaceAll(" ", "") ?? 0);
    const change = adjustment ? this.expressions.integer(adjustment, "LIKE") : lengthEntry;
    if (!Number.isInteger(change)) fail("SYNTAX", "with LIKE the length entry is blank, +n or -n");
    return this.typeLike(model, change);
  }

  /** As its file or its specification has it, before the program makes a number of it packed. */
  private impliedType({ type, like }: Definition): RpgType | undefined {
    if (!like) return type;
    const model = this.atPath(like.name);
    const renamedType = model.definition.kind === "implied" ? model.definition.type : undefined;
    return this.typeLike({ ...model, type: renamedType ?? model.type }, like.change);
  }

  /** A subfield with no type has that of the file's field of its name, unless its structure is qualified. */
  private bareSubfieldType(definition: Definition): RpgType | undefined {
    const owner = this.names.owners.get(definition);
    if (!owner || isQualified(owner) || this.names.owners.has(owner)) return undefined;
    const field = this.names.impliedField(definition.name.toUpperCase());
    return field && this.impliedType(field);
  }

  /** `bytes` is one element's share of the from and to positions, if they are given. */
  private statedType(definition: Definition, keywords: Keywords, bytes: number | undefined): RpgType | undefined {
    const { columns, kind } = definition;
    if (kind === "implied") return asProgramField(this.impliedType(definition) as RpgType);
    const like = keywords.get("LIKE");
    if (like) return this.likeType(like, columns);
    const own = columns
      ? fixedFormType(columns, keywords, kind === "subfield", bytes)
      : freeFormType(keywords, this.expressions.integer);
    return own ?? this.bareSubfieldType(definition);
  }

  private elementary(definition: Definition, keywords: Keywords, max = 1): Body {
    const special = specialSubfield(definition, keywords, this.names.owners.get(definition), this.files);
    const bytes = special ? undefined : bytesOfPositions(definition, max);
    const stated = special?.type ?? this.statedType(definition, keywords, bytes);
    if (!stated) {
      if (definition.kind !== "subfield") fail("INVALID_DECLARATION", "the field has no type");
      // Its structure sizes an untyped subfield by those that overlay it.
      return { descriptor: { type: "alphanumeric", length: 0 }, children: [], alignment: 1 };
    }
    const type = withModifiers(stated, keywords, this.expressions.integer);
    const body = this.bodyOfType(withControlDefaults(type, this.control));
    if (bytes === undefined || bytes === body.descriptor.length) return body;
    const { from, to } = definition.columns ?? {};
    const what = max > 1 ? `${max} elements` : "a field";
    return fail("INVALID_DECLARATION", `positions ${from} to ${to} do not fit ${what} of this type`);
  }
}

function bytesOfPositions({ columns }: Definition, elements: number): number | undefined {
  const from = columnNumber(columns?.from ?? "", "a position");
  if (from === undefined) return undefined;
  const to = columnNumber(columns?.to ?? "", "a position") ?? 0;
  return (to - from + 1) / elements;
}
