// Ties the editors, the checker and the views together.
import { Checker } from "./checker";
import { fill, find, make, note, troubleBox } from "./dom";
import { Editor } from "./editor";
import { litmus } from "./languages";
import { copyAddress, readLink, writeLink } from "./link";
import { ModelPanel } from "./model";
import { explanationView, outcomeView } from "./outcome";
import type { Diagnostic, Models, Subject } from "./protocol";
import { Stepper } from "./stepper";

const typingPause = 350; // In milliseconds.
const firstExample = "MP+uglobals";
const examples = CATALOGUE.flatMap((shelf) =>
  shelf.examples.map((example) => ({ ...example, isVulkan: shelf.name === "vulkan" })),
);

class Playground {
  private readonly example = find("example", HTMLSelectElement);
  private readonly status = find("status", HTMLElement);
  private readonly stopButton = find("stop", HTMLButtonElement);
  private readonly outcome = find("outcome", HTMLElement);
  private readonly explanation = find("explanation", HTMLElement);
  private readonly question = find("question", HTMLFormElement);
  private readonly state = find("state", HTMLInputElement);
  // It has a worker of its own, so that it answers during a long search.
  private readonly stepper = new Stepper(new Checker());
  private readonly test: Editor;
  private readonly model: ModelPanel;
  private timer = 0;

  constructor(
    private readonly checker: Checker,
    models: Models,
  ) {
    const checkNow = () => void this.check();
    const checkSoon = () => {
      this.stop("");
      this.outcome.classList.add("stale");
      this.explanation.classList.add("stale");
      this.timer = window.setTimeout(checkNow, typingPause);
    };
    this.test = new Editor(find("test", HTMLElement), "Test", litmus, checkSoon);
    this.model = new ModelPanel(models, checkSoon, checkNow);

    for (const shelf of CATALOGUE) {
      const options = shelf.examples.map(({ name }) => new Option(name));
      this.example.append(make("optgroup", { label: shelf.name }, ...options));
    }
    this.example.onchange = () => {
      this.open(this.example.value);
    };
    find("check", HTMLButtonElement).onclick = checkNow;
    document.onkeydown = ({ key, ctrlKey, metaKey }) => {
      if (key === "Enter" && (ctrlKey || metaKey)) checkNow();
    };
    this.stopButton.onclick = () => {
      this.stop("Stopped");
      const unfinished = this.question.hidden ? this.outcome : this.explanation;
      fill(unfinished, note("Stopped before there was an answer."));
      unfinished.classList.remove("stale");
    };
    this.question.onsubmit = (event) => {
      event.preventDefault();
      void this.explain(this.state.value.trim());
    };
    find("share", HTMLButtonElement).onclick = () => void this.share();
    window.onhashchange = () => {
      this.followLink();
    };
    this.followLink();
  }

  private get subject(): Subject {
    return { test: this.test.text, ...this.model.value };
  }

  private followLink(): void {
    const link = readLink(location.hash);
    this.model.load(link?.model ?? "", link?.cat, link?.off);
    if (link) {
      this.test.text = link.test;
      void this.check();
    } else {
      this.open(firstExample);
    }
  }

  private saveLink(): void {
    const { subject } = this;
    const link = writeLink({ ...subject, cat: this.model.isEdited ? subject.cat : undefined });
    history.replaceState(null, "", link);
  }

  private async share(): Promise<void> {
    this.saveLink();
    this.status.textContent = await copyAddress();
  }

  private open(name: string): void {
    const example = examples.find((each) => each.name === name);
    if (!example) return;
    this.test.text = example.text;
    const [wanted, other] = example.isVulkan ? ["vulkan", "d3d11"] : ["d3d11", "vulkan"];
    if (this.subject.model.startsWith(other) && !this.model.isEdited) this.model.load(wanted);
    void this.check();
  }

  private stop(status: string): void {
    clearTimeout(this.timer);
    this.checker.stop();
    this.stopButton.disabled = true;
    this.status.textContent = status;
  }

  private mark(diagnostics: Diagnostic[]): void {
    const file = `${this.subject.model}.cat`;
    this.test.mark(diagnostics.filter(({ inTest }) => inTest));
    this.model.editor.mark(diagnostics.filter(({ path }) => path === file));
  }

  private async check(): Promise<void> {
    this.stop("Checking…");
    this.stopButton.disabled = false;
    this.outcome.classList.add("stale");
    this.question.hidden = true;
    fill(this.explanation);
    this.example.value = examples.find(({ text }) => text === this.test.text)?.name ?? "";
    this.stepper.load(this.test.text);

    const start = performance.now();
    // Both are asked at once, so that the worker does not wait while the page is drawn.
    const listing = this.checker.ask("axioms", this.subject);
    const checking = this.checker.ask("check", this.subject);
    const axioms = await listing;
    this.model.show("answer" in axioms ? axioms.answer : undefined);
    this.saveLink();
    const reply = await checking;
    const time = Math.round(performance.now() - start);
    this.outcome.classList.remove("stale");
    if (!("answer" in reply)) {
      this.mark("refusal" in reply ? [reply.refusal] : []);
      fill(this.outcome, troubleBox(reply));
      this.stop("");
      return;
    }
    this.mark(reply.answer.warnings);
    fill(this.outcome, ...outcomeView(reply.answer, (state) => void this.explain(state)));
    this.stop(`Checked in ${time} ms`);
    if (reply.answer.outcome?.undecided) return;
    this.question.hidden = false;
    await this.explain("");
  }

  /** With no state, it explains the test's condition. */
  private async explain(state: string): Promise<void> {
    if (this.outcome.classList.contains("stale")) return;
    this.checker.stop();
    this.state.value = state;
    for (const row of this.outcome.querySelectorAll("tr"))
      row.classList.toggle("picked", row.dataset.state === state);
    this.explanation.classList.add("stale");
    this.stopButton.disabled = false;
    const reply = await this.checker.ask("explain", { ...this.subject, state });
    this.stopButton.disabled = true;
    this.explanation.classList.remove("stale");
    const views = "answer" in reply ? reply.answer.map(explanationView) : [troubleBox(reply)];
    fill(this.explanation, ...views);
  }
}

function connectTabs(): void {
  const tabs = [...document.querySelectorAll<HTMLButtonElement>("[role=tab]")];
  for (const tab of tabs) {
    tab.onclick = () => {
      for (const each of tabs) {
        each.setAttribute("aria-selected", String(each === tab));
        find(each.getAttribute("aria-controls") ?? "", HTMLElement).hidden = each !== tab;
      }
    };
  }
}

async function start(): Promise<Playground | undefined> {
  connectTabs();
  const checker = new Checker();
  const models = await checker.ask("models", {});
  if ("answer" in models) return new Playground(checker, models.answer);
  fill(find("outcome", HTMLElement), troubleBox(models));
  return undefined;
}

void start();
