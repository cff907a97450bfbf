// The meter of peak-to-average power ratios, after periodic sinc interpolation.
import { Fourier } from "../kernels/fourier.ts";
import { Rows } from "../kernels/rows.ts";
import { Doubles } from "../kernels/workspace.ts";
import type { Delivery, Frame } from "../link/frame.ts";
import { OVERSAMPLING_FIELD } from "../link/transmitters/amplifier.ts";
import { toDb } from "../numeric/decibels.ts";
import { indices, sum } from "../numeric/lists.ts";
import { onceEach } from "../numeric/once.ts";
import { histogramQuantile, type HistogramQuantity } from "../numeric/records.ts";
import { type Field, readOption } from "../options/fields.ts";
import type { Meter } from "./meter.ts";

/** Whether peaks are measured. */
export interface PeakOptions {
  /** Measures the peak-to-average power ratio. Default: false. */
  papr?: boolean;
  /** Samples per symbol in the amplifier, and at which peaks are sought. Default: 4. */
  oversampling?: number;
}

/** Peak-to-average ratios, present with `papr`: the median, and the one that 1 % exceed. */
export interface PeakColumns {
  /** On the downlink: the median over antennas and frames. */
  downlinkPaprDb: number;
  /** What 1 % of antennas' frames exceed. */
  downlinkPapr99Db: number;
  /** The median over users and frames. */
  uplinkPaprDb: number;
  /** What 1 % of users' frames exceed. */
  uplinkPapr99Db: number;
}

/** One step of the complementary distribution of the peak-to-average ratio. */
export interface PaprStep {
  /** Per base-station antenna, or per user. */
  link: "downlink" | "uplink";
  /** The threshold. */
  paprDb: number;
  /** The share of frames that reach it. */
  probability: number;
}

const STEP_DB = 0.1;
const HISTOGRAM = { kind: "histogram", steps: 300, step: STEP_DB } as const;

export interface PeakQuantities {
  downlinkPapr?: HistogramQuantity;
  uplinkPapr: HistogramQuantity;
}

const FIELDS: Record<keyof PeakOptions, Field> = {
  papr: { kind: "switch", help: "measure the peak-to-average power ratio" },
  oversampling: OVERSAMPLING_FIELD,
};

export const PEAK_METER: Meter<
  PeakQuantities,
  PeakOptions,
  Partial<PeakColumns>,
  unknown,
  { paprRows: PaprStep }
> = {
  fields: FIELDS,
  settings(scenario) {
    const oversampling = readOption(FIELDS, scenario, "oversampling");
    return readOption(FIELDS, scenario, "papr") ? { papr: true, oversampling } : undefined;
  },
  needs: { samples: true, waveform: true },
  quantities: ({ scenario, antennas, users }) => ({
    downlinkPapr: scenario.link === "uplink" ? undefined : { ...HISTOGRAM, length: antennas },
    uplinkPapr: { ...HISTOGRAM, length: users },
  }),

  create({ setup: { scenario }, framing: { fourier }, at }) {
    const { workspace, length } = fourier,
      fine = new Fourier(workspace, scenario.oversampling! * length);
    const pair = Rows.padded(workspace, 2, fine.length), energies = new Doubles(workspace, 2);
    /** One ratio in decibels for each row; −∞ for a silent one. */
    const ratiosDb = (frames: Rows): number[] =>
      indices(Math.ceil(frames.count / 2)).flatMap((index) => {
        const rows = frames.select(2 * index, Math.min(2, frames.count - 2 * index));
        const samples = fourier.interpolate(rows, fine, pair);
        return Array.from(
          rows.energies(energies),
          (energy, row) => toDb(energy && samples.peakPower(row) * length / energy),
        );
      });
    const ofUplink = onceEach((frame: Frame) => ratiosDb(frame.userSignal().frames[0].inTime()));
    const ofDownlink = onceEach(({ signal }: Delivery) => ratiosDb(signal!.frames[0].inTime()));
    return ({ frame, delivery }, record) => {
      if (at.downlinkPapr !== undefined) record.set(ofDownlink(delivery), at.downlinkPapr);
      record.set(ofUplink(frame), at.uplinkPapr);
    };
  },

  columns: ({ sums: { downlinkPapr, uplinkPapr } }) => ({
    ...downlinkPapr &&
      {
        downlinkPaprDb: quantileDb(downlinkPapr, 0.5),
        downlinkPapr99Db: quantileDb(downlinkPapr, 0.99),
      },
    uplinkPaprDb: quantileDb(uplinkPapr, 0.5),
    uplinkPapr99Db: quantileDb(uplinkPapr, 0.99),
  }),

  tables: {
    paprRows: {
      rows: ({ sums }) =>
        (["downlink", "uplink"] as const).flatMap((link) => {
          const histogram = sums[`${link}Papr`] ?? [];
          const total = sum(histogram);
          return histogram.map((_, step) => ({
            link,
            paprDb: Number((step * STEP_DB).toFixed(6)),
            probability: sum(histogram.slice(step)) / total,
          })).filter((row) => row.probability > 0);
        }),
    },
  },
};

function quantileDb(histogram: readonly number[], share: number): number {
  return histogramQuantile(histogram, share) * STEP_DB;
}
