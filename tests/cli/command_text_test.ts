// How the command line writes an option that a message names.
import assert from "node:assert/strict";
import { asFlag, flagTexts } from "../../lib/display/command_text.ts";
import { option } from "../../lib/options/diagnostics.ts";
import { parseField } from "../../lib/options/fields.ts";

Deno.test("an option is written as a user would type it", () => {
  for (
    const [mention, text] of [
      [option("snrDb"), "--snr-db"],
      [option("drawUsers", true), "--draw-users"],
      [option("precoder", ["zf", "rzf", "tr", "mrt"]), "--precoder zf,rzf,tr,mrt"],
      [option("select", { user: [0, 1] }), "--select user=0,1"],
      [option("select", { user: [0, 2, 3, 4, 5, 6, 9] }), "--select user=0,2:1:6,9"],
      [option("select", { user: [1], time: [0] }), "--select user=1 --select time=0"],
      [option("sweep", { angles: [[0, 9], [0, 30]] }), "--sweep 'angles=0,9;0,30'"],
      [option("var", "it's(:)"), `--var "it's(:)"`],
      [option("var", "it's $1"), String.raw`--var 'it'\''s $1'`],
      [option("var", "a\nb"), String.raw`--var $'a\x0Ab'`],
    ]
  ) assert.equal(asFlag(mention), text);
});

Deno.test("a written list reads back as the same numbers", () => {
  for (
    const list of [
      [0, 0.1, 0.2, 0.3, 0.4],
      [0, 0.1, 0.2, 0.1 + 0.2],
      [0, 6.67, 13.33, 20],
      [5, 5, 5, 5, 5],
      [9, 6, 3, 0, -3, 1, 2, 3, 4],
      [1e-7, 2e-7, 3e-7, 4e-7],
    ]
  ) assert.deepEqual(parseField("list", "numbers", flagTexts(list)[0]), list);
});
