// The area that some stations span: all that lies within a margin of their convex hull.
import type { RandomStream } from "../kernels/random.ts";
import type { Position } from "./options.ts";

export class ServiceArea {
  /** Anticlockwise. Stations on one line give two, there and back. */
  readonly #edges: readonly (readonly [from: Position, to: Position])[];
  /** Those of a rectangle around the area, in x and in y. */
  readonly #ranges: readonly { low: number; high: number }[];

  constructor(stations: readonly Position[], readonly margin: number) {
    const corners = convexHull(stations);
    this.#edges = corners.map((from, at) => [from, corners[(at + 1) % corners.length]]);
    this.#ranges = (["x", "y"] as const).map((axis) => {
      const parts = corners.map((corner) => corner[axis]);
      return { low: Math.min(...parts) - margin, high: Math.max(...parts) + margin };
    });
  }

  /** A uniform place in that rectangle, or nothing if it falls outside the area. */
  tryPlace(random: RandomStream): Position | undefined {
    const draws = random.uniform(2);
    const [x, y] = this.#ranges.map(({ low, high }, axis) => low + draws[axis] * (high - low));
    return this.#contains({ x, y }) ? { x, y } : undefined;
  }

  #contains(place: Position): boolean {
    const edges = this.#edges;
    return edges.every(([from, to]) => leftTurn(from, to, place) > 0) ||
      edges.some(([from, to]) => distanceToEdge(from, to, place) <= this.margin);
  }
}

/** Positive where `place` lies to the left of the line. */
function leftTurn(from: Position, to: Position, place: Position): number {
  return (to.x - from.x) * (place.y - from.y) - (to.y - from.y) * (place.x - from.x);
}

function distanceToEdge(from: Position, to: Position, place: Position): number {
  const [edgeX, edgeY] = [to.x - from.x, to.y - from.y];
  const [x, y] = [place.x - from.x, place.y - from.y];
  const along = (x * edgeX + y * edgeY) / (edgeX ** 2 + edgeY ** 2);
  const share = Math.min(1, Math.max(0, along));
  return Math.hypot(x - share * edgeX, y - share * edgeY);
}

/** By Andrew's monotone chain: the lower half from left to right, and then the upper half back. */
function convexHull(places: readonly Position[]): Position[] {
  const sorted = places.toSorted((a, b) => a.x - b.x || a.y - b.y);
  return [sorted, sorted.toReversed()].flatMap((list) => {
    const chain: Position[] = [];
    for (const place of list) {
      while (chain.length > 1 && leftTurn(chain.at(-2)!, chain.at(-1)!, place) <= 0) chain.pop();
      chain.push(place);
    }
    return chain.slice(0, -1);
  });
}
