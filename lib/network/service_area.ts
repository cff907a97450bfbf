// The area that some stations span: all that lies within a margin of their convex hull.
import type { RandomStream } from "../kernels/random.ts";
import type { Position } from "./options.ts";

export class ServiceArea {
  /** Anticlockwise. Stations on one line give only its two ends. */
  readonly #corners: readonly Position[];

  constructor(stations: readonly Position[], readonly margin: number) {
    this.#corners = convexHull(stations);
  }

  /** A uniform place in a rectangle around the area, or nothing if it falls outside the area. */
  tryPlace(random: RandomStream): Position | undefined {
    const [x, y] = random.uniform(2).map((draw, axis) => {
      const parts = this.#corners.map((corner) => axis === 0 ? corner.x : corner.y);
      const low = Math.min(...parts) - this.margin;
      return low + draw * (Math.max(...parts) + this.margin - low);
    });
    return this.#contains({ x, y }) ? { x, y } : undefined;
  }

  #contains(place: Position): boolean {
    const corners = this.#corners;
    const edges = corners.map((from, at) => [from, corners[(at + 1) % corners.length]] as const);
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
