// Finds the definition that a name stands for, in the order in which the compiler prefers them.

import { suggestion } from "../../arguments.js";
import { type Diagnostic, type ErrorCode, FigurativeError, fail, faultsOf } from "../../errors.js";
import { type Definition, hasKeyword, newDefinition } from "./definitions.js";
import {
  type ExternalScope,
  externalSubfields,
  fileFields,
  isExternallyDescribed,
  isExternalSubfield,
} from "./external.js";

/** Each guess looks at every name, so a source full of faults would take quadratic time. */
const MAX_GUESSES = 20;

const INDICATOR = /^\*IN(\d\d|[A-Z][A-Z\d]|1P)$/;

type ByName = Map<string, Definition>;

/** The first definition of a name is the one that counts. */
function addTo(names: ByName, definitions: readonly Definition[]): ByName {
  for (const definition of definitions) {
    const name = definition.name.toUpperCase();
    if (name !== "" && !names.has(name)) names.set(name, definition);
  }
  return names;
}

export function isQualified(structure: Definition): boolean {
  return hasKeyword(structure, "QUALIFIED", "LIKEDS", "LIKEREC");
}

export class Names {
  /** The structure that holds each subfield. */
  readonly owners = new Map<Definition, Definition>();
  private readonly declared: ByName = new Map();
  /** By input and calculation specifications. */
  private readonly implied: ByName = new Map();
  /** Subfields of qualified structures, whose bare names are accepted when nothing else has them. */
  private readonly qualified: ByName = new Map();
  private readonly unqualifiedStructures: readonly Definition[];
  private readonly externals = new Map<Definition, Definition[]>();
  private external?: ByName;
  private fromFiles?: ByName;
  private guesses = 0;
  /** Of the external descriptions that could not be read. */
  private readonly faults: Diagnostic[] = [];

  constructor(
    all: readonly Definition[],
    private readonly scope: ExternalScope,
  ) {
    const ofKind = (...kinds: Definition["kind"][]): Definition[] => all.filter(({ kind }) => kinds.includes(kind));
    this.unqualifiedStructures = ofKind("structure").filter((structure) => !isQualified(structure));
    addTo(this.declared, ofKind("structure", "standalone", "constant"));
    for (const { children } of this.unqualifiedStructures) addTo(this.declared, children);
    addTo(this.declared, ofKind("parameter"));
    addTo(this.implied, ofKind("implied"));
    for (const definition of all) this.adopt(definition);
  }

  private adopt(structure: Definition): void {
    addTo(this.qualified, structure.children);
    for (const child of structure.children) {
      this.owners.set(child, structure);
      this.adopt(child);
    }
  }

  externalSubfieldsOf(structure: Definition): Definition[] {
    if (!isExternallyDescribed(structure)) return [];
    const subfields = this.externals.get(structure) ?? externalSubfields(this.scope, structure);
    this.externals.set(structure, subfields);
    return subfields;
  }

  private tolerating(work: () => void): void {
    try {
      work();
    } catch (error) {
      this.faults.push(...faultsOf(error));
    }
  }

  /** The map is in place before it is filled, since reading a description may look up a name. */
  private externalNames(): ByName {
    if (this.external) return this.external;
    const names: ByName = new Map();
    this.external = names;
    for (const structure of this.unqualifiedStructures)
      this.tolerating(() => addTo(names, this.externalSubfieldsOf(structure)));
    return names;
  }

  private fileNames(): ByName {
    if (this.fromFiles) return this.fromFiles;
    const names: ByName = new Map();
    this.fromFiles = names;
    this.tolerating(() => addTo(names, fileFields(this.scope)));
    return names;
  }

  constant(name: string): Definition | undefined {
    const definition = this.declared.get(name);
    return definition?.kind === "constant" ? definition : undefined;
  }

  /** A field of a file, or of an input or calculation specification. */
  impliedField(name: string): Definition | undefined {
    return this.fileNames().get(name) ?? this.implied.get(name);
  }

  find(name: string): Definition | undefined {
    if (INDICATOR.test(name)) return newDefinition("implied", name, {}, { type: { name: "IND" } });
    const declared = this.declared.get(name);
    // An EXTFLD line has no type. The subfield of its name is among the external ones.
    const isRenaming = declared?.kind === "subfield" && isExternalSubfield(declared);
    if (declared && !isRenaming) return declared;
    return this.externalNames().get(name) ?? this.impliedField(name) ?? declared ?? this.qualified.get(name);
  }

  subfield(structure: Definition, name: string): Definition | undefined {
    const subfields = [...this.externalSubfieldsOf(structure), ...structure.children];
    return subfields.find((subfield) => subfield.name.toUpperCase() === name);
  }

  /** Fails for a name that was not found. A description that could not be read is the likelier cause. */
  refuse(code: ErrorCode, message: string, hint = ""): never {
    const faults = [...this.scope.files.faults, ...this.faults].slice(0, 20);
    if (faults.length === 0) fail(code, message + hint);
    throw new FigurativeError(faults.map((fault) => ({ ...fault, message: `${message}; ${fault.message}` })));
  }

  /** A near name of the kind that is needed. `except` are those that would make a circle. */
  suggest(name: string, wantsConstant: boolean, except: ReadonlySet<Definition>): string {
    if (++this.guesses > MAX_GUESSES) return "";
    const known = [this.declared, this.implied, this.external, this.fromFiles].flatMap((names) => [...(names ?? [])]);
    const fitting = known.filter(([, each]) => (each.kind === "constant") === wantsConstant && !except.has(each));
    return suggestion(
      name,
      fitting.map(([each]) => each),
    );
  }
}
