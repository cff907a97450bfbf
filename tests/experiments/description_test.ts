import assert from "node:assert/strict";
import { ComplexArray, createChannelSet, drawChannel } from "scmimo";
import { SCENARIO_FIELDS } from "../../lib/experiments/fields.ts";
import { LINK_EXPERIMENT } from "../../lib/experiments/link_experiment.ts";

const taps = [0, 1, 2].map((frame) => drawChannel({ antennas: 6, users: 2, taps: 2, frame }));
const SET = createChannelSet({
  array: ComplexArray.stack(taps),
  axes: ["time", "antenna", "user", "tap"],
});
const SMALL = { antennas: 6, users: 2, frameLength: 256, snrDb: 0 };
// An option counts only where its stage is on, so it is tried beside each of these.
const CONTEXTS = [
  { channel: "rayleigh", taps: 4 },
  { link: "uplink", taps: 4 },
  { precoder: "wmmse", taps: 4 },
  { channel: "tdl-a", delaySpread: 3e-8, ageingDelay: 1e-3, doppler: 10 },
  { channel: "cdl-a", delaySpread: 3e-8 },
  { channel: "rician", taps: 4 },
  { channel: "cdl-a", delaySpread: 3e-8, ageingDelay: 1e-3, speed: 1, carrierFrequency: 1e9 },
  { channel: "rayleigh", delayProfileDb: [0, -3], sampleRate: 1e6 },
  { channel: SET },
  { taps: 4, mcs: 3, backOffDb: 6 },
  { taps: 4, snrDb: undefined, ebN0Db: 0 },
];

function otherValues({ kind, choices, range, default: usual }) {
  if (kind === "switch") return [true];
  if (choices) return choices;
  const numbers = [0.25, 2, 3, 7, 300, 2e-8, 2e7, 3e9, 1.5 * usual];
  const inRange = numbers.filter((value) => !range || (value >= range[0] && value <= range[1]));
  return [...inRange, [1, 2], [0, 3e-6], "3x2", ComplexArray.identity(6), ({ samples }) => samples];
}

async function describe(scenario) {
  const [{ facts }] = await LINK_EXPERIMENT.plan({ ...SMALL, ...scenario });
  return JSON.stringify(facts.scenario);
}

async function changesDescription(key) {
  for (const context of CONTEXTS) {
    const usual = await describe(context).catch(() => undefined);
    for (const value of usual ? otherValues(SCENARIO_FIELDS[key]) : []) {
      const changed = await describe({ ...context, [key]: value }).catch(() => usual);
      if (changed !== usual) return true;
    }
  }
  return false;
}

Deno.test("every option that can change a frame is part of a checkpoint's identity", async () => {
  const missed = [];
  for (const key of Object.keys(SCENARIO_FIELDS)) {
    if (!await changesDescription(key)) missed.push(key);
  }
  assert.deepEqual(missed, ["sweep", "workers"]);
});
