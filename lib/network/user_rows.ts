// A channel or an estimate for each user, in memory that serves one batch of realizations after another.
import { Rows } from "../kernels/rows.ts";
import { Workspace } from "../kernels/workspace.ts";
import { holding } from "../numeric/column_products.ts";
import { type ComplexArray, lendArray } from "../numeric/complex_array.ts";

export class UserRows {
  /** `rows` has one for each realization and user, with the user fastest. */
  constructor(private readonly rows: Rows, readonly users: number) {}

  get realizations(): number {
    return this.rows.count / this.users;
  }

  /** A row for each realization. */
  of(user: number): Rows {
    return this.rows.select(user, this.realizations, this.users);
  }

  /** With axes [realization, antenna, user], and no copy. */
  lend(): ComplexArray {
    const { realizations, users, rows } = this;
    return lendArray([realizations, users, rows.length], () => rows.viewAll()).transpose();
  }

  /** A copy for some users, with the same axes. */
  take(users: readonly number[]): ComplexArray {
    const { realizations, rows } = this;
    const data = new Float64Array(2 * realizations * users.length * rows.length);
    for (let at = 0; at < realizations * users.length; at++) {
      const row = Math.floor(at / users.length) * this.users + users[at % users.length];
      data.set(rows.view(row), 2 * at * rows.length);
    }
    return holding([realizations, users.length, rows.length], data).transpose();
  }
}

/** The memory of H, of Ĥ, and of the channels' means given the pilots. */
export class DrawStore {
  readonly #workspace = new Workspace();
  readonly #rows: readonly Rows[];

  constructor(mostRealizations: number, readonly users: number, antennas: number) {
    const reserve = (): Rows => Rows.packed(this.#workspace, mostRealizations * users, antennas);
    this.#rows = [reserve(), reserve(), reserve()];
  }

  batch(realizations: number): Record<"channels" | "estimates" | "means", UserRows> {
    const [channels, estimates, means] = this.#rows.map((rows) =>
      new UserRows(rows.select(0, realizations * this.users), this.users)
    );
    return { channels, estimates, means };
  }
}
