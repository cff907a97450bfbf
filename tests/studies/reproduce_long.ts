import assert from "node:assert/strict";

import { join } from "node:path";
import Papa from "papaparse";
import { reproduce } from "scmimo/studies";
import { equals, exceeds } from "../../lib/studies/claims.ts";
import { countMultiplies } from "../../lib/studies/paper/multiplies.ts";
import { renderReport } from "../../lib/studies/report.ts";
import { SHEET_NAMES } from "../../lib/studies/study.ts";
import { assertRowsNear } from "../support/assert.ts";
import { run } from "../support/command.ts";
import { inTempFolder, projectPath } from "../support/data.ts";

const readTable = (file) =>
  Papa.parse(Deno.readTextFileSync(file), {
    header: true,
    dynamicTyping: true,
    skipEmptyLines: true,
  }).data;

/** The page names things in words, and says where a study leaves the size of the report. */
function assertReadable(page, scenarios) {
  const text = page.replace(/<svg[^]*?<\/svg>|<style>[^]*?<\/style>/g, "");
  assert.doesNotMatch(text, /\b(with|without|meets|of) \(\d+\)/i);
  for (const [, heading] of text.matchAll(/<th(?: [^>]*)?>(.*?)<\/th>/g)) {
    assert.doesNotMatch(heading, /[a-z]{2}[A-Z]|^snr/);
  }
  for (const [caption] of text.matchAll(/<figcaption>.*?cdl-\w+\.csv/g)) {
    assert.match(caption, new RegExp(`${scenarios.arrays[0].antennas} antennas`));
  }
}

Deno.test("each grey line of the report and of the notebooks has a label", () => {
  for (const folder of ["lib/studies/paper", "lib/studies/beyond", "notebooks"]) {
    for (const { name, isFile } of Deno.readDirSync(projectPath(folder))) {
      const source = isFile ? Deno.readTextFileSync(projectPath(`${folder}/${name}`)) : "";
      assert.doesNotMatch(source, /\bguide\(\{ (?!.*label)/, name);
    }
  }
});

Deno.test("reproduce replays the stored results, and every claim holds", () =>
  inTempFolder(async (folder) => {
    const { code, stderr } = await run("reproduce", folder), out = join(folder, "out");
    assert.equal(code, 0, stderr);
    const tables = (path) =>
      [...Deno.readDirSync(path)].map(({ name }) => name).filter((name) => name.endsWith(".csv"))
        .sort();
    const stored = tables(projectPath("data/results"));
    assert.deepEqual(tables(out), [...stored, "timings.csv"].sort());
    for (const name of stored) {
      const [found, expected] = [join(out, name), projectPath(`data/results/${name}`)].map(
        readTable,
      );
      // Where a claim's points all but tie, rounding picks the one that is shown.
      const kept = name === "claims.csv"
        ? expected.map(({ claim, verdict }) => ({ claim, verdict }))
        : expected;
      assertRowsNear(found, kept, 1e-9, name);
    }
    const read = (path) => Deno.readTextFileSync(path);
    const { commit: _, files: digests, ...record } = JSON.parse(read(join(out, "run.json")));
    assert.deepEqual(record, JSON.parse(read(projectPath("data/results/run.json"))));
    assert.deepEqual(
      [...Object.keys(digests), "run.json"].sort(),
      [...Deno.readDirSync(out)].map(({ name }) => name).sort(),
    );
    assert.deepEqual(tables(out), [...SHEET_NAMES, "claims"].map((name) => `${name}.csv`).sort());
    assert.equal(read(join(out, "fig2.svg")), read(projectPath("docs/fig2.svg")));
    const page = read(join(out, "index.html"));
    const links = [...page.matchAll(/href="([^#"]+)"/g)].map(([, name]) => name);
    const files = [...Deno.readDirSync(out)].map(({ name }) => name);
    assert.deepEqual([...links, "index.html"].sort(), files.sort());
    assert.equal(page.match(/@font-face/g).length, 1);
    assert.doesNotMatch(page.replace(/base64,[^)]*/, ""), /<(script|img|link)\b|NaN|undefined/);
    assertReadable(page, record.scenarios);
    const [papers, ours] = page.split("<h2>").slice(1);
    assert.match(papers, /^The paper.*fig2.csv.*ZF has gain M − K.*fig1.csv/s);
    assert.doesNotMatch(papers, /Time reversal|<sub>exact|timings.csv/);
    assert.match(ours, /^Beyond.*Time reversal has/s);
  }));

Deno.test("the function needs no progress callback", () =>
  inTempFolder(async (out) => {
    const { claims, report } = await reproduce({ out, study: "eigenvalues", quick: true });
    assert.deepEqual(claims.map((claim) => claim.verdict), ["pass"]);
    assert.match(await Deno.readTextFile(report), /1 of 1 claims hold/);
  }));

Deno.test("a claim that fails gives status 1", () =>
  inTempFolder(async (folder) => {
    // With one spare antenna, the power of ZF on the paper's channel is far from (8).
    const { code, stdout } = await run(
      "reproduce --study performance --antennas 3 --users 2 --quick",
      folder,
    );
    assert.equal(code, 1);
    assert.match(stdout, /transmit power.*fail/);
  }));

Deno.test("a claim shows its worst point, and a NaN fails it", () => {
  assert.deepEqual(equals("c", [[1, 1.5, 1], [2, 2.2, 0.1], [0, 0, 0]]), {
    claim: "c",
    relation: "equals",
    predicted: 2,
    measured: 2.2,
    tolerance: 0.1,
    verdict: "fail",
  });
  assert.equal(equals("c", [[1, 1, 1], [1, NaN, 1]]).verdict, "fail");
  assert.deepEqual([1.05, 1.2].map((measured) => exceeds("c", [1, measured, 0.1]).verdict), [
    "fail",
    "pass",
  ]);
});

Deno.test("text stays text in the report", () => {
  const claims = [{ study: "s", ...equals("<b>", [[1, 1, 0]]), source: "paper" }];
  const html = renderReport({ seed: "<i>" }, [{ title: "<u>", sheets: [], claims }]);
  assert.doesNotMatch(html, /<[biu]>/);
  assert.match(html, /&lt;i&gt;.*&lt;u&gt;.*&lt;b&gt;/s);
});

Deno.test("the precoder whose multiplies are counted does force the interference to zero", () => {
  for (const users of [1, 3, 16]) assert.ok(countMultiplies(32, users).error < 1e-12);
});
