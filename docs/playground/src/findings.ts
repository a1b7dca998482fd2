// What lint found, as cards.
import { type Child, make, note, prose } from "./dom";
import type { Finding, Linted } from "./protocol";

const tones = { error: "bad", warning: "open", note: "plain" };

function card(finding: Finding, goTo: (line: number) => void): HTMLElement {
  const { rule, severity, message, conditions, mend, sites, svg } = finding;
  const links = sites
    .filter(({ isHere }) => isHere)
    .map(({ line }) => line)
    .filter((line, i, all) => all.indexOf(line) === i)
    .map((line) => make("button", { onclick: () => { goTo(line); } }, `Line ${line}`));
  // As an image, the picture can run nothing.
  const src = `data:image/svg+xml;charset=utf-8,${encodeURIComponent(svg)}`;
  return make(
    "article",
    { className: "finding" },
    make("div", { className: `verdict ${tones[severity]}` },
      make("b", {}, `${severity}: ${rule}`), make("span", {}, ...prose(message))),
    make("figure", {}, make("img", { src, alt: sites.map(({ deed }) => deed).join(", and ") })),
    make("p", {}, make("b", {}, "Fix: "), ...prose(mend)),
    make("div", { className: "controls" }, note(conditions), ...links),
  );
}

export function findingsView({ entries }: Linted, goTo: (line: number) => void): Child[] {
  return entries.flatMap(({ name, findings, limits, undecided }) => {
    const quiet = limits.length === 0 ? "No faults" : "No faults found within these limits";
    return [
      entries.length > 1 && make("h3", {}, make("code", {}, name)),
      undecided !== null && make("div", { className: "verdict open" }, `Undecided: ${undecided}`),
      undecided === null && findings.length === 0 &&
        make("div", { className: "verdict good" }, make("strong", {}, quiet)),
      ...findings.map((finding) => card(finding, goTo)),
      ...limits.map((limit) => note(`Limit: ${limit}`)),
    ];
  });
}
