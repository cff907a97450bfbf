import assert from "node:assert/strict";
import { logView, progressBar, trackProgress } from "../../lib/display/progress_bar.ts";
import { assertRefused } from "../support/assert.ts";

/** The lines that a log gets from `steps` of 100, on a clock that adds `stepMs` for each. */
function logged(steps, stepMs) {
  const lines = [];
  let time = 0;
  const bar = trackProgress(() => logView("Frames", (line) => lines.push(line)), () => time);
  for (let done = 1; done <= steps; done++, time += stepMs) bar({ done, total: 100 });
  bar({ done: steps, total: 100 });
  bar.close();
  bar.close();
  return lines;
}

Deno.test("a log gets nothing from a short run and a few lines from a long one", () => {
  assert.deepEqual(logged(100, 10), []);
  assert.deepEqual(logged(100, 1000), [3, 25, 50, 75, 100].map((n) => `Frames: ${n}/100 (${n}%)`));
});

Deno.test("a run that stops early ends on its last state", () => {
  assert.equal(logged(40, 1000).at(-1), "Frames: 40/100 (40%)");
});

Deno.test("in a notebook each run is one display, updated to its last state", () => {
  const sent = [];
  const original = Object.getOwnPropertyDescriptor(Deno, "jupyter");
  Deno.jupyter = { broadcast: (kind, content) => sent.push({ kind, ...content }) };
  try {
    const bar = progressBar("Frames");
    for (const total of [50, 3]) for (let done = 1; done <= total; done++) bar({ done, total });
  } finally {
    Object.defineProperty(Deno, "jupyter", original);
  }
  const runs = [...Map.groupBy(sent, ({ transient }) => transient.display_id).values()];
  assert.deepEqual(runs.map((run) => run.at(-1).data["text/plain"].replace(/█+/, "█")), [
    "Frames █ 50/50 (100%)",
    "Frames █ 3/3 (100%)",
  ]);
  for (const run of runs) {
    assert.deepEqual(run.map(({ kind }) => kind === "display_data"), run.map((_, at) => at === 0));
  }
});

Deno.test("progress without its counts is refused", async () => {
  await assertRefused(() => progressBar()(0.5), /needs done and total/);
  await assertRefused(() => progressBar(3), /label must be text/);
});
