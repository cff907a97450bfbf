// The source of independent symbols.
import { Stream } from "../../kernels/random.ts";
import type { Rows } from "../../kernels/rows.ts";
import { mean } from "../../numeric/lists.ts";
import type { Constellation } from "../../theory/constellation.ts";
import { byUser, type Source } from "./source.ts";

export function uncodedSource(constellations: readonly Constellation[]): Source {
  return {
    constellations,
    bitsPerSymbol: mean(constellations.map(({ bitsPerSymbol }) => bitsPerSymbol)),
    draw(key, symbols, order) {
      const ofUsers = byUser(constellations, order);
      fillSymbols(new Stream(key, "symbols"), symbols, ofUsers);
      return { constellations: ofUsers };
    },
  };
}

/** Each user's row has its own constellation. */
export function fillSymbols(
  stream: Stream,
  symbols: Rows,
  constellations: readonly Constellation[],
): void {
  constellations.forEach((grid, user) => stream.fillSymbols(symbols.select(user), grid));
}
