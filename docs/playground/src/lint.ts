// The lint page: a shader on one side, and its findings on the other.
import { Checker } from "./checker";
import { fill, find, note, troubleBox } from "./dom";
import { Editor } from "./editor";
import { findingsView } from "./findings";
import { shader } from "./languages";
import { copyAddress, readShaderLink, writeShaderLink } from "./link";
import type { Linted, ShaderFile } from "./protocol";

const typingPause = 400;
const largestFile = 16 << 20;

function hexOf(bytes: Uint8Array): string {
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");
}

/** A listing starts with a line that is only its profile. */
function fileOf(text: string): ShaderFile {
  const isListing = /^\s*[pvghdc]s_[45]_[01]\s*$/m.test(text);
  return { name: isListing ? "shader.asm" : "shader.wgsl", hex: hexOf(new TextEncoder().encode(text)) };
}

class LintPage {
  private readonly checker = new Checker();
  private readonly example = find("example", HTMLSelectElement);
  private readonly title = find("title", HTMLElement);
  private readonly status = find("status", HTMLElement);
  private readonly stopButton = find("stop", HTMLButtonElement);
  private readonly findings = find("findings", HTMLElement);
  private readonly code: Editor;
  /** A compiled file. The editor then shows its source or its disassembly, until that is edited. */
  private compiled: ShaderFile | undefined;
  private isShowing = false;
  private timer = 0;

  constructor() {
    const lintNow = () => void this.lint();
    this.code = new Editor(find("code", HTMLElement), "Shader", shader, () => {
      if (this.isShowing) return;
      this.compiled = undefined;
      this.stop("");
      this.findings.classList.add("stale");
      this.timer = window.setTimeout(lintNow, typingPause);
    });
    this.example.append(...SHADERS.map(({ name }) => new Option(name)));
    this.example.onchange = () => {
      this.open(SHADERS.find(({ name }) => name === this.example.value)?.text ?? "");
    };
    find("check", HTMLButtonElement).onclick = lintNow;
    document.onkeydown = ({ key, ctrlKey, metaKey }) => {
      if (key === "Enter" && (ctrlKey || metaKey)) lintNow();
    };
    this.stopButton.onclick = () => {
      this.stop("Stopped");
      fill(this.findings, note("Stopped before there was an answer."));
      this.findings.classList.remove("stale");
    };
    find("share", HTMLButtonElement).onclick = () => {
      history.replaceState(null, "", writeShaderLink(this.compiled ?? this.code.text));
      void copyAddress().then((said) => (this.status.textContent = said));
    };
    this.takeFiles();
    window.onhashchange = () => {
      this.followLink();
    };
    this.followLink();
  }

  private takeFiles(): void {
    const input = find("file", HTMLInputElement);
    find("open", HTMLButtonElement).onclick = () => {
      input.click();
    };
    input.onchange = () => void this.take(input.files?.[0]).then(() => (input.value = ""));
    document.ondragover = (event) => {
      event.preventDefault();
    };
    const drop = (event: DragEvent) => {
      const file = event.dataTransfer?.files[0];
      if (!file) return;
      event.preventDefault();
      event.stopPropagation();
      void this.take(file);
    };
    document.addEventListener("drop", drop, { capture: true });
  }

  private async take(file: File | undefined): Promise<void> {
    if (!file) return;
    if (file.size > largestFile) {
      fill(this.findings, troubleBox({ failure: "This page takes a file of at most 16 MiB." }));
      return;
    }
    const isPlain = /\.(wgsl|asm)$/.test(file.name);
    const bytes = new Uint8Array(await file.arrayBuffer());
    this.open(isPlain ? new TextDecoder().decode(bytes) : { name: file.name, hex: hexOf(bytes) });
  }

  private followLink(): void {
    this.open(readShaderLink(location.hash) ?? SHADERS[0]?.text ?? "");
  }

  private open(given: string | ShaderFile): void {
    this.compiled = typeof given === "string" ? undefined : given;
    this.show(typeof given === "string" ? given : "");
    void this.lint();
  }

  private show(text: string): void {
    this.isShowing = true;
    this.code.text = text;
    this.isShowing = false;
  }

  private stop(status: string): void {
    window.clearTimeout(this.timer);
    this.checker.stop();
    this.stopButton.disabled = true;
    this.status.textContent = status;
  }

  private async lint(): Promise<void> {
    this.stop("Linting…");
    this.stopButton.disabled = false;
    this.findings.classList.add("stale");
    const file = this.compiled ?? fileOf(this.code.text);
    this.title.textContent = this.compiled?.name ?? "Shader";
    this.example.value = SHADERS.find(({ text }) => text === this.code.text)?.name ?? "";
    const start = performance.now();
    const reply = await this.checker.ask("lint", file);
    this.stop(`${Math.round(performance.now() - start)} ms`);
    this.findings.classList.remove("stale");
    if ("answer" in reply) {
      this.report(reply.answer);
      return;
    }
    fill(this.findings, troubleBox(reply));
    this.code.mark("refusal" in reply && !this.compiled ? [reply.refusal] : []);
  }

  private report(linted: Linted): void {
    if (this.compiled) this.show(linted.code);
    fill(this.findings, ...findingsView(linted, (line) => { this.code.goTo(line); }));
    const faults = linted.entries.flatMap(({ findings }) => findings);
    this.code.mark(
      faults.flatMap(({ sites, severity, message }) =>
        sites
          .filter(({ isHere }) => isHere && severity !== "note")
          .map(({ line, column, deed }) => ({ line, column, isError: severity === "error", message, rule: deed })),
      ),
    );
  }
}

export const page = new LintPage();
