// Seeded links that have a theory, and each user's SINR from sampled statistics of B.
import { ComplexArray } from "scmimo";
import { FrameMeans } from "../../../lib/experiments/theory/frame_means.ts";
import { Stream } from "../../../lib/kernels/random.ts";
import { StatisticsTally } from "../../../lib/link/calibration/statistics.ts";
import { calibrationTasks } from "../../../lib/link/calibration/tasks.ts";
import { typicalLosses } from "../../../lib/link/path_loss.ts";

export function drawLink(seed) {
  const stream = new Stream({ seed, frame: 0 }, "fading");
  const between = (low, high) => low + (high - low) * stream.uniform(1)[0];
  const pick = (...items) => items[Math.floor(between(0, items.length))];
  const antennas = pick(4, 8, 8, 16, 16, 16, 32, 32, 64);
  const precoder = pick("zf", "rzf", "rzf", "rzf", "tr");
  const loads = [0.1, 0.25, 0.25, 0.5, 0.75, ...precoder === "zf" ? [] : [1, 1.5]];
  const usual = Math.min(24, Math.ceil(antennas * pick(...loads)));
  const users = pick(usual, usual, usual, pick(1, 2, 3));
  const each = (low, high) => Array.from({ length: users }, () => between(low, high));
  const lowRank = () => {
    const root = stream.normal([antennas, Math.ceil(antennas * between(0.1, 1))]);
    const matrix = root.matmul(root.adjoint());
    // One strong direction may stand out of the others.
    const spike = stream.normal([antennas, 1]).times(pick(0, 0, 0.6 * Math.sqrt(root.shape[1])));
    return matrix.plus(spike.matmul(spike.adjoint()));
  };
  const model = pick("rayleigh", "rayleigh", "rayleigh", "paper", "paper", "cdl", "given", "tdl");
  const spatial = pick(
    {},
    { correlation: pick(0.3, 0.6, 0.8, 0.9, 0.95, 0.99) },
    { correlation: between(0, 1) ** 0.5 * 0.99 },
    { angularSpread: pick(1, 2, 5, 10, 20, 40), angles: each(-60, 60) },
    { angularSpread: pick(3, 10, 30) },
  );
  const taps = { taps: pick(1, 4, 16, 16, 48, 48), rollOff: 25 };
  const channel = {
    rayleigh: () => ({ channel: "rayleigh", ...spatial, ...taps }),
    paper: () => ({
      channel: "paper",
      ...spatial,
      ...taps,
      ...pick({}, {}, { antennaPowerRange: pick([1, 1], [0.001, 2]) }),
    }),
    tdl: () => ({ channel: pick("tdl-a", "tdl-c"), delaySpread: pick(3e-8, 1e-7), ...spatial }),
    cdl: () => ({
      channel: pick("cdl-a", "cdl-b", "cdl-c"),
      delaySpread: 3e-8,
      angles: each(-60, 60),
      polarization: pick("single", "dual"),
    }),
    given: () => ({ covariances: ComplexArray.stack(each(0, 1).map(lowRank)), ...taps }),
  }[model]();
  const ageing = { doppler: pick(30, 150), ageingDelay: 1e-3 };
  const pilots = { pilots: "spatial-lmmse" };
  return {
    antennas,
    users,
    precoder,
    frameLength: 128,
    snrDb: Math.round(between(-20, 35)),
    pathLossDb: pick(0, each(0, 20), each(0, 50)),
    ...pick({}, {}, {}, { regularization: pick("robust", 0.1, 10) }, {
      uplinkSnrDb: pick(-10, 0, 20),
    }),
    ...channel,
    ...pick({}, {}, {}, ageing, pilots, { ...pilots, uplinkSnrDb: pick(-20, -10, 0) }),
    ...pick({}, {}, { power: pick("equal", "inverse-path-loss") }, {
      link: "uplink",
      powerControl: pick(0, 0.5, 1),
    }),
  };
}

/** What the link's sampled statistics predict, and the standard error of its pooled SINR. */
export function sampledSinrs(setup) {
  const { ensemble, points: [point], pathLoss } = setup;
  const [losses] = typicalLosses(pathLoss, ensemble.model.users, 1);
  const plan = { ensemble, point, losses, use: setup.useOf(point), wantedError: Infinity };
  const tally = new StatisticsTally(plan);
  const { width, create } = calibrationTasks(setup, 1).statistics;
  const [task, record] = [create(), new Float64Array(width)];
  for (let draw = 0; draw < 3 * tally.plan.affordable; draw++) {
    task.run(draw, [0], {
      recordOf: () => record,
      fail({ text }) {
        throw new Error(text);
      },
    });
    tally.sums.add(draw, record);
    record.fill(0);
  }
  const means = new FrameMeans(setup, point, tally.estimate().factors);
  means.add([losses]);
  const errorDb = 10 * Math.LOG10E * Math.sqrt(tally.errorAt(point.noiseVariance).variance);
  return { ...means.means(), errorDb };
}
