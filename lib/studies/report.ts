// The report: one page with the paper's results and claims first, and then those beyond it.
import { fontFace, withoutFont } from "../display/figures/font.ts";
import { escapeHtml } from "../display/format.ts";
import { type Claim, FLOOR_DB, type Source } from "./claims.ts";
import { renderTable, withSubscripts } from "./report_table.ts";
import type { DrawnSheet, Measurement } from "./studies.ts";

const STYLE = `
body { font: 16px/1.5 system-ui, sans-serif; color: #1a1a1a; background: #fff;
  max-width: 68rem; margin: 2rem auto; padding: 0 1rem; }
h1 { margin-bottom: 0.25rem; }
h2 { margin: 3.5rem 0 0; font-size: 1.7rem; border-bottom: 2px solid #1a1a1a; }
h3 { margin-top: 2.5rem; font-size: 1.25rem; border-bottom: 1px solid #ccc; }
a { color: #005a9c; }
nav a { margin-right: 0.8em; display: inline-block; }
.exhibits { display: grid; gap: 2rem; grid-template-columns: repeat(auto-fill, minmax(min(26rem, 100%), 1fr)); }
figure { margin: 0; }
figure > svg { width: 100%; height: auto; }
figure:has(> table) { grid-column: 1 / -1; }
figcaption { font-size: 0.9rem; color: #444; }
table { border-collapse: collapse; font-size: 0.9rem; width: 100%; margin: 1rem 0; }
th, td { padding: 0.2rem 0.6rem; border-bottom: 1px solid #e4e4e4; text-align: left; }
.number { text-align: right; white-space: nowrap; font-variant-numeric: tabular-nums; width: 6.5rem; }
.value { text-align: right; font-variant-numeric: tabular-nums; }
.sheet small { color: #555; display: inline-block; }
.sheet td > b { display: none; }
.pass { color: #006b3c; font-weight: 600; }
.fail { color: #b00020; font-weight: 600; }
@media (max-width: 44rem) {
  .sheet thead { display: none; }
  .sheet tr { display: block; padding: 0.4rem 0; border-bottom: 1px solid #ccc; }
  .sheet td { display: flex; justify-content: space-between; gap: 1rem; padding: 0; border: 0; text-align: right; }
  .sheet td > b { display: block; font-weight: 400; color: #555; text-align: left; }
  .claims tr { display: grid; grid-template-columns: repeat(4, minmax(0, 1fr)); border-bottom: 1px solid #e4e4e4; }
  .claims :is(th, td) { width: auto; padding: 0.2rem 0; border: 0; }
  .claims tr > :first-child { grid-column: 1 / -1; }
}`;

const PARTS: Record<Source, { heading: string; lead: string }> = {
  paper: {
    heading: "The paper's results",
    lead:
      "What the paper states, computed and simulated afresh. Numbers in brackets are its equations.",
  },
  beyond: {
    heading: "Beyond the paper",
    lead:
      "What this project adds: exact forms, other channels and other measures. The paper claims none of it.",
  },
};

/** What all studies of a report were run with. */
export interface ReportSettings {
  readonly version: string;
  readonly antennas: number;
  readonly users: number;
  readonly seed: number;
  readonly quick: boolean;
}

function describe({ version, antennas, users, seed, quick }: ReportSettings): string {
  const effort = quick ? " This is a quick run with fewer frames, so its intervals are wider." : "";
  return `Made by scmimo ${version} with seed ${seed}. There are M = ${antennas} antennas and ` +
    `K = ${users} users, unless a caption says otherwise.${effort}`;
}

/** A page that shows all by itself, and links to the files beside it. */
export function renderReport(
  settings: ReportSettings,
  studies: readonly Measurement[],
): string {
  const parts = (["paper", "beyond"] as const).map((source) => renderPart(source, studies));
  const body = `<h1>scmimo report</h1>
<p>RZF precoding for single-carrier multi-user massive MIMO, after Kenney, Majid, Moradi and
Farhang-Boroujeny (2020).<br>${escapeHtml(describe(settings))}</p>
${tally(studies.flatMap((study) => study.claims))}
${parts.map(({ contents }) => contents).join("\n")}
<p>A claim about many points shows the point that is nearest to failing. Statistical tolerances
are four standard errors, and at least ${FLOOR_DB} dB for a SINR that is pooled over the users.
The claims are also in ${link("claims.csv")}, and every scenario is in ${link("run.json")}.</p>
${parts.map(({ sections }) => sections).join("\n")}`;
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>scmimo report</title>
<style>${fontFace(body)}${STYLE}</style>
</head>
<body>
${body}
</body>
</html>
`;
}

function renderPart(
  source: Source,
  all: readonly Measurement[],
): Record<"contents" | "sections", string> {
  const { heading, lead } = PARTS[source],
    isHere = (item: { source: Source }): boolean => item.source === source;
  const studies = all.map(({ title, sheets, claims }) => ({
    // A study of the paper's may add findings of its own, which stand in the second part.
    ...source === "beyond" && claims.some((claim) => !isHere(claim))
      ? { id: `${claims[0].study}-beyond`, title: escapeHtml(title.replace(/ \(Fig.*/, "")) }
      : { id: claims[0].study, title: escapeHtml(title) },
    sheets: sheets.filter(isHere),
    claims: claims.filter(isHere),
  })).filter(({ sheets, claims }) => sheets.length + claims.length > 0);
  if (studies.length === 0) return { contents: "", sections: "" };
  const links = studies.map(({ id, title }) => `<a href="#${id}">${title}</a>`);
  const sections = studies.map(({ id, title, sheets, claims }) =>
    `<h3 id="${id}">${title}</h3>
<div class="exhibits">${sheets.map(renderSheet).join("\n")}</div>
${renderClaims(claims)}`
  );
  return {
    contents: `<nav><p><strong>${heading}:</strong>\n${links.join("\n")}</p></nav>`,
    sections: `<h2>${heading}</h2>\n<p>${lead}</p>\n${
      tally(studies.flatMap(({ claims }) => claims))
    }\n${sections.join("\n")}`,
  };
}

function tally(claims: readonly Claim[]): string {
  const held = claims.filter((claim) => claim.verdict === "pass").length;
  return `<p class="${
    held === claims.length ? "pass" : "fail"
  }">${held} of ${claims.length} claims hold.</p>`;
}

function link(file: string, text: string = file): string {
  return `<a href="${encodeURIComponent(file)}">${escapeHtml(text)}</a>`;
}

function renderSheet(sheet: DrawnSheet): string {
  const { name, caption, svg } = sheet;
  const pictures = svg ? ["svg", "pdf", "png"].map((kind) => link(`${name}.${kind}`, kind)) : [];
  return `<figure>${svg ? withoutFont(svg) : renderTable(sheet)}
<figcaption>${withSubscripts(caption)}<br>${
    [link(`${name}.csv`), ...pictures].join(" · ")
  }</figcaption></figure>`;
}

function renderClaims(claims: readonly Claim[]): string {
  if (claims.length === 0) return "";
  const cells = (tag: string, texts: string[]): string =>
    texts.map((text) => `<${tag} class="number">${text}</${tag}>`).join("");
  const rows = claims.map(({ claim, relation, predicted, measured, tolerance, verdict }) => {
    const [above, within] = relation === "exceeds" ? ["&gt; ", "+"] : ["", "±"];
    const numbers = [
      above + rounded(predicted, 5),
      rounded(measured, 5),
      `${within} ${rounded(tolerance, 2)}`,
    ];
    return `<tr><td>${withSubscripts(claim)}</td>${
      cells("td", numbers)
    }<td class="number ${verdict}">${verdict}</td></tr>`;
  });
  return `<div class="claims"><table>
<tr><th>claim</th>${cells("th", ["predicted", "measured", "tolerance", "verdict"])}</tr>
${rows.join("\n")}
</table></div>`;
}

function rounded(value: number, digits: number): string {
  const size = Math.abs(value), isPlain = size === 0 || (size >= 1e-3 && size < 1e5);
  const text = isPlain
    ? String(Number(value.toPrecision(digits)))
    : value.toExponential(digits - 1);
  return text.replace("+", "").replaceAll("-", "−");
}
