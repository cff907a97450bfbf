// Prints the time and the peak resident memory of one scenario.
import { simulate } from "../../lib/mod.ts";

let bytes = 0;
const start = performance.now();
await simulate({
  ...JSON.parse(Deno.args[0]),
  onProgress: () => bytes = Math.max(bytes, Deno.memoryUsage().rss),
});
const seconds = (performance.now() - start) / 1000;
console.log(JSON.stringify({ seconds, megabytes: Math.round(bytes / 1e6) }));
