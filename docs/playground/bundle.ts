// Puts the checker, the scripts, the style and the catalogue into one file for each page.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join, parse, resolve } from "node:path";
import { type BuildOptions, buildSync } from "esbuild";
import type { Shelf } from "./src/protocol";

const output = resolve("../../build-playground");
const catalogue = resolve("../../litmus/catalogue");

function bundle(entry: string, options: BuildOptions = {}): string {
  const settings = { entryPoints: [entry], bundle: true, minify: true, target: "es2022" };
  const { outputFiles } = buildSync({ ...settings, ...options, write: false });
  return outputFiles.map((file) => file.text).join("");
}

function shelves(folder: string): Shelf[] {
  const path = join(catalogue, folder);
  const entries = readdirSync(path, { withFileTypes: true });
  const examples = entries
    .filter((entry) => /\.(litmus|test|refused)$/.test(entry.name))
    .map(({ name }) => ({ name: parse(name).name, text: readFileSync(join(path, name), "utf8") }))
    .sort((a, b) => a.name.localeCompare(b.name, "en"));
  const below = entries.filter((entry) => entry.isDirectory());
  return [
    { name: folder || "classics", examples },
    ...below.flatMap((entry) => shelves(join(folder, entry.name))),
  ];
}

const worker = bundle("src/worker.ts", { alias: { checker: join(output, "checker.js") } });
const shaders = readdirSync("examples")
  .sort()
  .map((file) => ({ name: file.replace(/^\d+-/, ""), text: readFileSync(join("examples", file), "utf8") }));

function writePage(name: string, html: string, entry: string, data: Record<string, string>): void {
  const script = bundle(entry, { define: { WORKER: JSON.stringify(worker), ...data } });
  const page = readFileSync(html, "utf8")
    .replace("<style></style>", () => `<style>${bundle("src/style.css")}</style>`)
    .replace("<script></script>", () => `<script>${script}</script>`);
  writeFileSync(join(output, name), page);
}

writePage("index.html", "src/page.html", "src/main.ts", { CATALOGUE: JSON.stringify(shelves("")) });
writePage("lint.html", "src/lint.html", "src/lint.ts", { SHADERS: JSON.stringify(shaders) });
