// `deno run -A tests/validation/network_mixes.ts [COUNT]` holds random mixes of a network's options to its laws.
import { checkNetworkMix, drawNetworkMix } from "../mixes/network_mixes.ts";

const counts = { held: 0, refused: 0, broken: 0 };
for (let index = 0; index < Number(Deno.args[0] ?? 600); index++) {
  try {
    counts[await checkNetworkMix(drawNetworkMix(2, index)) ? "held" : "refused"]++;
  } catch (error) {
    console.log(`Mix ${index}: ${error.message}`);
    counts.broken++;
  }
}
console.log(counts);
Deno.exit(counts.broken > 0 ? 1 : 0);
