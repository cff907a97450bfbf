import { escapeHtml } from "../display/format.ts";
import { table } from "../display/mod.ts";
import type { Claim } from "./claims.ts";
import type { Exhibit, StudyResult } from "./run_study.ts";

const STYLE = `
body { font: 16px/1.5 system-ui, sans-serif; color: #1a1a1a; background: #fff;
  max-width: 68rem; margin: 2rem auto; padding: 0 1rem; }
h1 { margin-bottom: 0.25rem; }
h2 { margin-top: 2.5rem; border-bottom: 1px solid #ccc; }
a { color: #005a9c; }
nav a { margin-right: 1em; white-space: nowrap; }
.exhibits { display: grid; gap: 2rem; grid-template-columns: repeat(auto-fill, minmax(min(26rem, 100%), 1fr)); }
figure { margin: 0; overflow-x: auto; }
figure > svg { width: 100%; height: auto; }
figcaption { font-size: 0.9rem; color: #444; }
.claims { border-collapse: collapse; font-size: 0.9rem; width: 100%; }
.claims th, .claims td { padding: 0.2rem 0.6rem; border-bottom: 1px solid #e4e4e4; text-align: left; }
.claims .number { text-align: right; white-space: nowrap; font-variant-numeric: tabular-nums; }
.pass { color: #006b3c; font-weight: 600; }
.fail { color: #b00020; font-weight: 600; }`;

/** One page that needs no other file: the figures, and every claim with its verdict. */
export function renderReport(
  settings: Record<string, unknown>,
  studies: readonly StudyResult[],
): string {
  const claims = studies.flatMap((study) => study.claims);
  const held = claims.filter((claim) => claim.verdict === "pass").length;
  const described = Object.entries(settings).map(([key, value]) => `${key} ${value}`).join(" · ");
  const links = studies.map(({ title, claims: [{ study }] }) =>
    `<a href="#${study}">${escapeHtml(title)}</a>`
  );
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>scmimo report</title>
<style>${STYLE}</style>
</head>
<body>
<h1>scmimo report</h1>
<p>RZF precoding for single-carrier multi-user massive MIMO, after Kenney, Majid, Moradi and
Farhang-Boroujeny (2020).<br>${escapeHtml(described)}. Every scenario is listed in run.json.</p>
<p class="${held === claims.length ? "pass" : "fail"}">${held} of ${claims.length} claims hold.</p>
<nav>${[...links, '<a href="#claims">Claims</a>'].join("\n")}</nav>
${studies.map(renderStudy).join("\n")}
<h2 id="claims">Claims</h2>
<p>A claim about many points shows the point that is nearest to failing. Statistical tolerances
are four standard errors, and at least 0.05 dB for a SINR that is pooled over the users.</p>
<div style="overflow-x: auto"><table class="claims">
<tr><th>study</th><th>claim</th><th class="number">predicted</th><th class="number">measured</th>
<th class="number">tolerance</th><th>verdict</th></tr>
${claims.map(renderClaim).join("\n")}
</table></div>
</body>
</html>
`;
}

function renderStudy({ title, exhibits, claims: [{ study }] }: StudyResult): string {
  return `<h2 id="${study}">${escapeHtml(title)}</h2>
<div class="exhibits">${exhibits.map(renderExhibit).join("\n")}</div>`;
}

function renderExhibit({ name, caption, data, figure }: Exhibit): string {
  const files = `${name}.csv${figure ? ", .svg, .pdf, .png" : ""}`;
  return `<figure>${figure?.svg ?? table(data).html}
<figcaption>${withSubscripts(caption)} <code>${files}</code></figcaption></figure>`;
}

function renderClaim(
  { study, claim, relation, predicted, measured, tolerance, verdict }: Claim,
): string {
  const isBound = relation === "exceeds";
  const numbers = [
    `${isBound ? "&gt; " : ""}${rounded(predicted, 5)}`,
    rounded(measured, 5),
    `${isBound ? "+" : "±"} ${rounded(tolerance, 2)}`,
  ];
  return `<tr><td><a href="#${study}">${study}</a></td><td>${withSubscripts(claim)}</td>` +
    numbers.map((text) => `<td class="number">${text}</td>`).join("") +
    `<td class="${verdict}">${verdict}</td></tr>`;
}

function withSubscripts(text: string): string {
  return escapeHtml(text).replace(/_(\p{L}+)/gu, "<sub>$1</sub>");
}

function rounded(value: number, digits: number): string {
  const size = Math.abs(value), isPlain = size === 0 || (size >= 1e-3 && size < 1e5);
  const text = isPlain
    ? String(Number(value.toPrecision(digits)))
    : value.toExponential(digits - 1);
  return text.replace("+", "").replaceAll("-", "−");
}
