// `deno run -A tests/validation/best_mcs.ts [PATTERN]` compares `mcs: "best"` under ZF on a known channel
// with the best fixed MCS of each user, at SNRs that fall anywhere between the thresholds.
import { simulate, steps } from "scmimo";
import { formatText } from "../../lib/display/format.ts";
import { distinct, groupBy, mean, sum } from "../../lib/numeric/lists.ts";

const FRAMES = 300;
const SNRS_DB = steps(-14, 0.73, 15);
const LINK = {
  antennas: 16,
  users: 4,
  frameLength: 512,
  taps: 16,
  channel: "rayleigh",
  precoder: "zf",
  pathLossDb: [0, 1.1, 2.3, 3.6],
};
const UNIT = { power: "equal", normalization: "bin" };
const OFDM = { equalizer: "bin", waveform: "ofdm" };
const UPLINK = { link: "uplink", powerControl: 0 };
const KINDS = {
  "downlink": { power: "equal" },
  "downlink, 600 symbols": { power: "equal", frameLength: 600 },
  "unit columns, one tap": { ...UNIT, taps: 1 },
  "unit columns": UNIT,
  "unit columns, OFDM without an equalizer": { ...UNIT, waveform: "ofdm" },
  "unit columns, equalizer": { ...UNIT, equalizer: "bin" },
  "unit columns, OFDM": { ...UNIT, ...OFDM },
  "unit columns, OFDM, M = K": { ...UNIT, ...OFDM, antennas: 4 },
  "uplink": UPLINK,
  "uplink, one tap": { ...UPLINK, taps: 1 },
  "uplink, correlation 0.95": { ...UPLINK, antennas: 8, correlation: 0.95 },
  "uplink, OFDM, two taps": {
    ...UPLINK,
    ...OFDM,
    antennas: 5,
    taps: 2,
    frameLength: 2048,
    frames: FRAMES / 3,
  },
};

const table = [];
for (const [kind, changes] of Object.entries(KINDS).filter(([kind]) => kind.match(Deno.args[0]))) {
  const run = async (more) =>
    (await simulate({ ...LINK, frames: FRAMES, onWarning() {}, ...changes, ...more })).userRows;
  const chosen = (await run({ mcs: "best", snrDb: SNRS_DB })).filter(({ blocks }) => blocks > 0);
  const fixed = [];
  for (let mcs = 0; mcs <= 28; mcs++) {
    const snrDb = distinct(
      chosen.filter(({ meanMcs }) => Math.abs(meanMcs - mcs) <= 3).map((row) => row.snrDb),
    );
    if (snrDb.length > 0) fixed.push(...await run({ mcs, snrDb }));
  }
  const bestFixed = chosen.map((row) =>
    Math.max(
      ...fixed.filter(({ snrDb, user }) => snrDb === row.snrDb && user === row.user).map((one) =>
        one.throughput
      ),
    )
  );
  const shares = chosen.map(({ throughput }, at) => throughput / bestFixed[at]);
  const points = groupBy(chosen, ({ snrDb }) => snrDb)
    .map((rows) => ["blockErrors", "blocks"].map((name) => sum(rows.map((row) => row[name]))));
  const mostLost = Math.max(
    ...points.filter(([, blocks]) => blocks >= 200).map(([lost, blocks]) => lost / blocks),
  );
  const throughputShare = sum(chosen.map((row) => row.throughput)) / sum(bestFixed);
  table.push({
    kind,
    meanLost: sum(points.map(([lost]) => lost)) / sum(points.map(([, blocks]) => blocks)),
    mostLost,
    throughputShare,
    within5Percent: mean(shares.map((share) => Number(share >= 0.95))),
    leastShare: Math.min(...shares),
  });
  if (mostLost > 0.12 || throughputShare < 0.95) Deno.exitCode = 1;
}
console.log(formatText(table));
