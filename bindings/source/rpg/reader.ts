// Reads RPG source. Each data structure and each standalone field is a record.

import type { Rules } from "../../dialects/rules.js";
import { type Diagnostic, fail, faultsOf, type Warn } from "../../errors.js";
import { assemble, type Draft } from "../../layout/draft.js";
import { type Layout, MAX_FIELDS } from "../../layout/layout.js";
import { endOf } from "../../layout/placement.js";
import type { Constant } from "../../rules/constants/constant.js";
import type { Line } from "../../syntax/tokens.js";
import type { Reading, SourceRecord } from "../members.js";
import { inIsoFormat, readControl, withAltseq } from "./control.js";
import { type Definition, Definitions } from "./definitions.js";
import { type ActiveLine, Preprocessor } from "./directives.js";
import { FixedForm, isMisplacedDefinition } from "./fixed-form.js";
import { FreeForm } from "./free-form.js";
import { type Keyword, parametersOf, textOf } from "./keywords.js";
import type { Shape } from "./shape.js";
import { Shapes } from "./shapes.js";

const AT_RUN_TIME = ["*SYS", "*JOB", "*USER", "%ADDR", "%PADDR"];

/** Which initial values a subfield takes from where it was defined. */
interface Inherited {
  readonly ownValues: boolean;
  readonly externalDefaults: boolean;
  /** A structure above it has INZ. */
  readonly isInitialized: boolean;
}

function copiesInitialization({ keywords }: Shape): boolean {
  return textOf(keywords.get("INZ")) === "*LIKEDS";
}

class RecordDrafter {
  readonly faults: Diagnostic[] = [];
  readonly warnings: Diagnostic[] = [];
  private fields = 0;

  constructor(private readonly shapes: Shapes) {}

  draft(shape: Shape, base: number, inherited: Inherited): Draft {
    const { name, definition, descriptor, occurs } = shape;
    const { place } = definition;
    if (++this.fields > MAX_FIELDS) fail("LIMIT_EXCEEDED", `the record has more than ${MAX_FIELDS} fields`, place);
    // LIKEDS copies no initialization unless INZ(*LIKEDS) asks for it. A nested one survives a plain INZ above it.
    const hasOwnValues = inherited.ownValues || (inherited.isInitialized && copiesInitialization(shape));
    let source = shape;
    while (source.model && copiesInitialization(source)) source = source.model;
    const inz = hasOwnValues ? source.keywords.get("INZ") : undefined;
    const declared: Draft["declared"] = { name: name || "*N", filler: name ? undefined : true };
    if (inz || definition.kind === "standalone") declared.initialized = true;
    try {
      declared.value = this.valueOf(shape, inz, inherited);
    } catch (error) {
      this.faults.push(...faultsOf(error, { ...place, item: name }));
    }
    const offset = base + shape.offset;
    const below = {
      ownValues: hasOwnValues && !source.model,
      externalDefaults: textOf(inz) === "*EXTDFT",
      isInitialized: inherited.isInitialized || inz !== undefined,
    };
    const children = shape.children.map((child) => this.draft(child, offset, below));
    return { place, descriptor, declared, children, offset, length: descriptor.length, occurs };
  }

  private valueOf(shape: Shape, inz: Keyword | undefined, inherited: Inherited): Constant | undefined {
    const { externalDefault } = shape.definition;
    if (!inz || inz.tokens.length === 0) return inherited.externalDefaults ? externalDefault : undefined;
    const [{ kind, key }] = inz.tokens;
    if (kind === "word" && key === "*EXTDFT") return externalDefault;
    if (shape.descriptor.type === "group")
      fail("INVALID_DECLARATION", "INZ on a data structure takes no value", inz.place);
    if (!AT_RUN_TIME.includes(key))
      return inIsoFormat(this.shapes.expressions.evaluate(parametersOf(inz)[0]), this.shapes.control);
    const message = `INZ(${key}) is known only at run time, so the type's default is used`;
    this.warnings.push({ code: "INVALID_VALUE", message, ...inz.place, item: shape.name });
    return undefined;
  }
}

function buildRecord(definition: Definition, shapes: Shapes, rules: Rules): Layout {
  const drafter = new RecordDrafter(shapes);
  const inherited = { ownValues: true, externalDefaults: false, isInitialized: false };
  const draft = drafter.draft(shapes.shapeOf(definition), 0, inherited);
  const warnings = [...shapes.reading.warnings, ...drafter.warnings];
  return assemble(
    { name: draft.declared.name, length: endOf(draft), drafts: [draft], faults: drafter.faults, warnings },
    rules,
  );
}

function isComment(text: string): boolean {
  return "*/".includes(text[6] ?? " ") || text.slice(6).trimStart().startsWith("//");
}

/** Free form and fixed form can be mixed line by line. */
function readDefinitions(lines: readonly ActiveLine[], warn: Warn): Definitions {
  const definitions = new Definitions(warn);
  const fixed = new FixedForm(definitions);
  const free = new FreeForm(definitions, () => fixed.end());
  const readLine = (line: Line, isFree: boolean): void => {
    const { text } = line;
    if (isFree) free.addLine(line, 0, text.length);
    else if (isComment(text)) return;
    else if (!free.isInStatement && isMisplacedDefinition(text)) fixed.refuseMisplaced(line);
    else if ((text[5] ?? " ") === " ") free.addLine(line, 6, 80);
    else fixed.addLine(line);
  };
  for (const active of lines) {
    if (active.faults) definitions.missing.push(...active.faults);
    else readLine(active.line, active.isFree);
  }
  free.end();
  fixed.end();
  definitions.close();
  return definitions;
}

export function readRpg(lines: readonly Line[], reading: Reading, defines: readonly string[]): SourceRecord[] {
  const preprocessor = new Preprocessor(reading, defines);
  preprocessor.read(lines);
  const { all, controlTokens } = readDefinitions(preprocessor.lines, reading.warn);
  const control = readControl(controlTokens);
  const rules = withAltseq(reading.rules, control, preprocessor.data, reading.warn);
  const shapes = new Shapes(all, control, reading);
  return all
    .filter(({ kind }) => kind === "structure" || kind === "standalone" || kind === "subfield")
    .map((definition) => ({
      name: definition.name || "*N",
      isStandalone: definition.kind === "standalone",
      build: () => buildRecord(definition, shapes, rules),
    }));
}
