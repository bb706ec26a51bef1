// The JS back end of the kernels that store a column.

import type { StoredField } from "../../../columns/write/fields.js";
import {
  isNullValue,
  NOWHERE,
  placeAt,
  type StoredValues,
  type StoreKernel,
  type TextValues,
} from "../../../columns/write/store.js";
import { putRow } from "../../../single/put-edited.js";
import { countWide, putUtf8 } from "../../../single/put-text.js";
import { bytesPut, indicatorPut } from "./bytes.js";
import { datePut } from "./dates.js";
import { floatPut, mantissaPut } from "./floats.js";
import { numberPut, type Put } from "./numbers.js";

function putOf(given: StoredValues, field: StoredField, bytes: Uint8Array): Put {
  // Every kernel takes text, and `hasKernel` has found that this one takes these values.
  const values = given as TextValues;
  switch (field.kind) {
    case "text":
      return (index, at) => putUtf8(values.bytes, values.starts[index], values.ends[index], field, bytes, at);
    case "bytes":
      return bytesPut(values, field, bytes);
    case "number":
      return numberPut(values, field, bytes);
    case "float":
      return floatPut(values, field, bytes);
    case "mantissa":
      return mantissaPut(values, field, bytes);
    case "date":
      return datePut(values, field, bytes);
    case "indicator":
      return indicatorPut(values, field, bytes);
    case "edited": {
      const row = new Uint8Array(field.row.length);
      const putPlainly = putOf(values, field.row, row);
      return (index, at) => putPlainly(index, 0) && putRow(row, field, bytes, at);
    }
  }
}

export const jsStore: StoreKernel = {
  store(values, validity, field, places, leftOver) {
    const put = putOf(values, field, places.bytes);
    for (let index = places.first; index < places.end; index++) {
      const at = placeAt(places, index);
      if (at !== NOWHERE && !isNullValue(values, validity, index) && !put(index, at)) leftOver(index);
    }
  },
  countWide,
};
