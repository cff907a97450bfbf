// A network at one size, checked: who serves whom, who shares a pilot, and its drops of users.
import { type FrameKey, Stream } from "../kernels/random.ts";
import type { ComplexArray } from "../numeric/complex_array.ts";
import { fromDb } from "../numeric/decibels.ts";
import { asList, indices } from "../numeric/lists.ts";
import { checkCount } from "../options/checks.ts";
import { option } from "../options/diagnostics.ts";
import { InputError, inputError } from "../options/errors.ts";
import { readOption } from "../options/fields.ts";
import type { ParameterValues } from "../options/parameters.ts";
import { LEAST_HALVED } from "./beam.ts";
import { type Combiner, COMBINER_NAMES, findCombiners } from "./combiners.ts";
import { checkCovariances, type Covariances, denseCovariances } from "./covariances.ts";
import {
  cellsOf,
  drawLinksInCell,
  type Geometry,
  type PlacedUser,
  type UserLinks,
} from "./geometry.ts";
import { readLinks } from "./given_links.ts";
import { Grid } from "./grid.ts";
import { checkIdleOptions } from "./idle_options.ts";
import { NETWORK_FIELDS, type NetworkOptions, type Position, USUAL_NOISE_DBM } from "./options.ts";
import { OwnStations } from "./own_stations.ts";
import { pilotGroupsOf } from "./pilot_groups.ts";
import { independentAntennas, localScattering, ToeplitzCovariances } from "./toeplitz.ts";
import { type UplinkPowers, uplinkPowersOf } from "./uplink_power.ts";

/** At one M and K, with any modules loaded. */
export type SizedNetworkOptions = NetworkOptions & {
  antennas?: number;
  users?: number;
  set?: ParameterValues;
};

/** One drop of users. */
export interface Drop {
  /** Absent where the gains or covariances were given. */
  readonly positions?: readonly Position[];
  readonly uplinkPowers: UplinkPowers;
  /** Those of the channels themselves, with no power control in them. */
  covariancesAt(station: number): Covariances;
}

export class Network {
  readonly cells: number;
  readonly antennas: number;
  /** Each user's cell and pilot. */
  readonly cellOf: readonly number[];
  readonly pilotOf: readonly number[];
  /** The users that each station serves. */
  readonly served: readonly (readonly number[])[];
  /** The most users of one cell. */
  readonly users: number;
  /** τ. */
  readonly pilots: number;
  readonly combiners: readonly Combiner[];
  /** Absent where the gains or covariances are given. */
  readonly geometry?: Geometry;
  readonly #covariances?: ComplexArray;
  readonly #links?: readonly UserLinks[];

  constructor(readonly options: SizedNetworkOptions) {
    checkIdleOptions(options);
    this.#covariances = options.covariances && checkCovariances(options.covariances);
    this.#links = options.gainsDb && readLinks(options);
    const given = this.#covariances?.shape ??
      (this.#links && [this.#links[0].gainsDb.length, this.#links.length]);
    const own = options.stations === undefined ? undefined : new OwnStations(options.stations);
    this.cells = agreed("cells", options.cells, given?.[0] ?? own?.stations.length) ??
      this.read("cells");
    this.antennas = agreed("antennas", options.antennas, given?.[2]) ?? this.#readSize("antennas");
    this.geometry = given ? undefined : own ?? new Grid(this.cells, this.read("side"));
    this.cellOf = options.positions === undefined
      ? this.#cellByCell(given?.[1])
      : cellsOf(options.positions, this.geometry!);
    const served = indices(this.cells).map((): number[] => []);
    this.cellOf.forEach((cell, user) => served[cell].push(user));
    this.served = served;
    this.users = agreed("users", options.users, Math.max(...served.map(({ length }) => length)))!;

    const groups = pilotGroupsOf(options, this.cells);
    this.pilots = groups.count * this.users;
    this.pilotOf = this.cellOf.map((cell, user) =>
      groups.ofCells[cell] * this.users + served[cell].indexOf(user)
    );
    this.combiners = findCombiners(asList(options.precoder ?? COMBINER_NAMES), options.set);
    this.#checkSizes();
  }

  read<Key extends keyof NetworkOptions>(key: Key): NonNullable<NetworkOptions[Key]> {
    const options: NetworkOptions = {
      ...this.options,
      noiseDbm: this.options.noiseDbm ?? USUAL_NOISE_DBM,
    };
    return readOption(NETWORK_FIELDS, options, key);
  }

  /** The share of a block that carries data. */
  get prelog(): number {
    return 1 - this.pilots / this.read("coherenceBlock");
  }

  /** The mean gain of each antenna from a station to a user, where gains or covariances are given. */
  givenGain(station: number, user: number): number {
    if (this.#links) return fromDb(this.#links[user].gainsDb[station]);
    return this.#covariances!.slice(station, user).diagonal().sum().values()[0].re / this.antennas;
  }

  drop(key: FrameKey): Drop {
    const { antennas, cellOf } = this;
    const noiseDbm = this.read("noiseDbm");
    const control = {
      served: this.served,
      control: this.read("powerControl"),
      dataPower: this.read("uplinkPower"),
      pilotPower: this.options.pilotPower === undefined ? undefined : this.read("pilotPower"),
    };
    const given = this.#covariances;
    if (given) {
      return {
        uplinkPowers: uplinkPowersOf(
          control,
          cellOf.map((cell, user) => this.givenGain(cell, user)),
        ),
        covariancesAt: (station) =>
          denseCovariances(
            cellOf.map((_, user) => given.slice(station, user).times(fromDb(-noiseDbm))),
          ),
      };
    }
    const placed = this.geometry && this.#placeUsers(this.geometry, key);
    const links = placed ?? this.#links!;
    const spread = this.read("angularSpread") * Math.PI / 180;
    const uncorrelated = this.read("uncorrelated");
    const firstRowOf = ({ gainsDb, azimuths }: UserLinks, station: number): Float64Array => {
      const gain = fromDb(gainsDb[station] - noiseDbm);
      if (azimuths === undefined || uncorrelated) return independentAntennas(antennas, gain);
      return localScattering(antennas, gain, azimuths[station], spread);
    };
    return {
      positions: placed?.map(({ position }) => position),
      uplinkPowers: uplinkPowersOf(
        control,
        cellOf.map((cell, user) => fromDb(links[user].gainsDb[cell])),
      ),
      covariancesAt: (station) =>
        new ToeplitzCovariances(links.map((user) => firstRowOf(user, station))),
    };
  }

  #placeUsers(geometry: Geometry, key: FrameKey): PlacedUser[] {
    const law = {
      referenceLossDb: this.read("referenceLossDb"),
      pathLossExponent: this.read("pathLossExponent"),
      shadowingDb: this.read("shadowingDb"),
      minDistance: this.read("minDistance"),
      places: new Stream(key, "users"),
      shadows: new Stream(key, "large-scale"),
    };
    return this.options.positions?.map((position, user) =>
      drawLinksInCell(geometry, this.cellOf[user], position, law)
    ) ?? geometry.drawUsers(this.users, law);
  }

  #readSize(key: "antennas" | "users"): number {
    const { default: usual, range } = NETWORK_FIELDS[key];
    return checkCount(key, this.options[key] ?? usual, ...range!);
  }

  #cellByCell(total: number = this.cells * this.#readSize("users")): number[] {
    checkCount("The number of users in the network", total, 1, 100_000);
    if (total % this.cells === 0) {
      return indices(total).map((user) => Math.floor(user * this.cells / total));
    }
    throw new InputError(
      `${total} users cannot be shared equally among ${this.cells} stations; list as many for each cell, cell by cell, with the stations on the first axis.`,
    );
  }

  #checkSizes(): void {
    const { pilots, users, antennas } = this;
    const block = this.read("coherenceBlock");
    if (pilots >= block) {
      throw inputError(
        "too-many-pilots",
        `${pilots} pilots leave no sample for data in a block of ${block}; give fewer `,
        option("users"),
        ...this.options.stations ? [", fewer pilot groups"] : [", a lower ", option("pilotReuse")],
        " or a longer ",
        option("coherenceBlock"),
        ".",
      );
    }
    const needsSpare = this.read("normalization") === "ensemble";
    if (
      this.combiners.some(({ name, own }) => name === "zf" && !own) &&
      (users > antennas || (users === antennas && needsSpare))
    ) {
      throw inputError(
        "too-few-antennas",
        `ZF has no ${
          users > antennas ? "inverse" : "finite mean power"
        } with ${antennas} antennas and ${users} users in a cell; leave zf out of `,
        option("precoder"),
        ", or give more antennas than users.",
      );
    }
    if (!this.options.positions) this.geometry?.checkRoom(this.read("minDistance"));
    const realizations = this.read("realizations");
    if (this.read("power") !== "equal" && realizations < LEAST_HALVED) {
      throw inputError(
        "few-realizations",
        option("power", this.read("power")),
        ` chooses its powers from means over the fading, and ${realizations} draws are too few; ` +
          `give at least ${LEAST_HALVED} `,
        option("realizations"),
        ".",
      );
    }
  }
}

/** A size that the users' arrays have. An option that says otherwise is refused. */
function agreed(
  key: string,
  stated: number | undefined,
  found: number | undefined,
): number | undefined {
  if (stated === undefined || found === undefined || stated === found) return found;
  throw inputError(
    "rival-options",
    option(key),
    ` is ${stated}, but the given users and stations have ${found}; leave it out.`,
  );
}
