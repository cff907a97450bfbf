// Whether the theory knows when it is rough. On seeded links, each user's SINR by theory is compared with
// that of sampled statistics. It fails if over 1 % of the links without a warning are off by more than
// 0.2 dB and three standard errors. `rough_theory.ts [COUNT] [FIRST SEED]`.
import { InputError, toDb } from "scmimo";
import { formatText } from "../../lib/display/format.ts";
import { LinkTheory } from "../../lib/experiments/theory/link_theory.ts";
import { LinkSetup } from "../../lib/link/setup.ts";
import { isRough } from "../../lib/link/theory/roughness.ts";
import { drawLink, sampledSinrs } from "./support/theory_links.ts";

// The rule was fitted to seeds under 10000.
const [count = 400, first = 10_000] = Deno.args.map(Number);

const links = [];
for (let seed = first; seed < first + count; seed++) {
  try {
    const setup = new LinkSetup(drawLink(seed), {});
    const { users, errorsDb } = new LinkTheory(setup).at(setup.points[0]);
    const sampled = sampledSinrs(setup);
    const missDb = Math.max(
      ...users.map(({ sinr }, k) => Math.abs(toDb(sinr / sampled.users[k].sinr))),
    );
    links.push({
      seed,
      warns: isRough(errorsDb),
      missDb,
      isOff: missDb > 0.2 + 3 * sampled.errorDb,
    });
  } catch (error) {
    if (!(error instanceof InputError && error.code === "no-theory")) throw error;
  }
}

const rows = [false, true].map((warns) => {
  const misses = links.filter((link) => link.warns === warns).sort((a, b) => a.missDb - b.missDb);
  return {
    warns,
    links: misses.length,
    medianDb: misses[misses.length >> 1].missDb,
    largestDb: misses.at(-1).missDb,
    off: misses.filter(({ isOff }) => isOff).length,
  };
});
console.log(formatText(rows));
const missed = links.filter(({ warns, isOff }) => isOff && !warns);
if (missed.length > 0) console.log(formatText(missed));
if (missed.length > 0.01 * rows[0].links) Deno.exitCode = 1;
