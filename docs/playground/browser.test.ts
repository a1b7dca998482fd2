// Uses the built page in headless Chromium, from a file and with no network.
import assert from "node:assert/strict";
import { existsSync, readFileSync } from "node:fs";
import { delimiter, join, resolve } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { chromium, type Page } from "playwright-core";
import { writeLink, writeShaderLink } from "./src/link";

const address = pathToFileURL(resolve("../../build-playground/index.html")).href;
const executablePath = (process.env.PATH ?? "")
  .split(delimiter)
  .map((folder) => join(folder, "chromium"))
  .find((path) => existsSync(path));
assert(executablePath, "There is no chromium on PATH.");

const browser = await chromium.launch({ executablePath, args: ["--disable-gpu"] });
const context = await browser.newContext({ offline: true });
const page = await context.newPage();
page.setDefaultTimeout(20_000);
const faults: string[] = [];
page.on("pageerror", (error) => faults.push(error.message));
page.on("request", (request) => {
  if (!/^(file|blob|data):/.test(request.url())) faults.push(request.url());
});

function catalogue(file: string): string {
  return readFileSync(join("../../litmus/catalogue", file), "utf8");
}

/** Waits for the text to be there, and not greyed out. */
async function sees(selector: string, hasText: string | RegExp, on: Page = page): Promise<void> {
  await on.locator(`${selector}:not(.stale, .stale *)`, { hasText }).first().waitFor();
}

async function open(text: string, model = "d3d11"): Promise<void> {
  await page.goto(address + writeLink({ test: text, model, off: [] }));
}

async function type(editor: string, text: string): Promise<void> {
  await page.locator(`${editor} .cm-content`).click();
  await page.keyboard.press("Control+a");
  await page.keyboard.insertText(text);
}

async function step(...schedule: number[]): Promise<void> {
  for (const id of schedule) {
    const turns = await page.locator(".turns li").count();
    await page.click(`#run-${id}`);
    await page.locator(".turns li").nth(turns).waitFor();
  }
}

await test("the playground", async (t) => {
  await t.test("checks and explains its first example", async () => {
    await page.goto(address);
    await sees(".verdict", "Forbidden");
    assert.equal(await page.locator("#states tbody tr").count(), 3);
    await sees("#explanation", "causality");
    await page.click("#states tbody tr:last-child");
    await sees("#explanation h3", /Allowed.*1:r0.x=1; 1:r1.x=1/);
    await page.locator("#explanation img").evaluate((image: HTMLImageElement) => image.decode());
  });

  await t.test("prints the catalogue's logs", async () => {
    const classics = ["SB+glc", "MP+glc", "LB+glc", "IRIW+glc+uglobals", "WRC+glc", "spin-lock"];
    for (const file of [...classics, "vulkan/MP+release+acquire", "MP+uglobals"]) {
      const name = file.replace(/.*\//, "");
      await page.selectOption("#example", name);
      await page.locator("#outcome:not(.stale)", { hasText: `Test ${name} ` }).waitFor();
      const log = await page.locator("#outcome pre").last().textContent();
      assert.equal(log, catalogue(`${file}.expected`).trimEnd());
      console.log(`${name}: ${await page.innerText("#status")}`);
      await page.locator("#explanation:not(.stale) article").first().waitFor();
    }
  });

  await t.test("switches axioms off, and carries that in a link", async () => {
    await page.getByLabel("causality").uncheck();
    await page.getByLabel("fence-order").uncheck();
    await sees(".verdict", "Allowed");
    const other = await context.newPage();
    await other.goto(page.url());
    await sees(".verdict", "Allowed", other);
    assert.equal(await other.getByLabel("causality").isChecked(), false);
    await other.close();
    await page.selectOption("#model", "sc");
    await sees(".verdict", "Forbidden");
  });

  await t.test("takes an edited model, and marks errors in place", async () => {
    await type("#cat", "acyclic po | rf as mine");
    await sees("#axioms", "mine");
    await sees(".verdict", "Allowed");
    await type("#cat", "acyclic po | rg");
    await sees("#cat .cm-lintRange-error", /^rg$/);
    await page.click("#restore");
    await type("#test", catalogue("MP+glc.litmus").replace("store_raw", "store_rwa"));
    await sees("#test .cm-lintRange-error", /^store_rwa$/);
  });

  await t.test("keeps a user's text as text", async () => {
    await open(catalogue("SB+glc.litmus").replace("SB+glc", "<u>SB</u>"));
    await page.locator("#outcome:not(.stale)", { hasText: "Test <u>SB</u>" }).waitFor();
    await page.locator("#explanation img").evaluate((image: HTMLImageElement) => image.decode());
    assert.equal(await page.locator("u").count(), 0);
  });

  await t.test("decides the claims of a test in Khronos's format", async () => {
    await open(catalogue("vulkan/chain.test"), "vulkan");
    await sees(".verdict", "Holds");
    await open(catalogue("vulkan/chain.test").replace("NOSOLUTION", "SATISFIABLE"), "vulkan");
    await sees(".verdict", "Fails");
  });

  await t.test("says what needs Z3", async () => {
    await page.selectOption("#example", "any-maximum");
    await sees(".verdict", /Undecided.*needs Z3/);
  });

  await t.test("stops a long search, and goes on", async () => {
    const row = (cell: (id: number) => string) =>
      `${Array.from({ length: 14 }, (_, id) => cell(id)).join(" | ")};`;
    const heads = row((id) => `P${id}`);
    const swaps = row((id) => `imm_atomic_exch r0.x, u0, l(0), l(${id + 1})`);
    await open(`SM5 long\n{ dcl_uav_raw u0; }\n${heads}\n${swaps}\n${swaps}\nexists (*:r0.x=99)`);
    await sees("#status", "Checking");
    await page.click("#stop");
    await sees("#outcome", "Stopped");
    await page.selectOption("#example", "lost-update");
    await sees(".verdict", "Allowed");
  });

  await t.test("steps to a lost update, and back", async () => {
    await page.getByRole("tab", { name: "Stepper" }).click();
    await step(0, 1, 0);
    await sees(".card .changed", "0:r0.x 1");
    await step(1, 0, 1);
    await sees("#scene .verdict", "u0[0]=1; This meets");
    await page.click("#again");
    await page.locator(".turns li").first().waitFor({ state: "detached" });
    await step(0, 0, 0, 1, 1, 1);
    await sees("#scene .verdict", "u0[0]=2; This does not meet");
    await page.click("#back");
    await sees("#memory", "u0[0] 1");
  });

  await t.test("holds an invocation at a barrier", async () => {
    await page.selectOption("#example", "MP+barrier");
    await sees(".card", "_t");
    await step(1);
    await sees("#run-1", "waits");
    await step(0, 0, 1);
    await sees(".turns li:last-child", /reads .* = [1-9]/);
  });

  assert.deepEqual(faults, []);
});

await test("the lint page", async (t) => {
  const lintPage = address.replace("index.html", "lint.html");

  await t.test("marks the race of its first example, and draws it", async () => {
    await page.goto(lintPage);
    await sees(".finding", /data-race.*aliveHere/);
    await page.locator(".cm-lintRange", { hasText: /aliveHere|\+/ }).first().waitFor();
    assert(await page.locator(".finding img").first().evaluate((img: HTMLImageElement) => img.naturalWidth > 0));
  });

  await t.test("follows edits, of WGSL and of a listing", async () => {
    await page.selectOption("#example", "tree-sum.wgsl");
    await sees(".verdict", "No faults");
    await type("#code", readFileSync("examples/3-tree-sum.wgsl", "utf8").replace("workgroupBarrier();", ""));
    await sees(".finding", /error: data-race.*partial/);
    await type("#code", "fn main( {");
    await sees(".trouble", "shader.wgsl:1:");
    await page.selectOption("#example", "clear-and-set.asm");
    await sees(".finding", "atomic-order");
  });

  await t.test("says what it leaves out for lack of Z3", async () => {
    await page.selectOption("#example", "wrong-barrier.wgsl");
    await sees(".finding", "storageBarrier()");
    await sees("#findings .note", /Limit: .*Z3/);
  });

  await t.test("reads a compiled file, and shows its source", async () => {
    await page.setInputFiles("#file", "../../tests/conformance/hlsl/compiled/probe-irradiance.dxil");
    await sees(".finding", "data-race");
    await sees("#code .cm-lintRange", "gsSum");
  });

  await t.test("opens a shared link, whose text stays text", async () => {
    const text = readFileSync("examples/1-lost-count.wgsl", "utf8").replace("1u;", "1u; // <b id=x>");
    await page.goto(lintPage + writeShaderLink(text));
    await sees("#code", "<b id=x>");
    await sees(".finding", "data-race");
    assert.equal(await page.locator("#x").count(), 0);
    await page.click("#share");
    assert.equal(page.url(), lintPage + writeShaderLink(text));
  });

  assert.deepEqual(faults, []);
});

await browser.close();
