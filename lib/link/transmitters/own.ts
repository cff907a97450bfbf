// A user's own function as a transmitter stage.
import { type RandomStream, Stream } from "../../kernels/random.ts";
import { checkArray, type ComplexArray } from "../../numeric/complex_array.ts";
import { option } from "../../options/diagnostics.ts";
import { InputError, inputError, quote } from "../../options/errors.ts";
import { callOwn, originOf, runOwn } from "../../runtime/own_code.ts";
import type { TransmitterKind } from "./transmitter.ts";

/** Returns what the antennas send in place of `samples`, in the same shape. */
export type TransmitterFunction = (request: {
  /** One frame without its prefix, with axes [antenna, sample]. */
  readonly samples: ComplexArray;
  /** The mean power of a sample that the budget allows, tr P/M. */
  readonly antennaPower: number;
  /** The source of all of its randomness. */
  readonly random: RandomStream;
}) => ComplexArray;

/** A stage of the user's own. */
export interface OwnTransmitterOptions {
  /** A function, or the path of a module that exports one. It comes before the built-in stages. */
  transmitter?: TransmitterFunction | string | URL;
}

export const OWN_TRANSMITTER: TransmitterKind<OwnTransmitterOptions> = {
  fields: {
    transmitter: {
      kind: "text",
      placeholder: "module",
      help: "your own stage on the antennas' samples, as a .ts or .js file",
    },
  },
  settings: ({ transmitter }) => transmitter === undefined ? undefined : { transmitter },
  create({ transmitter }) {
    if (typeof transmitter !== "function") {
      throw inputError(
        "wrong-type",
        option("transmitter"),
        " must be a function or the path of a .ts or .js module, but is " +
          `${quote(transmitter)}.`,
      );
    }
    const subject = `The transmitter ${originOf(transmitter)?.name ?? "function"}`;
    return (rows, { key, place, antennaPower }) =>
      runOwn(subject, transmitter, place, () => {
        const random = new Stream(key, "transmitter");
        const sent = callOwn(transmitter, { samples: rows.read(), antennaPower, random });
        const shape = checkArray("its result", sent, ["antenna", "sample"]).join(", ");
        const wanted = `${rows.count}, ${rows.length}`;
        if (shape !== wanted) {
          throw new InputError(`it returned shape [${shape}]; keep the samples' [${wanted}]`);
        }
        rows.write(sent.data);
      });
  },
};
