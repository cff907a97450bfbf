// Links in Sionna's convention, against the results of Sionna 1.2.1 on the same links.
import { simulate } from "scmimo";
import { assertNear } from "../support/assert.ts";

const link = {
  antennas: 16,
  users: 4,
  modulation: "16qam",
  snrDb: 3,
  pathLossDb: 0,
  normalization: "bin",
  equalizer: "bin",
  waveform: "ofdm",
  channel: "rayleigh",
  frameLength: 256,
  frames: 400,
  workers: 1,
  onWarning() {},
};
const downlink = { precoder: "rzf", power: "equal" };

/** Sionna's bit error rate, the half-width of its 95 % interval, and its SINR in dB. */
const RESULTS = {
  "downlink RZF": [downlink, 0.01134, 0.00016, 13.83],
  "downlink RZF on TDL-C": [{ ...downlink, channel: "tdl-c" }, 0.01152, 0.00019, 13.83],
  "uplink LMMSE": [{ link: "uplink", precoder: "rzf" }, 0.01147, 0.00024, 13.82],
  "uplink ZF": [{ link: "uplink", precoder: "zf" }, 0.01173, 0.0001, 13.79],
  "uplink matched filter": [{ link: "uplink", precoder: "tr" }, 0.1278, 0.0008, 6.34],
};

/** Sionna's SINRs have no interval, and are good to about this. */
const SINR_ERROR_DB = 0.03;

for (const [name, [changes, ber, halfWidth, sinrDb]] of Object.entries(RESULTS)) {
  Deno.test(`${name} agrees with Sionna`, async () => {
    const { rows: [row] } = await simulate({ ...link, ...changes });
    // Two half-widths of the difference are about four standard errors.
    assertNear(row.ber, ber, 2 * Math.hypot(halfWidth, (row.berHigh - row.berLow) / 2), "ber");
    const halfWidthDb = (row.gainHighDb - row.gainLowDb) / 2;
    assertNear(row.sinrDb, sinrDb, 2 * Math.hypot(SINR_ERROR_DB, halfWidthDb), "SINR");
  });
}
