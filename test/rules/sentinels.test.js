// What SPACES, LOW-VALUES and HIGH-VALUES are in an item.

import { expect, test } from "vitest";
import { rulesOf } from "../../bindings/dialects/rules.ts";
import { dialect, item } from "../../bindings/index.ts";
import { storageOf } from "../../bindings/items/storage.ts";
import { nullImage, SENTINELS, sentinelFlags, sentinelPatterns } from "../../bindings/rules/sentinels.ts";
import { constantOf } from "../../bindings/syntax/constants.ts";
import { fromHex, hex, ibm, rpg } from "../support/helpers.js";

const storageFor = (clauses, rules) => storageOf(item(clauses, rules).descriptor, rulesOf(rules));
const microfocus = dialect("microfocus");
const ebcdicOrder = dialect("microfocus", { collate: "ebcdic" });

test.each([
  ["PIC XX", ibm, "4040", "SPACES"],
  ["PIC XX", ibm, "FFFF", "HIGH-VALUES"],
  ["PIC XX", ibm, "FF00", ""],
  ["PIC XX", ebcdicOrder, "9F9F", "HIGH-VALUES"],
  ["PIC XX", ebcdicOrder, "FFFF", ""],
  ["PIC S999 COMP-3", ebcdicOrder, "9F9F", "HIGH-VALUES"],
  ["PIC XX", dialect("ibm", { alphabet: [" "] }), "4040", "SPACES LOW-VALUES"],
  ["PIC NN", ibm, "00200020", "SPACES"],
  ["PIC NN", microfocus, "20002000", "SPACES"],
  ["PIC NN", ibm, "40404040", ""],
  ["PIC NN", ebcdicOrder, "FFFFFFFF", "HIGH-VALUES"],
  ["PIC NN", ebcdicOrder, "9F9F9F9F", ""],
  ["PIC 99 USAGE NATIONAL", ibm, "00200020", "SPACES"],
  ["PIC 99 USAGE NATIONAL", ibm, "40404040", "SPACES"],
  ["PIC U(2)", ibm, "0000202020202020", "LOW-VALUES"],
  ["PIC U(2)", ibm, "0000000000000000", "LOW-VALUES"],
  ["PIC U(2)", ibm, "F48FBFBFF48FBFBF", "HIGH-VALUES"],
  ["PIC U(2)", ibm, "FFFFFFFFFFFFFFFF", "HIGH-VALUES"],
  ["PIC U(2)", ibm, "4040404040404040", ""],
  ["PIC GG USAGE DISPLAY-1", ibm, "40404040", "SPACES"],
  ["PIC GG USAGE DISPLAY-1", ibm, "FFFFFFFF", "HIGH-VALUES"],
  ["varchar(3)", rpg, "0002FFFF40", "HIGH-VALUES"],
  ["varchar(3)", rpg, "0003FFFF40", ""],
  ["varchar(3)", rpg, "0000FFFFFF", "SPACES"],
  ["varchar(3)", rpg, "FFFFFFFFFF", "HIGH-VALUES"],
  ["varchar(3)", rpg, "0009FFFFFF", ""],
  ["varucs2(2)", rpg, "404040404040", "SPACES"],
  ["packed(3)", rpg, "999F", ""],
  ["packed(3)", rpg, "FFFF", "HIGH-VALUES"],
  ["uns(5)", rpg, "FFFF", ""],
  ["date(*jul)", rpg, "F3F961F3F6F5", ""],
])("the sentinel in %s, case %#", (clauses, rules, bytes, words) => {
  const flags = sentinelFlags(storageFor(clauses, rules), fromHex(`AA${bytes}`), 1);
  const found = SENTINELS.filter(({ flag }) => flags & flag);
  expect(found.map(({ word }) => word).join(" ")).toBe(words);
});

test.each([
  ["PIC S9(4) COMP", ibm, ["SPACES", "LOW-VALUES", "HIGH-VALUES"]],
  ["PIC S999 COMP-3", ibm, []],
  ["PIC 99 COMP-6", microfocus, ["SPACES", "LOW-VALUES"]],
  ["COMP-2", microfocus, ["SPACES", "LOW-VALUES"]],
  ["PIC 99", dialect("ibm", { alphabet: ["0"] }), ["LOW-VALUES"]],
])("the sentinels that are numbers too in %s", (clauses, rules, words) => {
  const numbers = sentinelPatterns(storageFor(clauses, rules)).filter(({ isNumber }) => isNumber);
  expect(numbers.map(({ word }) => word)).toEqual(words);
});

test.each([
  ["packed(3)", "*HIVAL", "999F", rpg],
  ["packed(3)", "*LOVAL", "999D", rpg],
  ["packed(3)", "*BLANKS", "4040", rpg],
  ["packed(3)", "HIGH-VALUES", "FFFF", rpg],
  ["int(5)", "*HIVAL", "7FFF", rpg],
  ["date", "*HIVAL", "F9F9F9F960F1F260F3F1", rpg],
  ["varchar(3)", "*HIVAL", "0003FFFFFF", rpg],
  ["varchar(3)", "*BLANKS", "0000404040", rpg],
  ["varchar(3)", "'A'", "0001C14040", rpg],
  ["varchar(3)", "HIGH-VALUES", "FFFFFFFFFF", rpg],
  ["PIC 99 USAGE NATIONAL", "SPACES", "00200020", ibm],
  ["PIC Z9 USAGE NATIONAL", "SPACES", "00200020", ibm],
  ["PIC X/X", "SPACES", "404040", ibm],
  ["PIC G USAGE DISPLAY-1", "LOW-VALUES", "0000", ibm],
  ["PIC S999 COMP-3", "HIGH-VALUES", "9F9F", ebcdicOrder],
  ["PIC S999 COMP-3", "-1", "001D", ibm],
])("a null in %s as %s is %s", (clauses, constant, bytes, rules) => {
  const storage = storageFor(clauses, rules);
  const image = nullImage(constantOf(constant, storage.rules), constant.startsWith("*"), storage, () => {});
  expect(hex(image)).toBe(bytes);
});
