// What a curve of the theory costs, by the kind of covariance and by size.
import { Stream } from "../../lib/kernels/random.ts";
import { type ComplexArray, type LinkTheoryOptions, type Scenario, theory } from "../../lib/mod.ts";
import { medianMs } from "../../lib/studies/timing.ts";

/** Of rank M/2, with axes [user, antenna, antenna]. */
function randomCovariances(antennas: number, users: number): ComplexArray {
  const roots = new Stream({ seed: 1, frame: 0 }, "fading").normal([users, antennas, antennas / 2]);
  return roots.matmul(roots.adjoint());
}

const LINKS: Record<string, (antennas: number, users: number) => LinkTheoryOptions> = {
  "correlation 0.9": () => ({ correlation: 0.9 }),
  "the same, spatial-lmmse": () => ({ correlation: 0.9, pilots: "spatial-lmmse" }),
  "one given matrix": (antennas) => ({ covariances: randomCovariances(antennas, 1).slice(0) }),
  "angular spread 10°": () => ({ angularSpread: 10 }),
  "the same with spatial-lmmse": () => ({ angularSpread: 10, pilots: "spatial-lmmse" }),
  "CDL-C": () => ({ channel: "cdl-c" }),
  "a given matrix for each user": (antennas, users) => ({
    covariances: randomCovariances(antennas, users),
  }),
};
/** Only these are timed at the larger sizes, which take minutes. */
const GROWN = ["correlation 0.9", "one given matrix", "angular spread 10°"];

/** RZF at the usual 15 SNRs. `filter` is tried on a text such as "512 CDL-C". */
export function benchTheoryCurves(filter: RegExp): object[] {
  return [[64, 16], [128, 32], [256, 64], [512, 128]].flatMap(([antennas, users]) =>
    Object.entries(LINKS)
      .filter(([link]) =>
        (antennas === 64 || GROWN.includes(link)) && filter.test(`${antennas} ${link}`)
      )
      .map(([link, optionsAt]) => {
        const options = {
          channel: "rayleigh",
          antennas,
          users,
          ...optionsAt(antennas, users),
        } as const;
        const curve = (): unknown => theory({ ...options, onWarning() {} });
        const start = performance.now();
        curve();
        const firstMs = performance.now() - start;
        return { antennas, users, link, timeMs: firstMs > 2000 ? firstMs : medianMs(curve, 15) };
      })
  );
}

/** A scenario from JSON, in which any text stands for random covariances. */
export function readScenario(text: string): Scenario {
  const scenario = JSON.parse(text);
  scenario.covariances &&= randomCovariances(64, scenario.users ?? 16);
  scenario.metric &&= new URL(`../../examples/metrics/${scenario.metric}.ts`, import.meta.url);
  return scenario;
}
