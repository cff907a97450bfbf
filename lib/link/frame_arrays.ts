// What happened in a frame, as arrays for a user's code. The link's shortcuts never form most of them,
// so each is formed, and its memory reserved, only when it is asked for.

import type { FrameKey } from "../kernels/random.ts";
import type { Rows } from "../kernels/rows.ts";
import { holding, pooled } from "../numeric/column_products.ts";
import { ComplexArray, readEntries } from "../numeric/complex_array.ts";
import { once, onceEach } from "../numeric/once.ts";
import { InputError } from "../options/errors.ts";
import type { LinkPoint } from "../precoding/link_point.ts";
import { Band } from "./band.ts";
import { createLink } from "./directions.ts";
import { createDownlinkStage } from "./downlink/downlink_routes.ts";
import type { Delivery, Frame, TransmitSignal } from "./frame.ts";
import type { Link } from "./link.ts";
import { type BinChunk, ChannelChunks } from "./matrices/channel_chunks.ts";
import { FrameMatrices } from "./matrices/frame_matrices.ts";
import type { PointModel } from "./receivers/point_model.ts";
import type { Reception } from "./receivers/reception.ts";
import { estimateWriter } from "./receivers/symbol_estimates.ts";
import { type RouteName, routeOf } from "./routes.ts";
import type { RouteStage } from "./schedule.ts";
import { arrivalPowersOf } from "./uplink/power_control.ts";

/** Every call gives an array of its own, which may be kept or overwritten. */
export class FrameArrays {
  readonly #sampleStages = new Map<RouteName, RouteStage>();
  readonly #estimateWriter: () => (reception: Reception) => Rows;
  /** Runs a frame again, while the first link may be in the middle of another. */
  readonly #second = once(() => new FrameArrays(createLink(this.link.setup)));
  readonly #chunks: () => ChannelChunks;
  readonly #matrices: () => FrameMatrices;
  // Many points share a frame or a delivery, and so the doubles of these arrays.
  readonly #symbols = onceEach((_: Frame["spectra"], { symbols }: Frame) => symbols.read());
  readonly #channel = onceEach((_: FrameKey, frame: Frame) => this.#formChannel(frame));
  readonly #samples = onceEach((_: Delivery, reception: Reception, point: LinkPoint) =>
    this.#formSamples(reception, point)
  );
  readonly #precoder = onceEach((_: Delivery, reception: Reception, point: LinkPoint) =>
    this.#formPrecoder(reception, point)
  );

  constructor(readonly link: Link) {
    const { workspace, framing, setup: { ensemble: { model, band }, normalization, precoders } } =
      link;
    const isWholeBand = precoders.some(({ sees }) => sees === "band");
    this.#estimateWriter = once(() => estimateWriter(framing, model.users));
    this.#chunks = once(() =>
      new ChannelChunks(workspace, { ...model, band: new Band(band.frameLength) })
    );
    this.#matrices = once(() =>
      new FrameMatrices(framing.fourier, { ...model, band, normalization, isWholeBand })
    );
  }

  /** With axes [user, symbol]. */
  symbols({ frame }: Reception): ComplexArray {
    return share(this.#symbols(frame.spectra, frame));
  }

  /** With the same axes. A user that gets no power has zeros. */
  estimates(reception: Reception): ComplexArray {
    const rows = this.#estimateWriter()(reception);
    // Unlike `read`, this does not zero the memory first.
    return holding([rows.count, rows.length], new Float64Array(rows.viewAll()));
  }

  /**
   * The same for a call that has the pool open, at the point with this place among the `models`. Fresh
   * memory for each point would cost a quarter of a frame, so an array that is kept, and read later,
   * runs its frame again. A user's stage might not give the same again, and so rules this out.
   */
  pooledEstimates(
    reception: Reception,
    place: number,
    models: readonly PointModel[],
  ): ComplexArray {
    const { ensemble: { model, band }, points, options } = this.link.setup;
    if (model.own || points[place].precoder.own || options.transmitter) {
      return this.estimates(reception);
    }
    const { key } = reception.frame;
    let isFormed = false;
    return pooled([model.users, band.length], (out) => {
      if (isFormed) this.#second().#runAgain(key, place, models, out);
      else out.set(this.#estimateWriter()(reception).viewAll());
      isFormed = true;
    });
  }

  /** What the antennas send or, on the uplink, the users, with axes [transmitter, sample]. */
  samples(reception: Reception, point: LinkPoint): ComplexArray {
    return share(this.#samples(reception.delivery, reception, point));
  }

  /** The true A, with axes [bin, antenna, user]. */
  channel({ frame }: Reception): ComplexArray {
    return share(this.#channel(frame.key, frame));
  }

  /** F·diag(β√q), with the same axes. It is zero in an empty bin. */
  precoder(reception: Reception, point: LinkPoint): ComplexArray {
    return share(this.#precoder(reception.delivery, reception, point));
  }

  #runAgain(
    key: FrameKey,
    place: number,
    models: readonly PointModel[],
    estimates: Float64Array,
  ): void {
    this.link.runFrame({ ...key }, [place], models, {
      measure: (_, reception) => estimates.set(this.#estimateWriter()(reception).viewAll()),
      fail(_, message): never {
        throw new InputError(message);
      },
    });
  }

  #formSamples(reception: Reception, point: LinkPoint): ComplexArray {
    const { frame, delivery } = reception;
    if (this.link.setup.direction === "downlink") {
      return (delivery.signal ?? this.#sendAgain(reception, point)).frames[0].inTime().read();
    }
    // A user sends g_k·p_k, so that it arrives with g_k.
    const arrivalPowers = this.#arrivalPowers(frame);
    const amplitudes = frame.pathLoss.map((loss, k) => Math.sqrt(loss * (arrivalPowers?.[k] ?? 1)));
    const samples = frame.userSignal().frames[0].inTime().read();
    return samples.times(ComplexArray.fromReal(amplitudes).reshape([-1, 1]));
  }

  /** The same transmission, by the quickest route that forms its samples. */
  #sendAgain({ frame, amplitudes }: Reception, point: LinkPoint): TransmitSignal {
    const variant = { needs: { samples: true } };
    const route = routeOf(point, this.link.setup.routeNeeds(variant.needs));
    if (!this.#sampleStages.has(route)) {
      // A stage for several transmissions prepares each frame's channel only once.
      this.#sampleStages.set(route, createDownlinkStage({ ...this.link, variant }, route, 2));
    }
    const transmission = { point, amplitudes: amplitudes.slice() };
    return this.#sampleStages.get(route)!.carry(frame, [transmission])[0].signal!;
  }

  #formChannel(frame: Frame): ComplexArray {
    const channel = this.#inEveryBin();
    // The uplink's taps include the arrival powers.
    const scales = this.#arrivalPowers(frame)?.map((power) => power ** -0.5);
    const chunks = this.#chunks().load(frame.channel);
    for (const chunk of chunks.list()) writeChunk(chunk, chunks.view(chunk), scales, channel);
    return channel;
  }

  #formPrecoder({ frame, amplitudes }: Reception, point: LinkPoint): ComplexArray {
    const { name, sees } = point.precoder;
    if (sees === "symbols") {
      throw new InputError(`the precoder ${name} sees the symbols, and has no F; read samples`);
    }
    const precoder = this.#inEveryBin();
    // On the uplink, the estimate already has the arrival powers.
    const isUplink = this.link.setup.direction === "uplink";
    const pathLoss = isUplink ? frame.pathLoss.map(() => 1) : frame.pathLoss;
    this.#matrices().forEach(
      { ...frame, pathLoss },
      [{ point, amplitudes }],
      ({ chunk, products }) => {
        writeChunk(chunk, readEntries(products.matrix), amplitudes, precoder);
        return true;
      },
    );
    return precoder;
  }

  #arrivalPowers({ pathLoss }: Frame): Float64Array | undefined {
    const { direction, powerControl } = this.link.setup;
    return direction === "uplink" ? arrivalPowersOf(pathLoss, powerControl) : undefined;
  }

  #inEveryBin(): ComplexArray {
    const { frameLength, model: { antennas, users } } = this.link.setup.ensemble;
    return ComplexArray.zeros([frameLength, antennas, users]);
  }
}

/** A view of the same doubles. Like any view, it copies them before a caller can write to them. */
function share({ shape, data }: ComplexArray): ComplexArray {
  return holding(shape, data).transpose().transpose();
}

/** Writes a chunk's matrices to their bins, with each user's column times its scale. */
function writeChunk(
  { bins, matrices }: BinChunk,
  entries: Float64Array,
  scales: Float64Array | undefined,
  { data, shape: [, antennas, users] }: ComplexArray,
): void {
  const width = 2 * antennas * users;
  bins.forEach((bin, at) => {
    // A flat channel has one matrix for all of its bins.
    const start = matrices.length > 1 ? at * width : 0;
    const matrix = data.subarray(bin * width, (bin + 1) * width);
    matrix.set(entries.subarray(start, start + width));
    for (let k = 0; scales && k < users; k++) {
      for (let entry = 2 * k; entry < width; entry += 2 * users) {
        matrix[entry] *= scales[k];
        matrix[entry + 1] *= scales[k];
      }
    }
  });
}
