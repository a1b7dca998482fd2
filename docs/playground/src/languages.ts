// Highlighting only: what is valid is for the checker to say.
import { StreamLanguage } from "@codemirror/language";

/** The first pattern that matches names the token. */
type Rule = [RegExp, string | null];

function language(rules: Rule[], hasMlComments = true): StreamLanguage<{ closer: string | null }> {
  return StreamLanguage.define<{ closer: string | null }>({
    startState: () => ({ closer: null }),
    token(stream, state) {
      if (state.closer === null) {
        if (hasMlComments && stream.match(/^\(\*(?!:)/)) state.closer = "*)";
        else if (stream.match("/*")) state.closer = "*/";
      }
      if (state.closer !== null) {
        if (stream.skipTo(state.closer) && stream.match(state.closer)) state.closer = null;
        else stream.skipToEnd();
        return "comment";
      }
      for (const [pattern, token] of rules) if (stream.match(pattern)) return token;
      stream.next();
      return null;
    },
  });
}

const common: Rule[] = [
  [/^\/\/.*/, "comment"],
  [/^"[^"]*"?/, "string"],
];

export const litmus = language([
  ...common,
  [/^(SM5|Vulkan)\s.*/, "heading"],
  [/^P\d+\b(@\w+)?|^NEW[A-Z]+/, "heading"],
  [/^(exists|forall|filter|locations|dispatch|any|SATISFIABLE|NOSOLUTION)\b/, "keyword"],
  [/^(sync|membar|cbar)[\w.]*/, "keyword"],
  [/^(r|u|g|t|cb|x)\d+\b(\.\w+)?|^vThread[\w.]+/, "variableName"],
  [/^-?(0x[\da-f]+|\d+(\.\d+)?)\b/i, "number"],
  [/^l(?=\()/, null],
  [/^[a-z_][\w.]*/i, "typeName"],
]);

export const cat = language([
  ...common,
  [/^as\s+[\w.-]+/, "heading"],
  [/^(let|rec|and|in|fun|include|acyclic|irreflexive|empty|flag|begin|end)(?![\w-])/, "keyword"],
  [/^[A-Z][\w-]*/, "variableName"],
  [/^[a-z_][\w.-]*/, null],
  [/^(\^-1|[|&;\\*+?~])/, "number"],
]);

export const shader = language(
  [
    ...common,
    [/^@\w+|^dcl_\w+/, "typeName"],
    [/^(\w*Barrier\w*|atomic\w*|imm_atomic\w+|Interlocked\w+|sync\w+)/, "heading"],
    [/^(fn|let|var|const|override|struct|if|else|for|while|loop|switch|case|break|continue|return)\b/, "keyword"],
    [/^\d[\w.]*/, "number"],
    [/^\w+/, null],
  ],
  false,
);
