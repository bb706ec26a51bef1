// The text kernel's tables are derived from each code page, so each page is tried: every byte, in every lane.

import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { codePage } from "../../bindings/encoding/code-page.ts";
import { dialect, parseLayout, wrap } from "../../bindings/index.ts";
import { BACKENDS, ROOT, record, seeded } from "../support/helpers.js";
import { columnValue } from "../support/random-records.js";

const TABLES = join(ROOT, "bindings/encoding/tables");
// 5026 and 5035 are other names for mixed pages.
const files = readdirSync(TABLES).filter((file) => /^(?!50)\d/.test(file));
for (const file of files) await import(join(TABLES, file));
const names = ["037", "273", "500", "1047", "1140", "latin1", "1252", ...files.map((file) => file.slice(0, -3))];

test.each(BACKENDS)("%s: every single-byte page gives its own characters", (backend) => {
  const random = seeded(5);
  const pages = names.map(codePage).filter(({ kind }) => kind === "single-byte");
  expect(pages.length).toBeGreaterThan(20);
  for (const { name, characters } of pages) {
    const letter = characters.indexOf("A");
    const texts = Array.from({ length: 256 }, (_, byte) => Array(19).fill(letter).with(random(19), byte));
    const layout = parseLayout(record("T PIC X(19)"), dialect("ibm", { codePage: name }));
    const { T } = wrap(layout, Uint8Array.from(texts.flat()), { backend }).readColumns({ trim: false });
    const expected = texts.map((bytes) => bytes.map((byte) => characters[byte]).join(""));
    expect(
      texts.map((_, index) => columnValue(T, index)),
      name,
    ).toEqual(expected.map((text) => (text.includes("\ufffd") ? null : text)));
  }
});
