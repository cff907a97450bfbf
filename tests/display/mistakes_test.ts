// The usual mistakes of a first notebook, each of which must be named by its error.
import assert from "node:assert/strict";
import { merge, requiredSnr, simulate, theory } from "scmimo";
import * as display from "scmimo/display";
import { loadChannel, loadResult } from "scmimo/io";
import { simulateNetwork } from "scmimo/network";
import { assertRefused } from "../support/assert.ts";
import { projectPath } from "../support/data.ts";

const { Plot, plot, plotResult, progressBar, saveFigure, saveTable, table, toFrame } = display;
const link = { antennas: 4, users: 2, taps: 2, frameLength: 8, frames: 2, onWarning() {} };

Deno.test("a value that is passed without its key is shown where it goes", async () => {
  const result = await simulate(link);
  for (const given of [result, [result, result], theory({ snrDb: [0, 10] })]) {
    await assertRefused(() => plotResult(given), /write plotResult\(\{ result \}\)/);
  }
  await assertRefused(() => saveFigure(plotResult({ result }), "a.pdf"), /saveFigure\(\{ figure/);
  await assertRefused(() => saveTable(toFrame(result.rows), "a.csv"), /saveTable\(\{ data/);
  await assertRefused(() => table(result), /result\.rows/);
});

Deno.test("progressBar in place of its callback", () =>
  assertRefused(
    () => simulate({ ...link, onProgress: progressBar }),
    /onProgress: progressBar\(\)/,
  ));

Deno.test("a promise in place of its value asks for await", async () => {
  const result = simulate(link);
  const axes = ["realization", "antenna", "user", "tap"];
  const channel = loadChannel({ file: projectPath("data/channels/sample.mat"), axes });
  const columns = { x: "snrDb", y: "gainDb" };
  const uses = [
    () => plotResult({ result }),
    () => plotResult({ result: [result, result] }),
    () => plotResult(result),
    () => table(result),
    () => toFrame(result),
    () => display.simulatedPoints(result, columns),
    () => plot({ marks: [Plot.dot(result, columns)] }),
    () => simulate({ channel }),
    () => simulate({ sweep: { channel: [channel] } }),
    () => simulate(Promise.resolve(link)),
  ];
  for (const use of uses) await assertRefused(use, /\bawait\b/);
  await Promise.all([result, channel]);
});

Deno.test("a result that is read before it is there asks for await", async () => {
  for (const run of [simulate, simulateNetwork, requiredSnr, merge, loadResult]) {
    const promise = run({ noSuchKey: 1 });
    const advice = new RegExp(`write await ${run.name}\\(`);
    await assertRefused(() => promise.rows, advice);
    await assertRefused(() => [...promise], advice);
    await assert.rejects(promise, /noSuchKey/);
  }
});
