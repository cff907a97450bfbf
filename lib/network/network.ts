// A network at one size, checked: who serves whom, who shares a pilot, and its drops of users.
import { type FrameKey, Stream } from "../kernels/random.ts";
import type { ComplexArray } from "../numeric/complex_array.ts";
import { fromDb } from "../numeric/decibels.ts";
import { asList, indices } from "../numeric/lists.ts";
import { checkChoice, checkCount, checkList } from "../options/checks.ts";
import { option } from "../options/diagnostics.ts";
import { InputError, inputError, quote } from "../options/errors.ts";
import { readOption } from "../options/fields.ts";
import type { ParameterValues } from "../options/parameters.ts";
import { type Combiner, COMBINER_NAMES, findCombiners } from "./combiners.ts";
import { checkCovariances, type Covariances, denseCovariances } from "./covariances.ts";
import { checkPositions, Grid, gridWidth, type UserLinks } from "./geometry.ts";
import { NETWORK_FIELDS, type NetworkOptions, type Position, USUAL_NOISE_DBM } from "./options.ts";
import { independentAntennas, localScattering, ToeplitzCovariances } from "./toeplitz.ts";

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
  covariancesAt(station: number): Covariances;
}

/** What says where the users are, of which one may be given. */
const LAYOUT_KEYS = ["positions", "gainsDb", "covariances"] as const;
const GEOMETRY_KEYS = [
  "side",
  "minDistance",
  "referenceLossDb",
  "pathLossExponent",
  "shadowingDb",
] as const;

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
  readonly grid?: Grid;
  readonly #positions?: readonly Position[];
  readonly #covariances?: ComplexArray;
  readonly #links?: readonly UserLinks[];

  constructor(readonly options: SizedNetworkOptions) {
    checkIdleKeys(options);
    this.#covariances = options.covariances && checkCovariances(options.covariances);
    this.#links = options.gainsDb && readLinks(options);
    const given = this.#covariances?.shape ??
      (this.#links && [this.#links[0].gainsDb.length, this.#links.length]);
    this.cells = agreed("cells", options.cells, given?.[0]) ?? this.read("cells");
    this.antennas = agreed("antennas", options.antennas, given?.[2]) ?? this.#readSize("antennas");
    this.grid = given ? undefined : new Grid(this.cells, this.read("side"));
    this.#positions = options.positions === undefined
      ? undefined
      : checkPositions(options.positions, this.grid!);
    this.cellOf = this.#positions?.map((position) => this.grid!.cellOf(position)) ??
      this.#cellByCell(given?.[1]);
    const served = indices(this.cells).map((): number[] => []);
    this.cellOf.forEach((cell, user) => served[cell].push(user));
    this.served = served;
    this.users = agreed("users", options.users, Math.max(...served.map(({ length }) => length)))!;

    const { groups, groupOf } = pilotGroups(options.pilotReuse ?? 1, this.cells);
    this.pilots = groups * this.users;
    this.pilotOf = this.cellOf.map((cell, user) =>
      groupOf(cell) * this.users + served[cell].indexOf(user)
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

  drop(key: FrameKey): Drop {
    const { antennas, grid, cellOf } = this;
    const noiseDbm = this.read("noiseDbm");
    const given = this.#covariances;
    if (given) {
      return {
        covariancesAt: (station) =>
          denseCovariances(
            cellOf.map((_, user) => given.slice(station, user).times(fromDb(-noiseDbm))),
          ),
      };
    }
    const places = new Stream(key, "users");
    const positions = grid &&
      (this.#positions ??
        cellOf.map((cell) => grid.drawPosition(cell, this.read("minDistance"), places)));
    const shadows = new Stream(key, "large-scale");
    const model = {
      referenceLossDb: this.read("referenceLossDb"),
      pathLossExponent: this.read("pathLossExponent"),
      shadowingDb: this.read("shadowingDb"),
    };
    const links = this.#links ??
      cellOf.map((cell, user) => grid!.drawLinks(cell, positions![user], model, shadows));
    const spread = this.read("angularSpread") * Math.PI / 180;
    const uncorrelated = this.read("uncorrelated");
    const firstRowOf = ({ gainsDb, azimuths }: UserLinks, station: number): Float64Array => {
      const gain = fromDb(gainsDb[station] - noiseDbm);
      if (azimuths === undefined || uncorrelated) return independentAntennas(antennas, gain);
      return localScattering(antennas, gain, azimuths[station], spread);
    };
    return {
      positions,
      covariancesAt: (station) =>
        new ToeplitzCovariances(links.map((user) => firstRowOf(user, station))),
    };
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
      `${total} users cannot be shared equally among ${this.cells} stations; list as many for each cell, cell by cell.`,
    );
  }

  #checkSizes(): void {
    const { pilots, users, antennas, grid } = this;
    const block = this.read("coherenceBlock");
    if (pilots >= block) {
      throw inputError(
        "too-many-pilots",
        `${pilots} pilots leave no sample for data in a block of ${block}; give fewer `,
        option("users"),
        ", a lower ",
        option("pilotReuse"),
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
    if (grid && !this.#positions && this.read("minDistance") > grid.cellSide / 2) {
      throw inputError(
        "small-cells",
        `A cell is ${Number(grid.cellSide.toPrecision(4))} m wide, which leaves no room ${
          this.read("minDistance")
        } m from its station; give a larger `,
        option("side"),
        " or a smaller ",
        option("minDistance"),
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
    ` is ${stated}, but the given users have ${found}; leave it out.`,
  );
}

/** The options that have no meaning beside the others that are given. */
export function idleKeys(options: NetworkOptions): (keyof NetworkOptions)[] {
  const [layout, ...rivals] = LAYOUT_KEYS.filter((key) => options[key] !== undefined);
  const idle: (keyof NetworkOptions)[] = rivals;
  if (layout === "positions") idle.push("minDistance");
  else if (layout) idle.push(...GEOMETRY_KEYS);
  if (layout !== "gainsDb") idle.push("azimuths");
  if (layout === "covariances") idle.push("uncorrelated");
  if (layout === "covariances" || (layout === "gainsDb" && !options.azimuths)) {
    idle.push("angularSpread");
  }
  return idle;
}

function checkIdleKeys(options: NetworkOptions): void {
  const idle = idleKeys(options).find((key) => options[key] !== undefined);
  if (idle === undefined) return;
  const layout = LAYOUT_KEYS.find((key) => options[key] !== undefined);
  const cause = idle === "azimuths" ? ["without ", option("gainsDb")] : ["with ", option(layout!)];
  throw inputError("idle-option", option(idle), " has no meaning ", ...cause, "; leave it out.");
}

function readLinks({ gainsDb, azimuths }: NetworkOptions): UserLinks[] {
  const users = gainsDb?.[0]?.length;
  const readTable = (
    name: string,
    table: unknown,
    low: number,
    high: number,
  ): (readonly number[])[] => {
    const fits = Array.isArray(table) && users && table.length === gainsDb!.length &&
      table.every((row) => row?.length === users);
    if (!fits) {
      throw inputError(
        "wrong-shape",
        option(name),
        " must have a list for each station, with a number for each user, but is " +
          `${quote(table)}.`,
      );
    }
    return table.map((row) => checkList(name, Array.from(row), low, high));
  };
  const gains = readTable("gainsDb", gainsDb, -300, 100);
  const angles = azimuths && readTable("azimuths", azimuths, -360, 360);
  return indices(users!).map((user) => ({
    gainsDb: gains.map((row) => row[user]),
    azimuths: angles?.map((row) => row[user] * Math.PI / 180),
  }));
}

/** The cells of one group share their pilots. */
function pilotGroups(
  reuse: unknown,
  cells: number,
): { groups: number; groupOf(cell: number): number } {
  const factor = checkChoice("pilotReuse", String(reuse), NETWORK_FIELDS.pilotReuse.choices!);
  if (factor === "none") return { groups: cells, groupOf: (cell) => cell };
  if (factor === "1") return { groups: 1, groupOf: () => 0 };
  const width = gridWidth(cells);
  return {
    groups: Number(factor),
    groupOf(cell) {
      const [x, y] = [Math.floor(cell / width), cell % width];
      return factor === "2" ? (x + y) % 2 : 2 * (x % 2) + y % 2;
    },
  };
}
