// Transposes, conjugates and products that cost nothing until their entries are needed.
//
// A product reads its factors in any form, and copying them first would cost a quarter of the time
// of RZF. So arrays share their doubles for as long as no caller can write to them. Fresh memory for
// a chunk's channel and its F would cost a fifth, so those may go without doubles of their own.
import { gather } from "./layout.ts";
import { type Fill, fillFresh, fillPooled, poolHasRoom } from "./pool.ts";
import { checkShape, type Entries, matricesOf, type Shape, stridesOf } from "./shapes.ts";

/** The bits of a view's form, as `assembly/product.ts` reads them. */
export const CONJUGATED = 1, TRANSPOSED = 2, ADJOINT = CONJUGATED | TRANSPOSED;

/** An array of `shape`, whose doubles have yet to be conjugated or transposed as `form` says. */
export interface View {
  readonly shape: Shape;
  readonly form: number;
  /** The doubles as they lie, only to be read, and at once. Views of the same doubles share this. */
  readonly doubles: () => Float64Array;
}

/** A product, which can also be written to given memory. */
export interface Product extends View {
  readonly fill: Fill;
}

/** An entrywise operation whose shapes are checked. `fill` takes the doubles of the operands. */
export interface Operation {
  readonly shape: Shape;
  fill(out: Float64Array, ...operands: Float64Array[]): void;
}

/**
 * Who else holds the doubles. Reading `data` makes any state "exposed", with a copy unless it was
 * "private".
 *
 * - private: The array owns them, and nobody else has seen them.
 * - shared: Other arrays, such as its transpose, read the same doubles. Nobody writes to them.
 * - exposed: A caller has read `data` and may write to it, so any view of this array takes a copy.
 * - lent: They lie in a kernel's memory, and are fetched or computed again at each reading.
 * - pending: The array is a product with a lent factor, and has not been multiplied yet.
 * - pooled: They lie in memory that the formula's next call reuses, and are computed again after that.
 */
type Holders = "private" | "shared" | "exposed" | "lent" | "pending" | "pooled";

/** For lent doubles A whose AᵀA* is known already: what gives it. */
export const knownGrams = new WeakMap<View["doubles"], () => Entries>();

/** The doubles of one array. */
export class Storage {
  #view: View;
  #holders: Holders;
  #factors?: readonly [Storage, Storage];

  constructor(view: View, holders: Holders) {
    this.#view = view;
    this.#holders = holders;
  }

  static of({ shape, data }: Entries, holders: Holders = "private"): Storage {
    return new Storage({ shape: [...shape], form: 0, doubles: () => data }, holders);
  }

  /** A product waits only where it has a lent factor, and no factor that a caller could change. */
  static ofProduct(
    left: Storage,
    right: Storage,
    multiply: (a: View, b: View) => Product,
  ): Storage {
    const isGram = left.view.doubles === right.view.doubles && left.view.form === TRANSPOSED &&
      right.view.form === CONJUGATED;
    const gram = isGram && knownGrams.get(left.view.doubles);
    if (gram) return Storage.of(gram(), "shared");
    const holders = [left.#holders, right.#holders];
    const waits = holders.includes("lent") && !holders.includes("exposed");
    const [a, b] = [left, right].map((factor) => waits ? factor.#share() : factor.#settle());
    const view = multiply(a, b);
    const size = checkShape(view.shape);
    if (!waits && !holders.includes("exposed") && poolHasRoom(size)) {
      left.#share();
      right.#share();
      return Storage.#pooled(view.shape, view.fill);
    }
    const product = new Storage(view, "pending");
    if (waits) product.#factors = [left.#standIn(a), right.#standIn(b)];
    else product.#makePrivate();
    return product;
  }

  /** The result of an operation, in the pool unless a caller could change an operand. */
  static ofOperation({ shape, fill }: Operation, ...operands: Storage[]): Storage {
    const size = checkShape(shape);
    operands.forEach((operand, at) => {
      // Lent doubles last only until the next ones are asked for.
      const isFleeting = operand.#holders === "lent" && at < operands.length - 1;
      if (isFleeting || operand.#holders === "pending") operand.#makePrivate();
      else if (operand.#view.form !== 0) operand.#putInOrder();
    });
    const isPooled = poolHasRoom(size) && operands.every((one) => one.#holders !== "exposed");
    const views = operands.map((operand) => isPooled ? operand.#share() : operand.#view);
    const fillFromViews: Fill = (out) => fill(out, ...views.map((view) => view.doubles()));
    return isPooled
      ? Storage.#pooled(shape, fillFromViews)
      : Storage.of({ shape, data: fillFresh(size, fillFromViews) });
  }

  static #pooled(shape: Shape, fill: Fill): Storage {
    return new Storage({ shape, form: 0, doubles: fillPooled(checkShape(shape), fill) }, "pooled");
  }

  get view(): View {
    return this.#view;
  }

  get isPooled(): boolean {
    return this.#holders === "pooled";
  }

  /** The two factors of a product that has not been formed. */
  get factors(): readonly [Storage, Storage] | undefined {
    return this.#factors;
  }

  /** The entries in order, only to be read, and at once. */
  glance(): Float64Array {
    if (this.#view.form !== 0) this.#makePrivate();
    return this.#view.doubles();
  }

  /** The entries in order, only to be read. */
  read(): Entries {
    if (["lent", "pending", "pooled"].includes(this.#holders)) this.#makePrivate();
    return { shape: this.#view.shape, data: this.glance() };
  }

  /** The entries in order, for a caller who may keep them and write to them. */
  expose(): Float64Array {
    if (this.#holders !== "exposed" && this.#holders !== "private") this.#makePrivate();
    this.#holders = "exposed";
    return this.#view.doubles();
  }

  /** The storage of the conjugate, the transpose or the adjoint. */
  turn(method: string, change: number): Storage {
    let { shape } = this.#view;
    if (change & TRANSPOSED) {
      const { batch, rows, columns } = matricesOf(method, shape);
      shape = [...batch, columns, rows];
    }
    const { form, doubles } = this.#share();
    return this.#standIn({ shape, form: form ^ change, doubles });
  }

  /** Another storage, for a view that this one has shared. */
  #standIn(view: View): Storage {
    const hasOwn = this.#holders !== "lent" && this.#holders !== "pooled";
    return new Storage(view, hasOwn ? "shared" : this.#holders);
  }

  /** A view that is cheap to read. */
  #settle(): View {
    if (this.#holders === "pending") this.#makePrivate();
    return this.#view;
  }

  /** The same, which also never changes. */
  #share(): View {
    const view = this.#settle();
    if (this.#holders === "private") this.#holders = "shared";
    if (this.#holders !== "exposed") return view;
    return Storage.of({ shape: view.shape, data: new Float64Array(view.doubles()) }).#view;
  }

  /** Carries out the conjugate or the transpose that the view's form stands for. */
  #putInOrder(): void {
    const { shape, form, doubles } = this.#view;
    if (form !== CONJUGATED || !poolHasRoom(checkShape(shape))) return this.#makePrivate();
    this.#view = Storage.#pooled(shape, (out) => {
      const data = doubles();
      for (let at = 0; at < out.length; at += 2) {
        out[at] = data[at];
        out[at + 1] = 0 - data[at + 1];
      }
    }).#view;
    this.#holders = "pooled";
  }

  #makePrivate(): void {
    const { shape, form, doubles } = this.#view;
    const strides = [...stridesOf(shape).slice(0, -2), 1, shape.at(-2)!];
    const data = form & TRANSPOSED
      ? gather({ shape, data: doubles() }, shape, strides).data
      : new Float64Array(doubles());
    if (form & CONJUGATED) negateImaginaryParts(data);
    this.#view = Storage.of({ shape, data }).#view;
    this.#holders = "private";
    this.#factors = undefined;
  }
}

function negateImaginaryParts(data: Float64Array): void {
  for (let at = 1, end = data.length; at < end; at += 2) data[at] = 0 - data[at];
}
