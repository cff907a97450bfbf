// A user's own stations, gains and files, and the edge rates and maps that come of them.
import assert from "node:assert/strict";
import { ComplexArray } from "scmimo";
import { plotResult } from "scmimo/display";
import { loadStations, saveArray } from "scmimo/io";
import { simulateNetwork } from "scmimo/network";
import { Network } from "../../lib/network/network.ts";
import { indices, mean } from "../../lib/numeric/lists.ts";
import { groupedQuantileInterval } from "../../lib/numeric/quantiles.ts";
import { Random } from "../mixes/random.ts";
import { assertNear, assertRefused, assertRowsNear } from "../support/assert.ts";
import { run } from "../support/command.ts";
import { inTempFolder, parseCsv, projectPath } from "../support/data.ts";

const TINY = {
  antennas: 4,
  users: 2,
  precoder: "rzf",
  realizations: 6,
  drops: 3,
  workers: 1,
  onWarning() {},
};
const FLAGS = "--antennas 4 --precoder rzf --realizations 6 --drops 3 --workers 1";
const TWO = [{ x: -200, y: -50 }, { x: 200, y: -50 }];
const distance = (a, b) => Math.hypot(a.x - b.x, a.y - b.y);

Deno.test("the hexagons have no two neighbours in one group", async () => {
  for (const [name, reuse] of [["hexagons", 3], ["hexagons_reuse_7", 7]]) {
    const stations = await loadStations({ file: projectPath(`examples/stations/${name}.csv`) });
    const apart = stations.flatMap((a, at) =>
      stations.slice(at + 1).filter((b) => b.group === a.group).map((b) => distance(a, b))
    );
    assertNear(Math.min(...apart), 300 * Math.sqrt(reuse), 0.1);
    assert.equal(new Network({ stations, users: 2 }).pilots, 2 * reuse);
  }
});

Deno.test("drawn users fill the area evenly, and join their strongest station", () => {
  const network = new Network({ stations: TWO, users: 50, antennas: 1, precoder: "mr" });
  const users = indices(20).flatMap((frame) => {
    const drop = network.drop({ seed: 1, frame });
    const gains = [0, 1].map((station) =>
      drop.covariancesAt(station).firstRows.map(([gain]) => gain)
    );
    network.cellOf.forEach((cell, user) => assert.ok(gains[cell][user] > gains[1 - cell][user]));
    return drop.positions;
  });
  // The area is a square of 400 m with a half disc at each end, less a disc of 35 m at each station.
  const fromLine = ({ x, y }) => Math.hypot(Math.max(0, Math.abs(x) - 200), y + 50);
  assert.ok(
    users.every((user) =>
      fromLine(user) <= 200 && TWO.every((station) => distance(user, station) >= 35)
    ),
  );
  const ends = Math.PI * (200 ** 2 - 35 ** 2) / (400 ** 2 + Math.PI * (200 ** 2 - 2 * 35 ** 2));
  // The share of 2000 users has a standard error of 0.011.
  assertNear(mean(users.map(({ x }) => Number(Math.abs(x) > 200))), ends, 0.044);
});

Deno.test("stations and positions give the rates of their gains and azimuths, with no wrapping", async () => {
  const positions = [{ x: -900, y: 10 }, { x: 700, y: -300 }];
  const table = (valueOf) =>
    TWO.map((station) => positions.map((user) => valueOf(user.x - station.x, user.y - station.y)));
  const gainsDb = table((x, y) => -35.3 - 37.6 * Math.log10(Math.hypot(x, y)));
  const azimuths = table((x, y) => Math.atan2(y, x) * 180 / Math.PI);
  const [placed, given] = await Promise.all(
    [{ stations: TWO, positions, shadowingDb: 0 }, { gainsDb, azimuths }].map((one) =>
      simulateNetwork({ ...TINY, users: 1, ...one })
    ),
  );
  assertRowsNear(placed.rows, given.rows, 1e-8);
});

Deno.test("the edge rates and the distribution are quantiles of the users' table", async () => {
  // Of 101 users, 5 lie under the sixth.
  const { rows: [row], userRows, distributionRows } = await simulateNetwork({
    ...TINY,
    cells: 1,
    users: 1,
    drops: 101,
  });
  for (const bound of ["uplink", "downlink"]) {
    const sorted = userRows.map((user) => user[bound]).sort((a, b) => a - b);
    assertNear(row[`${bound}Edge`], sorted[5], 1e-12);
    assert.ok(row[`${bound}EdgeLow`] < sorted[5] && sorted[5] < row[`${bound}EdgeHigh`]);
    assertNear(
      distributionRows.find(({ probability }) => probability === 0.5)[bound],
      sorted[50],
      1e-12,
    );
  }
});

Deno.test("a quantile's interval holds the truth, whether a drop's users differ or are all alike", () => {
  for (
    const [drops, users, areAlike] of [[2, 12, false], [10, 160, false], [10, 12, true], [
      60,
      12,
      true,
    ]]
  ) {
    const held = indices(300).filter((seed) => {
      const random = new Random(seed, drops, users);
      const draw = () => random.uniform(0, 1);
      const groups = indices(drops).map(() =>
        areAlike ? Array(users).fill(draw()) : indices(users).map(draw)
      );
      const { low, high } = groupedQuantileInterval(groups, 0.05);
      return low <= 0.05 && 0.05 <= high;
    });
    // 95 % of 300 has a standard error of 3.8.
    assert.ok(held.length >= 285 - 2 * 3.8, `${held.length} with ${drops} drops`);
  }
});

Deno.test("a map has every station, group and user of the first drop", async () => {
  const stations = TWO.map((station, at) => ({ ...station, group: "AB"[at] }));
  const result = await simulateNetwork({
    ...TINY,
    stations,
    users: 3,
    sweep: { powerControl: [0, 1] },
  });
  const { svg } = plotResult({ result, map: true });
  assert.match(svg, /Pilot group A.*Pilot group B/s);
  assert.equal(svg.match(/<circle/g).length, 6);
  assert.match(plotResult({ result }).svg, /Uplink edge rate \(bit\/s\/Hz\) against Power control/);
  const given = await simulateNetwork({ ...TINY, gainsDb: [[-100, -100]] });
  await assertRefused(() => plotResult({ result: given, map: true }), /users have places/);
});

Deno.test("a table of stations is read with its groups, and a doubtful one is refused", () =>
  inTempFolder(async (folder) => {
    const file = `${folder}/stations.csv`;
    const read = async (
      text,
    ) => (await Deno.writeTextFile(file, text), await loadStations({ file }));
    assert.deepEqual(
      await read("Site;BS_X;bs_y;Pilot group\r\nn;-1,5;0;Red\r\ns;300;4;red \r\ne;9;600;2,0\r\n"),
      [
        { x: -1.5, y: 0, group: "Red" },
        { x: 300, y: 4, group: "Red" },
        { x: 9, y: 600, group: 2 },
      ],
    );
    await assertRefused(() => read("x,y,group\n0,0,1\n300,0,\n"), /line 3, has no group/);
    await assertRefused(() => read("x,y,reuse\n0,0,3\n300,0,3\n"), /"reuse"; name it group/);
    await assertRefused(() => read("x,y\n0,0\n0.3,0\n"), /all its stations within 0.3/);
  }));

Deno.test("files give the library's rates, and a folder's scenario repeats a sweep over them", () =>
  inTempFolder(async (folder) => {
    const gainsDb = [[-90, -104, -112, -118], [-115, -109, -95, -99]];
    await saveArray({
      file: `${folder}/gains.mat`,
      array: ComplexArray.fromReal(gainsDb),
      var: "G",
    });
    const covariances = ComplexArray.build(
      [2, 4, 4, 4],
      (station, user, m, n) => [m === n ? 10 ** (gainsDb[station][user] / 10) : 0, 0],
    );
    await saveArray({ file: `${folder}/r.npy`, array: covariances });
    await Deno.writeTextFile(`${folder}/inline.toml`, `gainsDb = ${JSON.stringify(gainsDb)}`);
    const rowsOf = async (words) =>
      parseCsv((await run(`network ${words} --format csv`, folder)).stdout);
    const expected = (await simulateNetwork({ ...TINY, gainsDb })).rows;
    for (const words of ["--gains-db gains.mat --var G", "inline.toml"]) {
      assertRowsNear(await rowsOf(`${words} ${FLAGS}`), expected, 1e-9);
    }
    assertRowsNear(
      await rowsOf(`--covariances r.npy ${FLAGS}`),
      (await simulateNetwork({ ...TINY, covariances })).rows,
      1e-9,
    );

    await Deno.writeTextFile(`${folder}/a.csv`, "x,y\n0,0\n300,0\n");
    await Deno.writeTextFile(`${folder}/b.csv`, "x,y,group\n0,0,1\n300,0,2\n0,300,1\n");
    const first = await rowsOf(`${FLAGS} --users 2 --sweep stations=a.csv,b.csv --out runs/one`);
    assert.deepEqual(
      (await rowsOf("runs/one/scenario.toml")).map((row) => row.uplink),
      first.map((row) => row.uplink),
    );
  }));

Deno.test("gains that seem to be something else are warned of", async () => {
  for (
    const [options, pattern] of [
      [{ gainsDb: [[1e-9, 1e-10]] }, /gains in decibels/],
      [
        { gainsDb: [[-120, -90, -120, -90], [-90, -120, -90, -120]] },
        /List the users of station 0 first/,
      ],
      [{ gainsDb: [[-90, -300]], power: "max-min" }, /user 1 is over 100 dB weaker/],
      [{ gainsDb: [[-90, -100]], power: "max-min", realizations: 2000 }, /^$/],
    ]
  ) assert.match((await simulateNetwork({ ...TINY, ...options })).warnings.join(), pattern);
});

Deno.test("a layout that cannot work is refused", async () => {
  const grouped = TWO.map((station) => ({ ...station, group: 0 }));
  const ring = indices(6).map((at) => ({ x: 30 * Math.cos(at), y: 30 * Math.sin(at) }));
  const far = indices(8).map((at) => ({ x: 1000 + 300 * at, y: 0 }));
  for (
    const [options, pattern] of [
      [{ stations: [TWO[0], TWO[0]] }, /within 1 m of station 1/],
      [{ stations: [TWO[0]] }, /spans no area/],
      [{ stations: [{ x: 0, y: 0 }, { x: 5, y: 0 }] }, /typically 5 m apart/],
      [
        { stations: [{ x: 0, y: 0 }, ...ring, ...far], shadowingDb: 0 },
        /Station 0.*almost none of the area/,
      ],
      [{ stations: [grouped[0], TWO[1]] }, /Station 1.*give every station/],
      [{ stations: TWO, pilotReuse: 3 }, /column group/],
      [{ stations: grouped, pilotReuse: 1 }, /no meaning with stations that have groups/],
      [{ stations: TWO, side: 500 }, /no meaning with stations/],
      [{ stations: TWO, cells: 4 }, /is 4, but.*have 2/],
      [{ gainsDb: [[-90, -95], [-Infinity, -90]] }, /station 1 and user 0; give -300/],
    ]
  ) await assertRefused(() => simulateNetwork({ ...TINY, ...options }), pattern);
});
