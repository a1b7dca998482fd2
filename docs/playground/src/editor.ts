import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { bracketMatching, HighlightStyle, syntaxHighlighting } from "@codemirror/language";
import { lintGutter, setDiagnostics } from "@codemirror/lint";
import type { Extension } from "@codemirror/state";
import { EditorView, keymap, lineNumbers } from "@codemirror/view";
import { tags } from "@lezer/highlight";
import type { Diagnostic } from "./protocol";

const colours = HighlightStyle.define([
  { tag: tags.comment, color: "var(--faint)", fontStyle: "italic" },
  { tag: tags.string, color: "var(--good)" },
  { tag: tags.heading, fontWeight: "bold" },
  { tag: tags.keyword, color: "var(--keyword)", fontWeight: "bold" },
  { tag: tags.typeName, color: "var(--accent)" },
  { tag: tags.variableName, color: "var(--register)" },
  { tag: tags.number, color: "var(--warn)" },
]);

export class Editor {
  private readonly view: EditorView;

  constructor(parent: HTMLElement, label: string, language: Extension, onChange: () => void) {
    this.view = new EditorView({
      parent,
      extensions: [
        language,
        syntaxHighlighting(colours),
        lineNumbers(),
        lintGutter(),
        bracketMatching(),
        history(),
        keymap.of([...defaultKeymap.filter(({ key }) => key !== "Mod-Enter"), ...historyKeymap]),
        EditorView.contentAttributes.of({ "aria-label": label }),
        EditorView.updateListener.of((update) => {
          if (update.docChanged) onChange();
        }),
      ],
    });
  }

  get text(): string {
    return this.view.state.doc.toString();
  }

  set text(insert: string) {
    this.view.dispatch({ changes: { from: 0, to: this.view.state.doc.length, insert } });
  }

  goTo(number: number): void {
    const { from, to } = this.view.state.doc.line(Math.min(number, this.view.state.doc.lines));
    this.view.dispatch({ selection: { anchor: from, head: to }, scrollIntoView: true });
    this.view.focus();
  }

  /** Underlines the word at each diagnostic's place. */
  mark(diagnostics: Pick<Diagnostic, "line" | "column" | "isError" | "message" | "rule">[]): void {
    const { state } = this.view;
    const marks = diagnostics.map(({ line, column, isError, message, rule }) => {
      const { from: start, text } = state.doc.line(Math.max(1, Math.min(line, state.doc.lines)));
      // The checker counts characters, and the editor UTF-16 units.
      const offset = Array.from(text).slice(0, column - 1).join("").length;
      const length = /^([\w.-]+|.?)/u.exec(text.slice(offset))?.[0].length ?? 0;
      return {
        from: start + offset,
        to: start + offset + length,
        severity: isError ? ("error" as const) : ("warning" as const),
        message: `${message}\n${rule}`,
      };
    });
    this.view.dispatch(setDiagnostics(state, marks));
  }
}
