// One drop of a network on one core, with each choice of powers, and at ten times the realizations and the cells.
import process from "node:process";
import { type NetworkScenario, simulateNetwork } from "scmimo/network";

const CASES: Record<string, NetworkScenario> = {
  "the Book's size": {},
  "the same again": {},
  "power control and a pilot power": { powerControl: 0.5, pilotPower: 200 },
  "max-min": { power: "max-min" },
  "max-product": { power: "max-product" },
  "sixteen stations of one's own": {
    stations: Array.from({ length: 16 }, (_, at) => ({ x: 250 * (at % 4), y: 250 * (at >> 2) })),
  },
  "1000 realizations": { realizations: 1000 },
  "169 cells": { cells: 169, side: 3250 },
};

/** The last case takes some minutes. The memory is the peak so far. */
export async function benchNetwork(filter: RegExp): Promise<object[]> {
  const ours = [];
  for (const [drop, scenario] of Object.entries(CASES).filter(([name]) => filter.test(name))) {
    const start = process.cpuUsage();
    await simulateNetwork({ ...scenario, drops: 1, workers: 1 });
    const { user, system } = process.cpuUsage(start);
    ours.push({
      drop,
      seconds: (user + system) / 1e6,
      megabytes: Math.round(process.resourceUsage().maxRSS / 1024),
    });
  }
  return ours;
}
