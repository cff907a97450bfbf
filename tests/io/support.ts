import { basename, join } from "node:path";
import { ComplexArray } from "../../lib/numeric/complex_array.ts";
import { inTempFolder } from "../support/data.ts";

const frame = JSON.parse(
  Deno.readTextFileSync(new URL("../../data/reference/worked-frame.json", import.meta.url)),
);

/** The channel and the symbols in the fixtures, from a source that no reader under test touches. */
export const TAPS = ComplexArray.from(frame.taps);
export const SYMBOLS = ComplexArray.from(frame.symbols);
export const TAP_SET = new ComplexArray([1, ...TAPS.shape], TAPS.data);
export const AXES = ["antenna", "user", "tap"];

export const fixture = (name) => new URL(`../fixtures/channels/${name}`, import.meta.url);

/** A test with a folder of its own. `place(name, content?)` gives a path there, and fills it. */
export function testInFolder(title, action, options = {}) {
  Deno.test(title, options, () =>
    inTempFolder(async (folder) => {
      const place = (name, content) => {
        const path = join(folder, basename(name));
        if (typeof content === "string") Deno.writeTextFileSync(path, content);
        else if (content) Deno.writeFileSync(path, content);
        return path;
      };
      await action(place, folder);
    }));
}
