// What the page asks of wasm/answer.cpp, and what it gets back.

/** One folder of the catalogue. */
export interface Shelf {
  name: string;
  examples: { name: string; text: string }[];
}

/** All that a result depends on. */
export interface Subject {
  test: string;
  model: string;
  cat: string;
  /** The axioms that are switched off. */
  off: string[];
}

export interface Diagnostic {
  inTest: boolean;
  isError: boolean;
  path: string;
  line: number;
  column: number;
  message: string;
  rule: string;
  text: string;
}

export interface Models {
  names: string[];
  files: Record<string, string>;
}

export interface Axiom {
  name: string;
  isFlag: boolean;
}

export interface Table {
  names: string[];
  rows: { state: string; values: string[]; meets: boolean }[];
  count: number;
}

export interface Outcome {
  condition: string;
  /** An `exists`, which claims nothing. */
  isQuestion: boolean;
  ok: boolean;
  undecided: string | null;
  loopBound: number | null;
  flags: string[];
  table: Table | null;
}

/** A test in Khronos's format has `claims`, and any other has `outcome`. */
export interface Checked {
  outcome?: Outcome;
  claims?: "Ok" | "No" | "Undecided";
  warnings: Diagnostic[];
  log: string;
}

export interface Explanation {
  subject: string;
  verdict: "Allowed" | "Forbidden" | "Undefined" | "Undecided";
  isBounded: boolean;
  caption: string;
  svg: string;
  paragraphs: { text: string; lines: string[] }[];
}

export interface Entry {
  name: string;
  value: string;
}

export interface Invocation {
  group: number;
  code: string[];
  next: number | null;
  canRun: boolean;
  registers: Entry[];
}

export interface Scene {
  invocations: Invocation[];
  memory: Entry[];
  turns: { invocation: number; instruction: number; effects: string[] }[];
  end: { state: string; meets: boolean; isFiltered: boolean } | null;
}

export interface ShaderFile {
  name: string;
  /** Its bytes, two digits each. */
  hex: string;
}

export interface Finding {
  rule: string;
  severity: "error" | "warning" | "note";
  message: string;
  conditions: string;
  mend: string;
  /** One that is not here is in an included file. */
  sites: { line: number; column: number; isHere: boolean; deed: string }[];
  svg: string;
}

export interface Linted {
  /** The text that the lines refer to. */
  code: string;
  entries: { name: string; findings: Finding[]; limits: string[]; undecided: string | null }[];
}

export interface Calls {
  lint: { request: ShaderFile; answer: Linted };
  models: { request: object; answer: Models };
  axioms: { request: Subject; answer: Axiom[] };
  check: { request: Subject; answer: Checked };
  explain: { request: Subject & { state: string }; answer: Explanation[] };
  step: { request: { test: string; schedule: number[] }; answer: Scene };
}

export type Trouble = { refusal: Diagnostic } | { failure: string; hasCrashed?: true };
export type Reply<Answer> = { answer: Answer } | Trouble;
