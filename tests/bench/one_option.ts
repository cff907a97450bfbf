// Prints the times and the peak resident memory of one scenario as JSON, or why it is refused.
import process from "node:process";
import { InputError } from "../../lib/options/errors.ts";
import { timeFrames } from "./frame_times.ts";
import { readScenario } from "./theory.ts";

const MOST_FRAMES = 60;
const MOST_SECONDS = 0.8;

try {
  const times = await timeFrames(readScenario(Deno.args[0]), MOST_FRAMES, MOST_SECONDS);
  const megabytes = Math.round(process.resourceUsage().maxRSS * 1024 / 1e6);
  console.log(JSON.stringify({ ...times, megabytes }));
} catch (error) {
  if (!(error instanceof InputError)) throw error;
  console.log(JSON.stringify({ refusal: error.message }));
}
