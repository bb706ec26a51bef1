// The fields that DDS brings into a program: the subfields of EXTNAME and LIKEREC, and the fields of declared files.

import { suggestion } from "../../arguments.js";
import { FigurativeError, fail } from "../../errors.js";
import type { Cursor } from "../../syntax/tokens.js";
import type { DdsField } from "../dds/fields.js";
import { type DdsFormat, readExternalFormats } from "../dds/formats.js";
import type { Reading } from "../members.js";
import type { Control } from "./control.js";
import { type Definition, hasKeyword, newDefinition } from "./definitions.js";
import type { Expressions } from "./expressions.js";
import type { Files, ProgramFormat } from "./files.js";
import { type Keyword, type Keywords, parametersOf, textOf } from "./keywords.js";
import type { RpgType } from "./types.js";

/** What of the program bears on an external description. */
export interface ExternalScope {
  readonly control: Control;
  readonly reading: Reading;
  readonly files: Files;
  readonly expressions: Expressions;
  keywordsOf(definition: Definition): Keywords;
}

const EXTRACT_TYPES = ["*ALL", "*INPUT", "*OUTPUT", "*KEY", "*NULL"];

export function isExternallyDescribed(structure: Definition): boolean {
  return structure.columns?.isExternal === true || hasKeyword(structure, "EXT", "EXTNAME", "LIKEREC");
}

/** A line that renames or initializes a subfield of the external description, and adds none. */
export function isExternalSubfield(definition: Definition): boolean {
  return definition.columns?.isExternal === true || hasKeyword(definition, "EXTFLD");
}

function externalName(field: DdsField, keywords: Keywords): string {
  return (keywords.has("ALIAS") && field.alias) || field.name;
}

/** Gives a field its name under the ALIAS and PREFIX among these keywords. */
function namer(scope: ExternalScope, keywords: Keywords): (field: DdsField) => string {
  const keyword = keywords.get("PREFIX");
  const [prefix, replaced] = keyword ? parametersOf(keyword) : [];
  const dropped = replaced ? scope.expressions.integer(replaced, "PREFIX") : 0;
  return (field) => (prefix?.peek().text ?? "") + externalName(field, keywords).slice(dropped);
}

function programType({ type }: DdsField, { control }: ExternalScope): RpgType {
  const { name, size = 0, decimals } = type;
  if (name !== "BINDEC" || decimals || !control.hasExternalIntegers) return type;
  if (size <= 4) return { name: "INT", size: 5 };
  return { name: "INT", size: size <= 9 ? 10 : 20 };
}

/** The fields that the extract types after a format's name choose. With *NULL each is an indicator. */
function extract({ name, fields, keys }: DdsFormat, parameters: readonly Cursor[]): DdsField[] {
  const types = parameters.map((parameter) => parameter.expect(...EXTRACT_TYPES));
  const keyField = (key: string): DdsField =>
    fields.find((field) => field.name.toUpperCase() === key) ?? fail("UNKNOWN_NAME", `${name} has no key field ${key}`);
  const chosen = types.includes("*KEY") ? keys.map(keyField) : fields;
  if (chosen.length === 0) fail("INVALID_DECLARATION", `*KEY needs key fields, and ${name} has none`);
  if (!types.includes("*NULL")) return chosen;
  return chosen.map((field) => ({ ...field, type: { name: "IND" }, value: undefined }));
}

function subfieldOf(scope: ExternalScope, field: DdsField, name: string, structureKeywords: Keywords): Definition {
  const own = programType(field, scope);
  const takesDefaultCcsid = own.name === "CHAR" && textOf(structureKeywords.get("CCSID")) === "*NOEXACT";
  const type = takesDefaultCcsid ? { ...own, ccsid: scope.control.ccsid } : own;
  return newDefinition("subfield", name, field.place, { type, externalDefault: field.value });
}

function programFormat(scope: ExternalScope, parameter: Cursor): ProgramFormat {
  const wanted = parameter.isDone ? parameter.expected("a record format") : parameter.next().key;
  const { formats, faults } = scope.files;
  const found = formats.find(({ name }) => name === wanted);
  if (found?.isDeviceFormat) fail("INVALID_DECLARATION", "LIKEREC of a display or printer file is not supported");
  if (found) return found;
  if (faults.length > 0) throw new FigurativeError(faults);
  const hint = suggestion(
    wanted,
    formats.map(({ name }) => name),
  );
  return fail("UNKNOWN_NAME", `${wanted} is not a record format of a declared file${hint}`);
}

function likeRecSubfields(scope: ExternalScope, likeRec: Keyword, keywords: Keywords): Definition[] {
  const [name, ...extractTypes] = parametersOf(likeRec);
  const { format, keywords: fileKeywords } = programFormat(scope, name);
  const nameOf = namer(scope, fileKeywords);
  // A prefix such as 'DS.' puts the file's fields in a structure, and is no part of their names.
  return extract(format, extractTypes).map((field) =>
    subfieldOf(scope, field, nameOf(field).replace(/^.*\./, ""), keywords),
  );
}

function extNameFields(scope: ExternalScope, structure: Definition, keywords: Keywords): DdsField[] {
  const keyword = keywords.get("EXTNAME");
  const [file, ...rest] = keyword ? parametersOf(keyword) : [];
  // Only free form takes a named constant here; in fixed form a word is the name itself.
  const nameOf = (parameter: Cursor): string =>
    structure.columns ? parameter.peek().text : scope.expressions.name(parameter);
  const fileName = file ? nameOf(file) : structure.name;
  const formats = readExternalFormats(fileName, structure.place, scope.reading);
  if (rest.length === 0 || rest[0].key().startsWith("*")) return extract(formats[0], rest);
  const wanted = nameOf(rest[0]).toUpperCase();
  const format = formats.length === 1 ? formats[0] : formats.find(({ name }) => name.toUpperCase() === wanted);
  return extract(format ?? fail("UNKNOWN_NAME", `${fileName} has no record format ${wanted}`), rest.slice(1));
}

function extNameSubfields(scope: ExternalScope, structure: Definition, keywords: Keywords): Definition[] {
  const nameOf = namer(scope, keywords);
  const lines = new Set(structure.children.filter(isExternalSubfield));
  const subfields = extNameFields(scope, structure, keywords).map((field) => {
    const subfield = subfieldOf(scope, field, nameOf(field), keywords);
    const line = [...lines].find((each) => {
      const stated = textOf(scope.keywordsOf(each).get("EXTFLD"));
      if (stated) return stated === externalName(field, keywords).toUpperCase();
      return each.name.toUpperCase() === subfield.name.toUpperCase();
    });
    if (!line) return subfield;
    lines.delete(line);
    return { ...subfield, name: line.name, place: line.place, tokens: line.tokens };
  });
  const [stray] = lines;
  if (stray) fail("UNKNOWN_NAME", "the external description has no such field", { ...stray.place, item: stray.name });
  return subfields;
}

/** The subfields that come before a structure's own. */
export function externalSubfields(scope: ExternalScope, structure: Definition): Definition[] {
  const keywords = scope.keywordsOf(structure);
  const likeRec = keywords.get("LIKEREC");
  return likeRec ? likeRecSubfields(scope, likeRec, keywords) : extNameSubfields(scope, structure, keywords);
}

/** The fields that the declared files make names in the program. */
export function fileFields(scope: ExternalScope): Definition[] {
  const formats = scope.files.formats.filter(({ bringsFields }) => bringsFields);
  return formats.flatMap(({ format, keywords }) => {
    const nameOf = namer(scope, keywords);
    return format.fields.map((field) =>
      newDefinition("implied", nameOf(field), field.place, { type: programType(field, scope) }),
    );
  });
}
