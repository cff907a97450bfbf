// Means and variances of values that come one at a time.
/** A running mean and variance (Welford) that can be merged (Chan, Golub and LeVeque). */
export class Moments {
  constructor(
    public count: number = 0,
    public mean: number = 0,
    /** The sum of squared deviations from the mean. */
    public squares: number = 0,
  ) {}

  /** From the sum of `count` values, and the sum of their squares. */
  static ofSums(count: number, total: number, squares: number): Moments {
    const mean = total / count;
    const deviations = squares - count * mean ** 2;
    // Of values that are all equal, the difference leaves only rounding.
    return new Moments(count, mean, deviations > 1e-13 * squares ? deviations : 0);
  }

  add(value: number): void {
    const gap = value - this.mean;
    this.count++;
    this.mean += gap / this.count;
    this.squares += gap * (value - this.mean);
  }

  merge(other: Moments): void {
    if (other.count === 0) return;
    const gap = other.mean - this.mean, share = other.count / (this.count + other.count);
    this.squares += other.squares + gap * gap * this.count * share;
    this.mean += gap * share;
    this.count += other.count;
  }

  /** The sum of values that are whole numbers. */
  get total(): number {
    return Math.round(this.count * this.mean);
  }

  /** The sample variance, of two or more values. */
  get variance(): number {
    return this.squares / (this.count - 1);
  }

  /** The standard deviation over the mean. */
  get relativeDeviation(): number {
    return this.standardError * Math.sqrt(this.count) / Math.abs(this.mean);
  }

  /** The standard error of the mean; infinite with fewer than two values. */
  get standardError(): number {
    return this.count < 2 ? Infinity : Math.sqrt(this.variance / this.count);
  }
}
