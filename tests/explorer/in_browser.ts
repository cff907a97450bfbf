// `deno task check-explorer` runs these in Chromium, or with SCMIMO_BROWSER=firefox in Firefox.
import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { readSite, serveSite } from "../../lib/explorer/site.ts";
import { VIEWS } from "../../lib/explorer/views/views.ts";
import { withBrowser } from "../../tools/checks/browser.ts";
import { finish, run, start } from "../support/command.ts";
import { inTempFolder, projectPath } from "../support/data.ts";
import { Explorer, parseCsv } from "./page.ts";

const SMALL = "antennas=12&users=4&frameLength=256&frames=4";
const fixture = (name) => readFileSync(projectPath(`tests/fixtures/channels/${name}`));

const withoutProgram = (line) => line.replace(/^.*task cli /, "");

async function assertRepeats(line, rows, folder) {
  assertPrints(line, await run(`${withoutProgram(line)} --format csv`, folder), rows);
}

function assertPrints(line, { code, stdout, stderr }, rows) {
  assert.equal(code, 0, `${line}: ${stderr}`);
  const printed = parseCsv(stdout);
  assert.ok(rows.length > 0 && rows.length === printed.length, line);
  printed.forEach((row, at) => {
    for (const [name, value] of Object.entries(row)) {
      const found = rows[at][name],
        isClose = Math.abs(found - value) <= 1e-9 * (1 + Math.abs(value));
      assert.ok(found === value || isClose, `${line}: ${name} is ${found}, not ${value}`);
    }
  });
}

/** The view's own command, and its scenario file, give its numbers. */
async function assertMatchesCommand(explorer, folder) {
  const line = (await explorer.download("command")).trim();
  if (withoutProgram(line).startsWith("theory")) {
    return await assertRepeats(line, await explorer.rows("theory"), folder);
  }
  const rows = await explorer.rows("simulated");
  await assertRepeats(line, rows, folder);
  writeFileSync(join(folder, "saved.toml"), await explorer.download("scenario"));
  await assertRepeats(`simulate saved.toml ${line.match(/--show \w+/) ?? ""}`, rows, folder);
}

const CHECKS = {
  async "it opens on Fig. 2, small, and asks nothing of another origin"({ open, url, served }) {
    const explorer = await open(""), rows = await explorer.rows("simulated");
    const exact = await explorer.rows("theory");
    const at = (rows, precoder) =>
      rows.find((row) => row.precoder === precoder && row.snrDb === -20);
    assert.equal(rows.length, 30);
    assert.match(await explorer.text("#command"), /^(deno|npx -y deno@[\d.]+) task cli simulate$/);
    for (const [precoder, gainDb] of [["zf", 16.812], ["rzf", 17.643]]) {
      assert.equal(at(exact, precoder).gainDb.toFixed(3), String(gainDb));
      // The standard error of 100 frames is 0.003 dB.
      assert.ok(Math.abs(at(rows, precoder).gainDb - gainDb) < 0.02);
    }
    assert.deepEqual(
      explorer.requests.filter((asked) => !asked.startsWith(url) && !asked.startsWith("data:")),
      [],
    );
    const bytes = [...served.values()].reduce((total, size) => total + size);
    console.log(`The first load is ${Math.round(bytes / 1e3)} kB, uncompressed.`);
    assert.ok(bytes > 3e5 && bytes < 1.5e6);
  },

  async "the keyboard moves a slider, and the old run gives way"({ open, folder }) {
    const explorer = await open(SMALL), { page } = explorer;
    await page.goto(page.url().replace("frames=4", "frames=5000&correlation=0.5"));
    await page.waitForFunction(() =>
      /\d frames?…/.test(document.querySelector("#status").textContent)
    );
    await page.focus("[data-key=antennas] [type=range]");
    for (let presses = 0; presses < 4; presses++) await page.keyboard.press("ArrowRight");
    await explorer.type("frames", "3");
    const rows = await explorer.rows("simulated");
    assert.ok(rows.every((row) => row.antennas === 16 && row.frames === 3));
    assert.match(await explorer.text("#caption"), /Lines are theory, of the kinds/);
    await assertMatchesCommand(explorer, folder);
  },

  async "each view's numbers are the command line's"({ open, folder }) {
    for (
      const link of [
        "power=inverse-path-loss&csiError=0.1&precoder=rzf,tr&pathLossSpreadDb=12",
        "channel=cdl-c&backOffDb=3&dacBits=4&reciprocityPhase=5&snrDb=0&precoder=rzf",
        "view=users&atSnrDb=-15",
        "view=users&link=uplink&powerControl=0.5&power=equal",
        "view=scale-factors",
        "view=error-rates&modulation=16qam&pilots=lmmse&taps=16&snrDb=0,5",
        "view=error-rates&mcs=4&precoder=rzf",
        "view=error-rates&mcs=4&precoder=zf&equalizer=bin",
      ]
    ) await assertMatchesCommand(await open(`${SMALL}&${link}`), folder);

    const explorer = await open(`${SMALL}&view=constellations`);
    const { stdout } = await run(
      `${withoutProgram(await explorer.text("#command"))} --format csv`,
      folder,
    );
    const shown = await explorer.rows("simulated");
    assert.deepEqual([...new Set(shown.map(({ place, user }) => place + user))], [
      "nearest0",
      "farthest3",
    ]);
    for (const { precoder, user, sinrDb } of shown) {
      const row = parseCsv(stdout).find((row) => row.precoder === precoder && row.user === user);
      assert.ok(Math.abs(row.sinrDb - sinrDb) < 1e-9);
    }
  },

  async "with more cores, workers share the frames and change no digit"({ open, folder, served }) {
    const explorer = await open("frames=1&snrDb=-20,0"), { page } = explorer;
    await page.evaluate(() =>
      Object.defineProperty(navigator, "hardwareConcurrency", { value: 3 })
    );
    served.clear();
    await explorer.type("frames", "60");
    assert.ok(served.has("some/where/worker.js"));
    await assertMatchesCommand(explorer, folder);
  },

  async "a link brings back the view and its pins"({ open }) {
    const explorer = await open(SMALL);
    await explorer.click("#pin");
    await explorer.type("users", "6");
    await explorer.click("[for=tab-users]");
    assert.equal((await explorer.rows("simulated", 1)).length, 4 * 4);
    assert.equal((await explorer.rows("simulated", 0)).length, 4 * 6);
    const [table, figure] = [await explorer.download("table"), await explorer.download("figure")];
    assert.match(figure, /^<svg[^]*Pin 1: Users K = 4/);
    const link = await explorer.page.evaluate(() => location.hash.slice(1));
    assert.equal(await (await open(link)).download("table"), table);
  },

  async "a link keeps the pins on files, which wait for their files"({ open }) {
    const explorer = await open("frames=2&frameLength=64&snrDb=0,10");
    await explorer.drop("taps.csv", fixture("taps.csv"));
    await explorer.click("#pin");
    await explorer.drop("taps.npy", fixture("taps.npy"));
    await explorer.type("axes", "antenna,user,tap");
    await explorer.click("#pin");
    await explorer.type("select", "user=0 1");
    const [table, figure] = [await explorer.download("table"), await explorer.download("figure")];
    const other = await open(await explorer.page.evaluate(() => location.hash.slice(1)));
    await other.drop("taps.npy", fixture("taps.npy"));
    await other.settle();
    assert.match(await other.text("#notes"), /Pin 1: It needs the channel file taps\.csv/);
    await other.drop("taps.csv", fixture("taps.csv"));
    await other.settle();
    assert.equal(await other.download("table"), table);
    const pinsIn = (svg) => svg.match(/Pin \d[^<]*/g);
    assert.deepEqual(pinsIn(await other.download("figure")), pinsIn(figure));

    await other.page.reload();
    await other.drop("taps.csv", fixture("taps.csv").subarray(0, -1));
    assert.match(await other.text("#notes"), /Pin 1: It needs the channel file taps\.csv/);
  },

  async "the uplink has no empty warnings, and a pin names both of its power controls"({ open }) {
    const explorer = await open(`${SMALL}&view=users&link=uplink`);
    assert.equal(await explorer.text("#controls .warning"), "");
    await explorer.click("#pin");
    await explorer.type("powerControl", "0.5");
    assert.match(await explorer.download("figure"), /Pin 1: c = 1 and 0</);
  },

  async "the keyboard keeps its place at the last pin, and after one is taken away"({ open }) {
    const explorer = await open(`${SMALL}&view=scale-factors`);
    const { page } = explorer;
    const focused = () => page.evaluate(() => document.activeElement.id);
    await page.focus("#pin");
    for (let presses = 0; presses < 4; presses++) await page.keyboard.press("Enter");
    await explorer.settle();
    assert.deepEqual([await focused(), (await page.$$("#pins button")).length], ["pin", 3]);
    await explorer.click("#pins button");
    assert.equal(await focused(), "pin");
  },

  async "a typed range counts even if it is the default, and a table in mid-run says so"({ open }) {
    const explorer = await open(`${SMALL}&view=error-rates`);
    await explorer.type("snrDb", "-40:5:30");
    const rows = await explorer.rows("simulated");
    assert.deepEqual([rows[0].snrDb, rows.length, rows[0].isPartial], [-40, 30, false]);
    await explorer.page.evaluate(() => location.hash = "view=users&frames=5000");
    await explorer.page.waitForSelector("#status::-p-text(frames…)");
    assert.ok((await explorer.rows("simulated"))[0].isPartial);
  },

  async "a bad link or value is refused in words, beside its control"({ open }) {
    const explorer = await open(SMALL);
    for (
      const [link, place, pattern] of [
        ["antennas=4096", "[data-key=antennas]", /Antennas M.* from 1 to 256, but is 4096/],
        ["precoder=./mine.js", "[data-key=precoder]", /must be one of zf, rzf, tr/],
        ["channel=./mine.js", "[data-key=channel]", /must be one of paper/],
        ["transmitter=./mine.js", "#notes", /has no setting "transmitter"/],
        ["view=<b>bold</b>", "#notes", /view must be .*<b>bold<\/b>/],
        ["antennas=8&users=8&precoder=zf", "[data-key=precoder]", /ZF is not drawn/],
      ]
    ) {
      await explorer.page.evaluate((link) => location.hash = link, link);
      await explorer.settle();
      assert.match(await explorer.text(`${place} .error`), pattern);
      assert.equal(await explorer.page.$("#figure svg, #notes b"), null);
    }
    await explorer.page.evaluate((link) => location.hash = link, SMALL);
    await explorer.settle();
    await explorer.type("users", "99");
    assert.match(await explorer.text("[data-key=users] .error"), /from 1 to 64, but is 99/);
    await explorer.click("[data-key=users] .reset");
    await explorer.type("antennas", "20");
    await explorer.type("delaySpread", "1e-7");
    assert.match(await explorer.text("[data-key=delaySpread] .warning"), /has no effect/);
    assert.ok(explorer.requests.every((asked) => !asked.includes("/mine.js")));
  },

  async "a dropped file is simulated, and a bad one refused"({ open, folder }) {
    const explorer = await open("frames=2&frameLength=64&snrDb=0,10");
    await explorer.drop("plot.png", readFileSync(projectPath("docs/explorer.png")));
    assert.match(await explorer.text("#notes .error"), /^plot\.png is an image/);
    await explorer.drop("<i>cut.npy", fixture("taps.npy").subarray(0, 200));
    // Its header is whole, and its numbers are read only once the axes are chosen.
    await explorer.click(".choices button");
    assert.match(await explorer.text("#notes .error"), /<i>cut\.npy/);
    assert.equal(await explorer.page.$("#figure svg, #notes i"), null);
    for (const name of ["taps.npy", "taps.csv", "nested-v7.mat", "nested-v7.3.mat"]) {
      await explorer.drop(name, fixture(name));
      if (name.endsWith(".mat")) await explorer.type("var", "s.inner.h");
      if (name === "taps.npy") {
        assert.match(await explorer.text("#notes"), /Several orders of the axes fit taps\.npy/);
        assert.equal(await explorer.page.$("#figure svg"), null);
        await explorer.click(".choices ::-p-text(5 antennas, 3 users, 4 taps)");
        assert.match(await explorer.text("#results"), /M = 5, K = 3/);
        await explorer.type("axes", "antenna,user");
        assert.match(await explorer.text("[data-key=axes] .error"), /axes/i);
      }
      if (name !== "taps.csv") await explorer.type("axes", "antenna,user,tap");
      assert.match(await explorer.text("#results"), /M = 5, K = 3/);
      writeFileSync(join(folder, name), fixture(name));
      await assertMatchesCommand(explorer, folder);
    }
    const table = await explorer.download("table");
    const other = await open(await explorer.page.evaluate(() => location.hash.slice(1)));
    assert.match(await other.text("#notes"), /needs the channel file nested-v7\.3\.mat/);
    await other.drop("nested-v7.3.mat", fixture("nested-v7.3.mat"));
    assert.equal(await other.download("table"), table);
  },

  async "every view fits a phone, with its sentence and equation"({ open }) {
    const explorer = await open(SMALL, { width: 360, height: 740 });
    for (const { name } of VIEWS) {
      await explorer.click(`[for=tab-${name}]`);
      const shown = await explorer.page.evaluate(() => ({
        excess: document.documentElement.scrollWidth - innerWidth,
        about: document.querySelector("#explanation").textContent,
        equations: document.querySelectorAll(".equation:not([hidden])").length,
        figure: document.querySelector("#figure svg").outerHTML,
      }));
      assert.ok(shown.excess <= 0, name);
      assert.ok(shown.about.length > 0 && shown.equations > 0, name);
      assert.doesNotMatch(shown.figure, /NaN|undefined/, name);
    }
    await explorer.page.focus("[data-key=pathLossSpreadDb] [type=range]");
    await explorer.page.$eval("#file", (last) => last.scrollIntoView({ block: "end" }));
    const top = await explorer.page.$eval("#figure svg", (svg) => svg.getBoundingClientRect().top);
    assert.ok(Math.abs(top) < 1, "the figure stays above the controls");
  },

  async "with too few antennas for ZF, RZF and the pins are still drawn"({ open, folder }) {
    const explorer = await open(`${SMALL}&snrDb=0,10`);
    await explorer.click("#pin");
    await explorer.type("antennas", "4");
    const precoders = async (
      pin,
    ) => [...new Set((await explorer.rows("simulated", pin)).map((row) => row.precoder))];
    assert.deepEqual([await precoders(0), await precoders(1)], [["rzf"], ["zf", "rzf"]]);
    assert.match(await explorer.text("#notes .warning"), /ZF is not drawn/);
    await explorer.click("#pins button");
    await assertMatchesCommand(explorer, folder);
    await explorer.click("#pin");
    await explorer.type("users", "99");
    assert.match(await explorer.text("#caption"), /^Only pinned.* Pin 1 has M = 4, K = 4/);
  },
};

// The browser's client keeps timers of its own.
const options = { sanitizeOps: false, sanitizeResources: false };

Deno.test(
  "the explorer, as a static folder below a path",
  options,
  (test) =>
    inTempFolder(async (folder) => {
      assert.equal((await run("explore --out host/some/where", folder)).code, 0);
      // A browser does not report all that its workers load, so the server keeps the account.
      const site = readSite(join(folder, "host")), served = new Map();
      const get = (path) => (served.set(path, site.get(path).length), site.get(path));
      const server = serveSite({ has: (path) => site.has(path), get }, 0);
      const url = `${server.url}some/where/`;
      await withBrowser(async (browser) => {
        for (const [name, check] of Object.entries(CHECKS)) {
          await test.step(name, async () => {
            const opened = [];
            const open = async (link, viewport) => {
              opened.push(await Explorer.open(browser, `${url}#${link}`, viewport));
              return opened.at(-1);
            };
            await check({ open, url, served, folder })
              .finally(() => Promise.all(opened.map((explorer) => explorer.close())));
          });
        }
      }).finally(server.close);
    }),
);

/** Runs a line in a shell that has this Deno, as the one that started the page does. */
function runInShell(line, cwd) {
  const env = { PATH: dirname(Deno.execPath()) + delimiter + Deno.env.get("PATH") };
  const options = { args: ["-c", line], cwd, env, stdout: "piped", stderr: "piped" };
  return finish(new Deno.Command("sh", options).spawn());
}

Deno.test(
  "each view's command runs word for word where the page was started",
  options,
  () =>
    inTempFolder((elsewhere) =>
      withBrowser(async (browser) => {
        for (const [cwd, views] of [[projectPath("."), VIEWS], [elsewhere, VIEWS.slice(0, 1)]]) {
          const server = start("explore --port 0", cwd);
          try {
            const { value } = await server.stdout.getReader().read();
            const [url] = /http:\S+/.exec(new TextDecoder().decode(value));
            for (const { name } of views) {
              const explorer = await Explorer.open(browser, `${url}#${SMALL}&view=${name}`);
              const line = await explorer.text("#command");
              if (name === "eigenvalues") assert.match(line, /^No command gives these numbers/);
              else if (name === "constellations") {
                assert.equal((await runInShell(line, cwd)).code, 0);
              } else {
                const rows = await explorer.rows(name === "scale-factors" ? "theory" : "simulated");
                assertPrints(line, await runInShell(`${line} --format csv`, cwd), rows);
              }
              await explorer.close();
            }
          } finally {
            server.kill();
          }
        }
      })
    ),
);
