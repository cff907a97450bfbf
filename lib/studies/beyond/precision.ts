// What RZF loses to coarse DACs, to a coarse stored inverse and to errors of phase.
import { RADIANS } from "../../channel/models/antenna_array.ts";
import { guide, simulatedPoints } from "../../display/plot/marks.ts";
import {
  type ArraySize,
  type ComplexArray,
  fromDb,
  type PrecoderFunction,
  type Scenario,
  toDb,
} from "../../mod.ts";
import { indices } from "../../numeric/lists.ts";
import { equals, exceeds, toleranceDb } from "../claims.ts";
import { exactSinrDb, gather, type Sheet, type Study } from "../study.ts";
import { columnsOf, compare, crossing, differenceDb } from "./readings.ts";

const SNRS_DB = [-10, 10];
const LOSS_DB = 0.5;
/** Under this many antennas a user, the inverse is ill-conditioned and needs more bits. */
const LIGHT_LOAD = 4;
/** Keeps the step above 0 where all entries are 0. */
const LEAST_SCALE = 1e-100;

/**
 * RZF of (10), whose inverse has `bits` bits a part. In each bin the diagonal has one full scale
 * and the other entries have their own, unless `sharedScale` is set.
 */
export function roundedRzf(bits: number, { sharedScale = false } = {}): PrecoderFunction {
  const round = (entries: ComplexArray): ComplexArray => {
    const fullScale = entries.real().concat(entries.imag(), -1).abs().max().plus(LEAST_SCALE);
    const step = fullScale.dividedBy(2 ** (bits - 1) - 1);
    return entries.dividedBy(step).round().times(step);
  };
  return ({ channel, regularization }) => {
    const aStar = channel.conj();
    const inverse = channel.transpose().matmul(aStar).plusIdentity(regularization).inverse();
    if (sharedScale) return aStar.matmul(round(inverse));
    const diagonal = inverse.diagonal().asDiagonal();
    return aStar.matmul(round(diagonal).plus(round(inverse.minus(diagonal))));
  };
}

/** The squared error vector that would cost `LOSS_DB`, were it white noise. */
function allowedError({ users }: ArraySize, noiseVariance: number): number {
  return (fromDb(LOSS_DB) - 1) * noiseVariance / (users + noiseVariance);
}

function bitsAbout(centre: number, least: number, count: number): number[] {
  const first = Math.max(least, Math.round(centre) - Math.floor(count / 2));
  return indices(count).map((more) => first + more);
}

/** A fit to simulations of the bits that lose `LOSS_DB`, with the diagonal scaled apart. */
function roughInverseBits({ antennas, users }: ArraySize, noiseVariance: number): number {
  const forLoad = 0.7 * Math.log2(antennas / (antennas - users + noiseVariance));
  return 2.8 + Math.log2(1 + users / noiseVariance) / 2 + Math.max(0, forLoad);
}

interface Impairment {
  readonly name: string;
  readonly label: string;
  readonly caption: string;
  readonly snrsDb: readonly number[];
  /** The values to try. A rough rule centres them on the answer, which the simulation then gives. */
  values(size: ArraySize, noiseVariance: number): number[];
  scenario(value: number): Scenario;
}

const IMPAIRMENTS: readonly Impairment[] = [{
  name: "dac-bits",
  label: "Bits of each DAC",
  caption: "What RZF loses to its DACs, at two input SNRs, on independent Rayleigh antennas " +
    "with equal path losses. Their error reaches the users as " +
    "noise that grows with the signal, so a higher SNR needs more bits.",
  snrsDb: SNRS_DB,
  values: (size, noise) => bitsAbout(0.5 - toDb(allowedError(size, noise)) / 5.5, 1, 5),
  scenario: (dacBits) => ({ dacBits }),
}, {
  name: "inverse-bits",
  label: "Bits of the stored inverse",
  caption: "What RZF loses when the real and imaginary parts of its inverse are rounded. In " +
    "each bin the diagonal has one scale, and the other entries have another. Correlated " +
    "antennas, or fewer antennas for each user, need more bits.",
  snrsDb: SNRS_DB,
  values: (size, noise) => bitsAbout(roughInverseBits(size, noise), 2, 4),
  scenario: (bits) => ({ precoder: roundedRzf(bits) }),
}, {
  name: "inverse-bits-shared-scale",
  label: "Bits of an inverse with one scale",
  caption: "The same where all entries share one scale. The large diagonal sets it, and the " +
    "small entries that cancel the interference get few levels.",
  snrsDb: SNRS_DB.slice(-1),
  values: (size, noise) => {
    const forDiagonal = 2.2 + Math.log2(size.users * (size.antennas - size.users) / noise) / 2;
    return bitsAbout(Math.max(forDiagonal, roughInverseBits(size, noise) + 0.6), 2, 3);
  },
  scenario: (bits) => ({ precoder: roundedRzf(bits, { sharedScale: true }) }),
}, {
  name: "phase-error",
  label: "Deviation of each antenna's phase (°)",
  caption: "What RZF loses when each antenna has a Gaussian phase error between uplink and " +
    "downlink.",
  snrsDb: SNRS_DB,
  values: (size, noise) =>
    [0.3, 0.6, 1, 1.3, 1.6].map((times) =>
      Number((times * Math.sqrt(allowedError(size, noise)) / RADIANS).toPrecision(2))
    ),
  scenario: (reciprocityPhase) => ({ reciprocityPhase }),
}];

export const precisionStudy: Study = {
  title: "Bits and phase errors that cost half a decibel",
  async run({ size, simulate }) {
    const link = {
      channel: "rayleigh",
      taps: 16,
      frameLength: 64,
      pathLossDb: 0,
      precoder: "rzf",
      frames: 40,
    } as const;
    const ideal = (await simulate({ ...link, snrDb: SNRS_DB })).rows;
    const curves = await gather(
      IMPAIRMENTS,
      (impairment) =>
        gather(
          ideal.filter(({ snrDb }) => impairment.snrsDb.includes(snrDb)),
          async (reference) => {
            const { snrDb } = reference, values = impairment.values(size, fromDb(-snrDb));
            const rows = await gather(
              values,
              async (value) =>
                (await simulate({ ...link, snrDb, ...impairment.scenario(value) })).rows,
            );
            const losses = rows.map((row) => differenceDb(reference, row));
            return [{ impairment, snrDb, values, rows, losses }];
          },
        ),
    );
    const limits = curves.map(({ impairment, snrDb, values, losses }) => ({
      impairment: impairment.label,
      snrDb,
      limit: crossing(values, losses.map((loss) => loss.map(addedErrorDb)), addedErrorDb(LOSS_DB)),
    }));

    const sheetOf = (impairment: Impairment): Sheet => {
      const rows = curves.filter((curve) => curve.impairment === impairment)
        .flatMap(({ snrDb, values, losses }) =>
          values.map((value, at) => ({ snrDb, value, ...columnsOf("lossDb", losses[at]) }))
        );
      const { name, caption, label } = impairment;
      return {
        name,
        caption,
        rows,
        figure: {
          x: { label, inset: 8, ticks: 6 },
          y: { label: "Loss of SINR (dB)", zero: true },
          color: { tickFormat: (snrDb) => `SNR ${snrDb} dB`.replace("-", "−") },
          marks: [
            guide({ y: LOSS_DB, label: `${LOSS_DB} dB loss` }),
            simulatedPoints(rows, { x: "value", y: "lossDb", stroke: "snrDb", line: true }),
          ],
        },
      };
    };
    const dacRows = curves.slice(0, SNRS_DB.length).flatMap(({ rows }) => rows);
    const [dac, inverse, [sharedScale], phase] = IMPAIRMENTS.map(({ label }) =>
      limits.filter(({ impairment }) => impairment === label).map(({ limit }) => limit)
    );
    const nearDacs = equals(
      `With its diagonal scaled apart and M ≥ ${LIGHT_LOAD}K, the inverse needs the DACs' bits to within one (10 dB, Rayleigh)`,
      [compare(dac[1], inverse[1], 1)],
    );
    return {
      sheets: [...IMPAIRMENTS.map(sheetOf), {
        name: "half-a-decibel",
        headings: { impairment: "Impairment", value: "Value that loses 0.5 dB" },
        caption: "Where each of those curves loses 0.5 dB, with its 95 % interval. Round bits up.",
        rows: limits.map(({ limit, ...row }) => ({ ...row, ...columnsOf("value", limit) })),
      }],
      findings: [
        equals(
          "At equal path losses, the DACs' error acts as noise of power K·EVM² (SINR, dB)",
          dacRows.map((row) => {
            // Bussgang's gain of such a DAC is 1/(1 + EVM²), and the users' scale makes up for it.
            const error = row.evm! ** 2,
              noise = fromDb(-row.snrDb) * (1 + error) ** 2 + size.users * error;
            const snrDb = -toDb(noise);
            return [
              exactSinrDb({ ...size, snrDb, uplinkSnrDb: row.snrDb }),
              row.sinrDb,
              toleranceDb(row),
            ];
          }),
        ),
        ...size.antennas >= LIGHT_LOAD * size.users ? [nearDacs] : [],
        exceeds(
          "With one scale for all its entries, the inverse needs more bits than the DACs (10 dB)",
          compare(dac[1], sharedScale),
        ),
        exceeds(
          "A lower SNR allows more phase error (°, at 10 and −10 dB)",
          compare(phase[1], phase[0]),
        ),
      ],
    };
  },
};

/** A loss as the error power that it adds, which falls by 6 dB a bit and so interpolates well. */
function addedErrorDb(lossDb: number): number {
  return toDb(Math.max(fromDb(lossDb) - 1, 1e-3));
}
