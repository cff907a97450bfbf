// The downlink's stage for each route: precoder, transmitter and air, or a shortcut past them.
import type { LinkParts } from "../link_parts.ts";
import type { RouteName } from "../routes.ts";
import type { RouteStage } from "../schedule.ts";
import { Antennas, budgetOf } from "./antennas.ts";
import { GainPrecoder } from "./gain_precoder.ts";
import { GramPrecoder } from "./gram_precoder.ts";
import { MatrixPrecoder } from "./matrix_precoder.ts";
import { SymbolPrecoder } from "./symbol_precoder.ts";

const STAGES: Record<RouteName, (link: LinkParts, widest: number) => RouteStage> = {
  direct(link, widest) {
    const precoder = new GramPrecoder(link, widest, true);
    return {
      capacity: precoder.capacity,
      takesOwnSymbols: true,
      carry: (frame, batch) =>
        precoder.deliver(frame, batch).map(({ received, energy, errorSums }) => ({
          received,
          errorSums,
          powerRatio: energy / budgetOf(frame),
        })),
    };
  },

  gram(link, widest) {
    const precoder = new GramPrecoder(link, widest, false);
    const antennas = new Antennas(link, Math.min(widest, precoder.capacity));
    return {
      capacity: antennas.signals.length,
      takesOwnSymbols: true,
      carry(frame, batch) {
        precoder.precode(frame, batch, antennas.signals.slice(0, batch.length));
        return antennas.send(frame, batch.length);
      },
    };
  },

  gains: (link, widest) => new GainPrecoder(link, widest),
  matrix: (link, widest) => new MatrixPrecoder(link, widest, false),
  band: (link, widest) => new MatrixPrecoder(link, widest, true),
  symbols: (link) => new SymbolPrecoder(link),
};

export function createDownlinkStage(link: LinkParts, route: RouteName, widest: number): RouteStage {
  return STAGES[route](link, widest);
}
