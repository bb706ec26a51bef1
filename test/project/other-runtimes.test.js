import { cpSync, readdirSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { build } from "esbuild";
import { beforeAll, expect, test } from "vitest";
import { ROOT, run, scratchFolder } from "../support/helpers.js";
import { describeWith, RUNTIMES } from "../support/needs.js";

const EXPECTED = { backend: "simd", name: "ab".repeat(10), blanks: 1, first: 7 };
const folder = scratchFolder();
const JOB = folder.file("job.js");

/** Lays the package out as an install would. */
function install() {
  const copy = (from, to) => cpSync(join(ROOT, from), folder.file(to), { recursive: true, dereference: true });
  copy("dist", "node_modules/figurative/dist");
  copy("package.json", "node_modules/figurative/package.json");
  copy("node_modules/@uwdata/flechette", "node_modules/@uwdata/flechette");
  copy("test/fixtures/runtime-job.js", "job.js");
  folder.write("package.json", JSON.stringify({ type: "module", dependencies: { figurative: "*" } }));
}

describeWith("Bun, Deno and workerd (npm ci in .ci/runtimes)", "the SIMD back end in other runtimes", () => {
  beforeAll(install);
  const script = folder.write(
    "main.mjs",
    `import { job } from ${JSON.stringify(JOB)};\nconsole.log(JSON.stringify(job()));`,
  );
  const env = { ...process.env, DENO_NO_UPDATE_CHECK: "1", DENO_DIR: folder.file("deno"), DO_NOT_TRACK: "1" };

  test.each([
    ["bun", ["--no-install"]],
    ["deno", ["run", "--no-lock", "--cached-only", "--allow-read"]],
  ])("%s", (name, flags) => {
    const { stdout, stderr } = run(join(RUNTIMES, ".bin", name), [...flags, script], { cwd: folder.path, env });
    expect(stdout && JSON.parse(stdout), stderr).toEqual(EXPECTED);
  });

  test("workerd, bundled with its export condition as Wrangler bundles", async () => {
    const contents = `import { job } from ${JSON.stringify(JOB)};
      export default { fetch: () => Response.json(job()) };`;
    await build({
      stdin: { contents, resolveDir: folder.path },
      outfile: folder.file("worker.js"),
      bundle: true,
      format: "esm",
      conditions: ["workerd", "worker", "browser"],
      external: ["*.wasm"],
    });
    for (const file of readdirSync(join(ROOT, "dist")).filter((name) => name.endsWith(".wasm"))) {
      cpSync(join(ROOT, "dist", file), folder.file(file));
    }
    const { Miniflare } = createRequire(join(RUNTIMES, "x"))("miniflare");
    const worker = new Miniflare({
      host: "127.0.0.1",
      cf: false,
      modules: true,
      modulesRoot: folder.path,
      modulesRules: [{ type: "CompiledWasm", include: ["**/*.wasm"] }],
      scriptPath: folder.file("worker.js"),
    });
    try {
      const response = await worker.dispatchFetch("http://127.0.0.1/");
      expect(await response.text()).toBe(JSON.stringify(EXPECTED));
    } finally {
      await worker.dispose();
    }
  });
});
