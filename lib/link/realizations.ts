// Which channels a run's frames meet: a new draw each, or the realizations of a set in turn.
import type { FrameKey } from "../kernels/random.ts";

export class Realizations {
  /**
   * Frame f takes realization f modulo `count`, which is undefined for a model. They may be the time
   * steps of fewer `tracks`.
   */
  constructor(readonly count?: number, readonly tracks?: number) {}

  /**
   * How many of them count as independent. The steps of a track resemble each other, so each track
   * counts once. A lone track has no other to be compared with, and gets a warning.
   */
  get independent(): number | undefined {
    return this.tracks === undefined || this.tracks === 1 ? this.count : this.tracks;
  }

  get isSet(): boolean {
    return this.count !== undefined;
  }

  /** Whether the channel varies over the set. One realization speaks for that channel alone. */
  get isSample(): boolean {
    return this.count !== undefined && this.count > 1;
  }

  get isOneChannel(): boolean {
    return this.count === 1;
  }

  /** What a run needs more of, to meet more channels. */
  get unit(): "frames" | "realizations" | "tracks" {
    return this.tracks ? "tracks" : this.isSet ? "realizations" : "frames";
  }

  /** What messages call a frame. */
  placeOf({ frame, calibration }: FrameKey): string {
    if (this.count) return `realization ${frame % this.count}`;
    return `${calibration ? "calibration " : ""}frame ${frame}`;
  }

  /** Which of so many groups a frame falls in. Neighbours may resemble each other, so they share one. */
  groupOf(frame: number, groups: number): number {
    const { count = 1, independent = 1 } = this;
    const track = Math.floor(frame % count * independent / count);
    return Math.floor(track * Math.min(groups, independent) / independent);
  }

  /** Whether so many frames weigh all channels alike. */
  areEvenlyMetBy(frames: number): boolean {
    return frames % (this.count ?? 1) === 0;
  }

  /** Whether some realizations get a tenth more weight than others. */
  areMetVeryUnevenlyBy(frames: number): boolean {
    return !this.areEvenlyMetBy(frames) && frames < 10 * this.count!;
  }

  /** Whether only more realizations, and no more frames, would bring new channels. */
  areAllMetBy(frames: number): boolean {
    return this.isSample && frames >= this.count!;
  }

  /** The least number of frames, from `frames` up, that does. */
  roundUp(frames: number): number {
    const { count = 1 } = this;
    return Math.ceil(frames / count) * count;
  }

  /** How many independent channels so many frames meet. */
  metBy(frames: number): number {
    if (!this.isSample) return frames;
    const met = Math.ceil(Math.min(frames, this.count!) * this.independent! / this.count!);
    // A spread needs two, even where all the frames so far lie on the first track.
    return Math.max(met, Math.min(frames, 2));
  }
}

/**
 * A step through `count` draws that meets each once, and spreads any first few over the whole list.
 * It is the whole number nearest above count/φ that shares no factor with count.
 */
export function spreadingStep(count: number = 1): number {
  const commonFactor = (a: number, b: number): number => b === 0 ? a : commonFactor(b, a % b);
  let step = Math.ceil(count * 2 / (1 + Math.sqrt(5)));
  while (commonFactor(step, count) > 1) step++;
  return step;
}
