// The results as tables and as a chart.

import { readFileSync, writeFileSync } from "node:fs";
import { inProject } from "./paths.js";
import type { Row } from "./race.js";

export type Figures = Record<"importMs" | "firstResultMs" | "firstCallOverLater" | "heapBytesPerCall", number>;

export const TABLE_HEAD =
  "| Work | Size | Rival | Ratio | Spread | Target | Our GB/s |\n| --- | --- | --- | ---: | --- | --- | ---: |";

function verdictOf({ ratio, target }: Row): string {
  if (target === undefined) return "";
  return ratio !== undefined && ratio < target ? `${target}x **miss**` : `${target}x`;
}

function measured({ ratio, min, max, missing }: Row): string {
  if (ratio === undefined) return `skipped | ${missing}`;
  return `${ratio}x | ${min}-${max}`;
}

export function tableRow(row: Row): string {
  const { work, size, rival, gigabytesPerSecond = "" } = row;
  return `| ${work} | ${size} | ${rival} | ${measured(row)} | ${verdictOf(row)} | ${gigabytesPerSecond} |`;
}

export function figureLines({ importMs, firstResultMs, firstCallOverLater, heapBytesPerCall }: Figures): string {
  const verdict = firstResultMs < 15 ? "" : ", **miss**";
  return [
    `- Import to first result (a copybook parsed, 1,000 records initialized): ${firstResultMs.toFixed(1)} ms, of which the import is ${importMs.toFixed(1)} ms. Target: under 15 ms${verdict}.`,
    `- A first \`classify\` of 30 MB takes ${firstCallOverLater.toFixed(1)} times as long as a later one.`,
    `- A prepared 10-byte call grows the heap by ${heapBytesPerCall.toFixed(2)} bytes on average; one object would be 16 or more.`,
  ].join("\n");
}

const [LEFT, WIDTH, LINE, TOP] = [600, 380, 20, 44];

function xOf(ratio: number): number {
  return Math.round(LEFT + (WIDTH * Math.log10(ratio / 0.4)) / 3);
}

function bar({ work, size, rival, ratio = 1 }: Row, index: number): string {
  const y = TOP + index * LINE;
  const [from, to] = [xOf(1), xOf(ratio)].sort((left, right) => left - right);
  const colour = ratio < 1 ? "#d9822b" : "#2b7bba";
  const label = `${work}, ${size}, against ${rival}`.replaceAll("`", "");
  return [
    `<text x="${LEFT - 8}" y="${y + 12}" text-anchor="end">${label}</text>`,
    `<rect x="${from}" y="${y + 2}" width="${Math.max(2, to - from)}" height="13" fill="${colour}"/>`,
    `<text x="${to + 6}" y="${y + 12}">${ratio}x</text>`,
  ].join("");
}

/** One bar for each row, on a logarithmic scale from a tie. */
function chart(rows: readonly Row[]): string {
  const height = TOP + LINE * rows.length + 10;
  const gridLine = (ratio: number): string =>
    `<line x1="${xOf(ratio)}" x2="${xOf(ratio)}" y1="${TOP - 6}" y2="${height - 8}" stroke="#999"/>` +
    `<text x="${xOf(ratio)}" y="${TOP - 10}" text-anchor="middle">${ratio}x</text>`;
  return `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 1000 ${height}" font-family="sans-serif" font-size="12">
<rect width="1000" height="${height}" fill="#fff"/>
<text x="10" y="18" font-weight="bold">Our throughput over the rival's. Orange is slower than the rival.</text>
${[...[1, 10, 100].map(gridLine), ...rows.map(bar)].join("\n")}
</svg>
`;
}

/** Puts the rows that are for users in docs/reference/performance.md, and draws them. */
export function writeDocs(machine: string, allRows: readonly Row[]): void {
  const rows = allRows.filter(({ isForUsers, ratio }) => isForUsers && ratio !== undefined);
  const table = [
    "| Work | Size | Rival | Ratio | Spread | Our GB/s |",
    "| --- | --- | --- | ---: | --- | ---: |",
    ...rows.map(
      (row) => `| ${row.work} | ${row.size} | ${row.rival} | ${measured(row)} | ${row.gigabytesPerSecond ?? ""} |`,
    ),
  ];
  const path = inProject("docs/reference/performance.md");
  const results = `Measured on ${machine}.\n\n${table.join("\n")}\n`;
  writeFileSync(
    path,
    readFileSync(path, "utf8").replace(/(?<=<!-- results -->\n).*?(?=<!-- end of results -->)/s, results),
  );
  writeFileSync(inProject("docs/reference/performance.svg"), chart(rows));
}
