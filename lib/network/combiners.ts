// The receive combiners of a station, which it also uses as its precoders.
import { SingularMatrixError } from "../numeric/algebra/equations.ts";
import { checkArray, ComplexArray } from "../numeric/complex_array.ts";
import { checkChoice, checkCount } from "../options/checks.ts";
import { option } from "../options/diagnostics.ts";
import { InputError, inputError } from "../options/errors.ts";
import type { ParameterValues } from "../options/parameters.ts";
import { claimName, OwnCode } from "../runtime/own_code.ts";

/**
 * What a combiner is given, for some realizations at one station. Gains are over the noise power.
 * Under power control they include each user's share of the power p.
 */
export interface CombinerRequest<Parameters = Readonly<Record<string, number>>> {
  /** Ĥ, the estimates of every user in the network, with axes [realization, antenna, user]. */
  readonly estimates: ComplexArray;
  /** The numbers of the station's own users, and G, their columns of Ĥ. */
  readonly own: readonly number[];
  readonly ownEstimates: ComplexArray;
  /** Each user's error covariance C and channel covariance R, with axes [user, antenna, antenna]. */
  readonly errorCovariances: ComplexArray;
  readonly covariances: ComplexArray;
  /** 1/p, the noise over `uplinkPower`. */
  readonly regularization: number;
  /** The `parameters` that it declares, as `set` and `sweep` have changed them. */
  readonly parameters: Parameters;
}

/** Returns V with axes [realization, antenna, own user]. User k's estimate is v_kᴴy. */
export type CombinerFunction<Parameters = Readonly<Record<string, number>>> = (
  request: CombinerRequest<Parameters>,
) => ComplexArray;

/** The terms of the built-in formulas. */
export interface CombinerTerms {
  /** G. */
  readonly g: ComplexArray;
  /** 1/p. */
  readonly rho: number;
  /** Y⁻¹B, where Y = ĤĤᴴ + Σ_all C + I/p is the covariance of what is received, given all the estimates. */
  solveReceived(b: ComplexArray): ComplexArray;
  /** U⁻¹, where U = Σ_own C + Σ_other R + I/p is noise to a station that estimates only its own users. */
  unknownInverse(): ComplexArray;
  request(): Omit<CombinerRequest, "parameters">;
}

/** What a combiner gives. */
export interface Combination {
  readonly v: ComplexArray;
  /** The X of V = GX, where V has that form. All such combiners share the products of G. */
  readonly weights?: ComplexArray;
  /** YV, where the formula knows it. */
  readonly receivedProduct?: ComplexArray;
}

export interface Combiner {
  readonly name: string;
  /** The user's function, if it is one. */
  readonly own?: OwnCode<CombinerRequest, ComplexArray>;
  /** `place` says where, in a message. */
  combine(terms: CombinerTerms, place: string): Combination;
}

const FORMULAS: Record<string, (terms: CombinerTerms) => Combination> = {
  "m-mmse": ({ g, solveReceived }) => ({ v: solveReceived(g), receivedProduct: g }),
  "s-mmse": ({ g, unknownInverse }) => ({ v: mmse(g, unknownInverse().matmul(g)) }),
  "rzf": ({ g, rho }) => weighted(g, g.adjoint().matmul(g).plusIdentity(rho).inverse()),
  "zf": ({ g }) => weighted(g, g.adjoint().matmul(g).inverse()),
  "mr": ({ g }) => weighted(g, ComplexArray.identity(g.shape[2])),
};

function weighted(g: ComplexArray, weights: ComplexArray): Combination {
  return { v: g.matmul(weights), weights };
}

/** (GGᴴ + U)⁻¹G = W(GᴴW + I)⁻¹ with W = U⁻¹G, whose inverse is only K × K. */
function mmse(g: ComplexArray, w: ComplexArray): ComplexArray {
  return w.matmul(g.adjoint().matmul(w).plusIdentity(1).inverse());
}

export const COMBINER_NAMES: readonly string[] = Object.keys(FORMULAS);

/** The link's names for maximum ratio. */
const MR_NAMES: readonly unknown[] = ["mrt", "mrc", "tr"];

/** A user's own gets a number where its name is taken. */
export function findCombiners(choices: readonly unknown[], set: ParameterValues = {}): Combiner[] {
  checkCount("The number of precoders", choices.length, 1, 100);
  const taken = new Set(choices.map((choice) => MR_NAMES.includes(choice) ? "mr" : choice));
  return [...taken].map((choice) => {
    if (typeof choice !== "function") return builtInCombiner(choice);
    const source = choice as CombinerFunction;
    return ownCombiner(claimName(source, "precoder", taken), source, set);
  });
}

function builtInCombiner(choice: unknown): Combiner {
  const name = checkChoice("precoder", choice, COMBINER_NAMES);
  return {
    name,
    combine(terms, place) {
      try {
        return FORMULAS[name](terms);
      } catch (error) {
        if (!(error instanceof SingularMatrixError)) throw error;
        const advice = name === "zf"
          ? ["use ", option("precoder", "rzf")]
          : ["give a higher ", option("noiseDbm")];
        throw inputError(
          "singular-channel",
          `${name} has no inverse in ${place}, as when a user has no channel, or two have the same; `,
          ...advice,
          ".",
        );
      }
    },
  };
}

function ownCombiner(name: string, source: CombinerFunction, set: ParameterValues): Combiner {
  const own = new OwnCode<CombinerRequest, ComplexArray>(source, { role: "precoder", name, set });
  return {
    name,
    own,
    combine: (terms, place) => ({
      v: own.run(place, (call) => checkCombiners(call(terms.request()), terms.g.shape)),
    }),
  };
}

function checkCombiners(combiners: ComplexArray, wanted: readonly number[]): ComplexArray {
  const shape = checkArray("V", combiners, ["realization", "antenna", "own user"]);
  if (String(shape) === String(wanted)) return combiners;
  throw new InputError(
    `it returned shape [${shape.join(", ")}]; return that of ownEstimates, [${wanted.join(", ")}]`,
  );
}
