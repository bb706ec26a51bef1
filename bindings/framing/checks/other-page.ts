// A layout under another code page, and data that was translated to ASCII although it is not all text.

import type { DialectSettings } from "../../dialects/options.js";
import { rulesOf } from "../../dialects/rules.js";
import { codePage } from "../../encoding/code-page.js";
import { faultsOf } from "../../errors.js";
import { buildSchema, type Schema } from "../../layout/schema.js";
import { addWeight, isBinaryData, noWeight, recordModelOf, type Weight } from "./record-model.js";

export const TRANSFER_DAMAGE =
  "a transfer in text mode damages packed and binary fields, so the file must be sent again in binary mode";

/** With options that move no field. Nothing if the dialect or a field does not take them. */
export function schemaWith({ layout }: Schema, settings: DialectSettings): Schema | undefined {
  try {
    const rules = rulesOf({ ...layout.dialect, ...(settings.codePage && { codePageTable: undefined }), ...settings });
    return buildSchema({ ...layout, dialect: rules.dialect }, rules);
  } catch (error) {
    faultsOf(error);
    return undefined;
  }
}

/** The usual page of the other family. */
export function otherPageOf({ rules }: Schema): string {
  return rules.page.isEbcdic ? "latin1" : "037";
}

export function hasBinaryData({ nodes }: Schema): boolean {
  return nodes.some(({ field }) => isBinaryData(field));
}

/** As the bytes were before they were translated to ASCII. */
export function restored(bytes: Uint8Array): Uint8Array {
  const { bytesByCharacter } = codePage("037");
  const table = Uint8Array.from({ length: 256 }, (_, byte) => bytesByCharacter.get(byte) ?? 0);
  return bytes.map((byte) => table[byte]);
}

/**
 * Whether the packed and binary fields of records in ASCII make sense once their bytes are translated back: more
 * sense than as they are, or as much and with other values.
 */
export function transferVerdict(ascii: Schema, records: readonly Uint8Array[]): "sure" | "possible" | undefined {
  const ebcdic = hasBinaryData(ascii) && schemaWith(ascii, { codePage: "037", signStyle: "ebcdic" });
  if (!ebcdic) return undefined;
  let [isChanged, faults, faultsBefore] = [false, 0, 0];
  const weights: Weight[] = [noWeight(), noWeight()];
  for (const bytes of records) {
    const before = restored(bytes);
    for (const [index, schema] of [ascii, ebcdic].entries()) {
      const weight = recordModelOf(schema).weigh(index === 0 ? bytes : before, "trimmed", {
        field({ field }, at, end, verdict) {
          if (!isBinaryData(field)) return;
          const isFault = Number(verdict === "bad" || verdict === "odd");
          if (index === 0) faults += isFault;
          else faultsBefore += isFault;
          isChanged ||=
            verdict === "good" && before.subarray(at, end).some((byte, place) => byte !== bytes[at + place]);
        },
      });
      addWeight(weights[index], weight);
    }
  }
  if (!isChanged) return undefined;
  if (4 * faultsBefore < faults && weights[1].bits < weights[0].bits) return "sure";
  const isPacked = ascii.nodes.some(({ field }) => field.type === "packed");
  return isPacked && faultsBefore === 0 && weights[1].bits < weights[0].bits + 8 * records.length
    ? "possible"
    : undefined;
}
