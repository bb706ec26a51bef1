// The tests that a leaf's bytes must pass, besides being a valid value, for `encode` to be sure to give them back.

import type { ReadSettings } from "../../columns/leaf-column.js";
import type { LeafPlan } from "../../columns/plan.js";
import { type CodePage, NO_CHARACTER } from "../../encoding/code-page.js";
import { type DoubleByteCharset, hasDoubleBytes } from "../../encoding/mixed-page.js";
import { declaredOf } from "../../items/held.js";
import type { Storage } from "../../items/storage.js";
import type { FormsTest, RegularityTest } from "../../kernel/irregular.js";
import { padOf } from "../../rules/store/text.js";
import {
  dateForms,
  editedForms,
  editedTextForms,
  type Forms,
  floatForms,
  formsTest,
  integerForms,
  justifiedForms,
} from "./forms.js";

/** The bytes whose character is written as another byte. */
function bytesReadOnly({ characters, bytesByCharacter }: CodePage): number[] {
  return [...Array(256).keys()].filter(
    (byte) => characters[byte] !== NO_CHARACTER && bytesByCharacter.get(characters.charCodeAt(byte)) !== byte,
  );
}

/** The codes that are written for their characters. The mark of a pair might join the character before it. */
function regularCodes(charset: DoubleByteCharset, singles?: ReadonlyMap<number, number>): Uint8Array {
  const bitmap = new Uint8Array(0x10000 / 8);
  const marks = new Set<string>();
  const codes = charset.codes();
  for (const character of codes.keys()) if (character.length > 1) marks.add([...character][1]);
  codes.forEach((code, character) => {
    const index = (code >> 8) | ((code & 0xff) << 8);
    const hasSingle = character.length === 1 && singles?.has(character.charCodeAt(0));
    if (!hasSingle && !marks.has(character)) bitmap[index >> 3] |= 1 << (index & 7);
  });
  return bitmap;
}

/** For the leaves of one layout. Like fields share their tables. */
export class RegularityTests {
  private readonly codes = new Map<object, Uint8Array>();
  private readonly forms = new Map<string, FormsTest | undefined>();

  constructor(private readonly settings: ReadSettings) {}

  /** Nothing for a leaf of which no value is sure to come back. */
  of({ storage, offset, valueKind, sizedBy }: LeafPlan): RegularityTest[] | undefined {
    const { descriptor, float, datePlan, as } = storage;
    const declared = declaredOf(storage);
    const integer = storage.integer ?? (datePlan?.number && declared.integer);
    const byForms = (make: () => Forms): RegularityTest[] => this.formsAt(storage, offset, make);
    if (sizedBy || descriptor.characters) return undefined;
    if (integer) return byForms(() => integerForms(integer, declared));
    if (float) return byForms(() => floatForms(float, !this.settings.asText));
    if (datePlan) return byForms(() => dateForms(datePlan));
    if (descriptor.type === "numeric-edited") return byForms(() => editedForms(storage));
    if (valueKind === "boolean" || descriptor.type === "pointer") return [];
    if (as === "bytes") return this.paddingTests(storage, offset, false);
    return valueKind === "text" ? this.textTests(storage, offset) : undefined;
  }

  private formsAt({ descriptor, as }: Storage, offset: number, make: () => Forms, purpose = ""): RegularityTest[] {
    const key = `${purpose} ${as} ${JSON.stringify(descriptor)}`;
    const test = as || !this.forms.has(key) ? formsTest(make()) : this.forms.get(key);
    this.forms.set(key, test);
    return test ? [{ ...test, probes: test.probes.map((probe) => ({ ...probe, offset: offset + probe.offset })) }] : [];
  }

  private paddingTests(storage: Storage, offset: number, trims: boolean): RegularityTest[] {
    const { prefix, size, littleEndianPrefix = false } = storage;
    const pad = padOf(storage);
    return prefix ? [{ kind: "padding", offset, size, prefix, littleEndian: littleEndianPrefix, pad, trims }] : [];
  }

  private textTests(storage: Storage, start: number): RegularityTest[] {
    const { descriptor, prefix, size, page, charset, textClass, picture } = storage;
    const { trims } = this.settings;
    const span = { offset: start + prefix, size };
    const tests = this.paddingTests(storage, start, trims);
    const oddBytes = [...(trims ? [0] : []), ...(textClass === "alphanumeric" ? bytesReadOnly(page) : [])];
    for (const byte of oddBytes) tests.push({ kind: "byte", ...span, byte, unit: charset.unit });
    if (picture) tests.push(...this.formsAt(storage, start, () => editedTextForms(storage)));
    if (descriptor.justified && trims)
      tests.push(...this.formsAt(storage, span.offset, () => justifiedForms(size, padOf(storage)), "justified"));
    const isMixed = textClass === "alphanumeric";
    if (hasDoubleBytes(page.doubleByte) && (isMixed || textClass === "dbcs")) {
      const codes =
        this.codes.get(charset) ?? regularCodes(page.doubleByte, isMixed ? page.bytesByCharacter : undefined);
      this.codes.set(charset, codes);
      tests.push({ kind: "codes", ...span, codes, isMixed });
    }
    return tests;
  }
}
