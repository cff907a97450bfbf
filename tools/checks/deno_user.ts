// A user's script. `deno task check-package` runs it, and its text as a notebook's cell, in a
// project that has installed scmimo.
import { simulate } from "scmimo";
import { figure, pl, progressBar, saveFigure, toFrame } from "scmimo/display";
import { loadChannel, loadLookupTable, loadScenario } from "scmimo/io";
import { simulateNetwork } from "scmimo/network";
import { dftMatrix } from "scmimo/reference";
import { runStudy } from "scmimo/studies";

// Deno could check an import of node:assert only if the project had installed @types/node.
function expect(holds: boolean, what: string): void {
  if (!holds) throw new Error(`The installed package gives the wrong ${what}.`);
}

const dataFile = (name: string): URL => new URL(import.meta.resolve(`scmimo/data/${name}`));
const scenario = await loadScenario({ file: dataFile("scenarios/paper.toml") });
await loadLookupTable({ file: dataFile("lookup/m64.json") });

const onProgress = progressBar("Simulating");
const { rows } = await simulate({
  ...scenario,
  precoder: "zf",
  frames: 20,
  workers: 2,
  onProgress,
});
expect(Math.abs(rows[0].gainDb - 16.81) < 0.1, "gain");
// @ts-expect-error: if the types were lost, this would be no error, and the check would fail.
expect(rows[0].noSuchColumn === undefined, "columns");

const axes = ["antenna", "user", "tap"] as const;
const { channels } = await loadChannel({ file: "nested-v7.3.mat", var: "s.inner.h", axes });
expect(channels.shape.join() === "1,5,3,4", "channel");

const data: pl.DataFrame = toFrame(rows).filter(pl.col("precoder").eq(pl.lit("zf")));
const series = [{ data, x: "snrDb", y: "gainDb", style: "line" }] as const;
const gain = figure({ x: { label: "SNR (dB)" }, y: { label: "Gain (dB)" }, series });
await saveFigure({ figure: gain, file: "gain.pdf" });
expect(/^%PDF[^]*Arimo/.test(await Deno.readTextFile("gain.pdf")), "PDF");

const { rows: cells } = await simulateNetwork({ cells: 4, antennas: 8, users: 2, drops: 2 });
expect(cells[0].uplink! > cells.at(-1)!.uplink!, "rates of a network");

expect(dftMatrix({ frameLength: 4 }).size().join() === "4,4", "matrix");
expect((await runStudy({ study: "complexity", quick: true })).exhibits.length > 0, "study");
