// A user's own function as a transmitter stage.
import { type RandomStream, Stream } from "../../kernels/random.ts";
import { checkArray, type ComplexArray } from "../../numeric/complex_array.ts";
import { option } from "../../options/diagnostics.ts";
import { InputError, inputError, quote } from "../../options/errors.ts";
import type { ParameterValues } from "../../options/parameters.ts";
import { OwnCode } from "../../runtime/own_code.ts";
import type { TransmitterKind } from "./transmitter.ts";

/** What a user's own stage is given. */
export interface TransmitterRequest<Parameters = Readonly<Record<string, number>>> {
  /** One frame without its prefix, with axes [antenna, sample]. */
  readonly samples: ComplexArray;
  /** The mean power of a sample that the budget allows, tr P/M. */
  readonly antennaPower: number;
  /** The source of all of its randomness. */
  readonly random: RandomStream;
  /** The `parameters` that it declares, as `set` and `sweep` have changed them. */
  readonly parameters: Parameters;
}

/** Returns what the antennas send in place of `samples`, in the same shape. */
export type TransmitterFunction<Parameters = Readonly<Record<string, number>>> = (
  request: TransmitterRequest<Parameters>,
) => ComplexArray;

/** A stage of the user's own. */
export interface OwnTransmitterOptions {
  /** A function, or the path of a module that exports one. It comes before the built-in stages. */
  transmitter?: TransmitterFunction<never> | string | URL;
}

export const OWN_TRANSMITTER: TransmitterKind<OwnTransmitterOptions> = {
  fields: {
    transmitter: {
      kind: "text",
      placeholder: "module",
      help: "your own stage on the antennas' samples, as a .ts or .js file",
      takesCode: true,
    },
  },
  settings: ({ transmitter }) => transmitter === undefined ? undefined : { transmitter },
  create({ transmitter }, _fourier, set) {
    const own = ownTransmitter(transmitter, set);
    return (rows, { key, place, antennaPower }) =>
      own.run(place, (call) => {
        const random = new Stream(key, "transmitter");
        const sent = call({ samples: rows.read(), antennaPower, random });
        const shape = checkArray("its result", sent, ["antenna", "sample"]).join(", ");
        const wanted = `${rows.count}, ${rows.length}`;
        if (shape !== wanted) {
          throw new InputError(`it returned shape [${shape}]; keep the samples' [${wanted}]`);
        }
        rows.write(sent.data);
      });
  },
};

export function ownTransmitter(
  transmitter: OwnTransmitterOptions["transmitter"],
  set?: ParameterValues,
): OwnCode<TransmitterRequest, ComplexArray> {
  if (typeof transmitter === "function") {
    return new OwnCode(transmitter, { role: "transmitter", set });
  }
  throw inputError(
    "wrong-type",
    option("transmitter"),
    ` must be a function or the path of a .ts or .js module, but is ${quote(transmitter)}.`,
  );
}
