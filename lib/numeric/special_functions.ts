import { gaussLegendre } from "./quadrature.ts";

// Craig's integrand is flat near 0 and steep there for a small argument: halve the panels.
const CRAIG_EDGES = [
  0,
  ...Array.from({ length: 44 }, (_, at) => 2 ** (at - 45)),
  0.5,
  0.75,
  0.9,
  1,
];
let craigRule: ReturnType<typeof gaussLegendre> | undefined;

/** Q(x) for x ≥ 0, by Craig's integral, which keeps its relative accuracy far into the tail. */
export function normalTail(x: number): number {
  const { nodes, weights } = craigRule ??= gaussLegendre(24, CRAIG_EDGES);
  const integrand = (share: number): number =>
    Math.exp(-0.5 * (x / Math.sin(share * Math.PI / 2)) ** 2);
  return nodes.reduce((sum, node, at) => sum + weights[at] * integrand(node), 0) / 2;
}

/** J₀(x), as the mean of cos(x·sin θ), for which the midpoint rule converges geometrically. */
export function besselJ0(x: number): number {
  const points = Math.ceil(Math.abs(x)) + 24;
  let sum = 0;
  for (let at = 0; at < points; at++) sum += Math.cos(x * Math.sin(Math.PI * (at + 0.5) / points));
  return sum / points;
}
