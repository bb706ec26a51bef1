import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { extname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { Worker } from "node:worker_threads";
import { gzipSync } from "node:zlib";
import { chromium } from "playwright-core";
import { build } from "vite";
import { afterAll, beforeAll, expect, test } from "vitest";
import { allocate, LOW_VALUES, parseLayout } from "../../bindings/index.ts";
import { ibmText, ROOT, record, scratchFolder } from "../support/helpers.js";
import { describeWith, onPath } from "../support/needs.js";

const folder = scratchFolder();

test("workers get a layout by postMessage, and each works on its own range of one SharedArrayBuffer", async () => {
  const script = folder.write(
    "worker.mjs",
    `import { parentPort } from "node:worker_threads";
     import { wrap } from "${pathToFileURL(join(ROOT, "dist/index.js"))}";
     parentPort.once("message", ({ layout, shared, index, count }) => {
       const batch = wrap(layout, new Uint8Array(shared, index * count * layout.length, count * layout.length));
       batch.initialize();
       batch.initialize({ replacing: { numeric: String(index) } });
       parentPort.postMessage([batch.backend, batch.countWhere("N = " + index), batch.classify().fields[1].zero]);
     });`,
  );
  const layout = parseLayout(record("A PIC X(6) VALUE ALL 'ab'", "N PIC 9"), ibmText);
  const count = 50_001;
  const shared = new SharedArrayBuffer(3 * count * layout.length);
  const replies = [0, 1, 2].map((index) => {
    const worker = new Worker(script);
    worker.postMessage({ layout, shared, index, count });
    return once(worker, "message").then(([reply]) => reply);
  });
  expect(await Promise.all(replies)).toEqual([
    ["simd", count, count],
    ["simd", count, 0],
    ["simd", count, 0],
  ]);
  expect(Buffer.from(shared).toString() === [0, 1, 2].map((index) => `ababab${index}`.repeat(count)).join("")).toBe(
    true,
  );
});

describeWith("Chromium", "the example page, bundled by Vite with no configuration", () => {
  const TYPES = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css" };
  let browser;
  const server = createServer((request, response) => {
    const { pathname, search } = new URL(request.url, "http://localhost");
    if (search === "?csp") response.setHeader("Content-Security-Policy", "script-src 'self'");
    response.setHeader("Content-Type", TYPES[extname(pathname)]).end(readFileSync(join(folder.file("site"), pathname)));
  });

  beforeAll(async () => {
    await build({
      configFile: false,
      logLevel: "silent",
      root: join(ROOT, "examples/page"),
      build: { outDir: folder.file("site") },
    });
    await once(server.listen(0, "127.0.0.1"), "listening");
    browser = await chromium.launch({ executablePath: onPath("chromium"), args: ["--disable-quic"] });
  });

  afterAll(async () => {
    await browser?.close();
    server.close();
  });

  async function open(query = "") {
    const page = await browser.newPage({ viewport: { width: 1366, height: 730 } });
    await page.goto(`http://127.0.0.1:${server.address().port}/index.html${query}`);
    return page;
  }

  test.each([
    ["", "simd"],
    ["?csp", "js"],
  ])("at index.html%s it runs on the %s back end", async (query, backend) => {
    const page = await open(query);
    expect(await page.textContent("#summary")).toBe(`ACCOUNT: 300 bytes, on the ${backend} back end`);
    expect(await page.textContent("#map")).toMatch(/^(40){16}C1F0F0F1F0F0.*(607E){10}$/);
    expect(await page.locator("tr", { hasText: "ACCT-LIMIT" }).locator("td").allTextContents()).toEqual([
      "ACCT-LIMIT",
      "131",
      "6",
      "packed",
      "500.00",
    ]);
  });

  /** Every second city is blank, every fourth balance LOW-VALUES, and every tenth opening date is no number. */
  function accounts(count) {
    const batch = allocate(parseLayout(readFileSync(join(ROOT, "examples/account.cpy"))), count);
    batch.initialize();
    batch.fill({ "ACCT-STREET": "'1 Main Street'", "ACCT-POSTCODE": "'10001'", "ACCT-OPENED": "20240229" });
    for (let index = 0; index < count; index++) {
      batch.write(index, "ACCT-ID", `A-${1001 + index}`);
      batch.write(index, "ACCT-NAME", index === 0 ? "<b>Sample</b>" : "Example, Ltd");
      batch.write(index, "ACCT-BALANCE", `${index * 37 - 50}.25`);
      if (index % 2 === 0) batch.write(index, "ACCT-CITY", "Zürich");
      if (index % 4 === 1) batch.write(index, "BYTES OF ACCT-BALANCE", LOW_VALUES);
      if (index % 10 === 2) batch.write(index, "BYTES OF ACCT-OPENED", "UNKNOWN");
    }
    return batch.bytes;
  }

  async function drop(page, name, bytes) {
    const dataTransfer = await page.evaluateHandle(
      ([fileName, base64]) => {
        const transfer = new DataTransfer();
        transfer.items.add(new File([Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0))], fileName));
        return transfer;
      },
      [name, Buffer.from(bytes).toString("base64")],
    );
    await page.dispatchEvent("body", "drop", { dataTransfer });
  }

  test("a dropped file gives its first records and each field's shares, with its text kept as text", async () => {
    const page = await open();
    await drop(page, "accounts.dat", accounts(8000));
    await page.getByText("accounts.dat: 8,000 records of ACCOUNT in all").waitFor();
    const rowOf = (name) => page.locator("#dataFields tr", { hasText: name });
    const valuesOf = async (name) => (await rowOf(name).locator(".value").allTextContents()).map((text) => text.trim());
    const sharesOf = (name) =>
      rowOf(name)
        .locator("span")
        .evaluateAll((parts) => parts.map(({ title }) => title));
    expect(await valuesOf("ACCT-BALANCE")).toEqual(["-50.25", "LOW-VALUES", "24.25", "61.25"]);
    expect(await valuesOf("ACCT-CITY")).toEqual(["Zürich", "SPACES", "Zürich", "SPACES"]);
    expect([(await valuesOf("ACCT-NAME"))[0], await page.locator("b").count()]).toEqual(["<b>Sample</b>", 0]);
    const shares = await Promise.all(["ACCT-CITY", "ACCT-BALANCE", "ACCT-EXPIRES", "ACCT-OPENED"].map(sharesOf));
    expect(shares.map((titles) => titles.filter((title) => !title.includes(": 0 of")))).toEqual([
      ["SPACES: 4000 of 8000"],
      ["LOW-VALUES: 2000 of 8000"],
      ["HIGH-VALUES: 8000 of 8000"],
      ["invalid: 800 of 8000"],
    ]);
    if (process.env.FIGURATIVE_SCREENSHOT) await page.screenshot({ path: join(ROOT, "docs/guides/page.png") });
  });

  test("it shows what inspect chose for a file, and takes a choice of the user's as fixed", async () => {
    const page = await open();
    await page.fill("#source", record("K PIC X", "A", "10 NAME PIC X(8)", "B REDEFINES A", "10 N PIC S9(8)"));
    await drop(page, "mixed.txt", Buffer.from("A<b>Lee\nB0000012r\nASmith\nB00004711\nANg\nB0000900u\n"));
    await page.getByText("mixed.txt: its first records").waitFor();
    const types = `--type "A WHEN K = 'A'" --type "B WHEN K = 'B'"`;
    expect(await page.textContent("#flags")).toBe(`--recfm lines --dialect microfocus ${types}`);
    expect(await page.textContent("#notes")).toContain("6 records are lines");
    expect([await page.textContent("#preview"), await page.locator("b").count()]).toEqual([
      expect.stringMatching(/<b>Lee.*-122/s),
      0,
    ]);
    await page.selectOption("#dialect", "gnucobol");
    await page.locator("#flags", { hasText: "--dialect gnucobol" }).waitFor();
  });

  test("a file that is cut short is said to be, and one that nothing fits gives the cause", async () => {
    const page = await open();
    await drop(page, "<i>.dat", accounts(4000).subarray(0, -1));
    await page.getByText("<i>.dat: 3,999 records of ACCOUNT in all").waitFor();
    expect([await page.textContent("#flags"), await page.locator("i").count()]).toEqual([
      "--trailer-bytes 299 --on-invalid null",
      0,
    ]);
    expect(await page.textContent("#notes")).toContain("may be cut short");
    await drop(page, "accounts.dat", gzipSync(accounts(10)));
    await page.locator("#error", { hasText: "compressed with gzip" }).waitFor();
    await page.click("#forget");
    expect(await page.textContent("#summary")).toMatch(/^ACCOUNT: 300 bytes/);
  });

  test("there is progress while a file is read", async () => {
    const page = await open();
    await page.evaluate(() => {
      const note = () => {
        const progress = document.querySelector("progress");
        if (progress) document.body.dataset.max = progress.max;
      };
      new MutationObserver(note).observe(document.getElementById("summary"), { childList: true });
    });
    await drop(page, "accounts.dat", accounts(4000));
    await page.getByText("4,000 records of ACCOUNT in all").waitFor();
    expect(await page.getAttribute("body", "data-max")).toBe("1200000");
  });

  test("it takes RPG, shows an error at its line, and keeps pasted text as text", async () => {
    const page = await open();
    await page.fill("#source", "01 R.\n  05 A PIC X(9) VALUE '<b>x</b>'.\n  05 B PIC <i>.");
    expect(await page.textContent("#error")).toMatch(/^line 3:6: B: .*\n.*<i>/);
    await page.fill("#source", "**FREE\ndcl-ds d; a char(9) inz('<b>x</b>'); end-ds;");
    await page.selectOption("#dialect", "rpg");
    await page.selectOption("#codePage", "latin1");
    expect([
      await page.textContent("#map"),
      await page.textContent("td:last-child"),
      await page.locator("b, i").count(),
    ]).toEqual(["3C623E783C2F623E20", "<b>x</b> ", 0]);
  });
});
