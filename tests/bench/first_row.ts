// Prints as JSON how long a user waits for the first frame of one scenario, on all cores.
import { simulate } from "../../lib/mod.ts";
import { readScenario } from "./theory.ts";

const start = performance.now();
await simulate({
  ...readScenario(Deno.args[0]),
  onWarning() {},
  onProgress({ done, unit, note }) {
    if (note || unit !== "frames" || done === 0) return;
    console.log(JSON.stringify({ allCoresSeconds: (performance.now() - start) / 1000 }));
    Deno.exit();
  },
});
