// `deno task mutate [WORD…]` breaks the mathematics on purpose, in a copy of the project and one place
// at a time, and fails unless the tests notice each. Words choose faults by their name or file.
import { cpSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

type Mutation = readonly [fault: string, file: string, right: string, wrong: string];

// deno-fmt-ignore
const MUTATIONS: readonly Mutation[] = [
  ["a sign in A*u", "kernels/assembly/filter.ts", "r3 = minus(r3, bi, part)", "r3 = plus(r3, bi, part)"],
  ["the uplink's inverse not conjugated", "kernels/inverses.ts", 'direction === "uplink"', "false"],
  ["τ not conjugated on the way in", "kernels/assembly/solver/tridiagonal_solve.ts", "adjoint ? neg(im(tau)) : im(tau)", "im(tau)"],
  ["too few bins for the Gram matrix", "kernels/gram.ts", "2 * size.taps - 1", "Math.max(1, 2 * size.taps - 2)"],
  ["natural for Gray code in the counter", "kernels/assembly/measure.ts", "(changed >> 1) &", "(changed >> 63) &"],
  ["a view that stays shared", "numeric/algebra/views.ts", 'if (this.#holders === "private") this.#holders = "shared";', ""],
  ["a transpose taken for an adjoint", "numeric/algebra/products.ts", "=== ADJOINT", "!== 0"],
  ["a 90 % interval", "numeric/intervals.ts", "inv(0.975", "inv(0.95"],
  ["K for K − 1 in γ_eq", "theory/paper_quantities.ts", "(point.users - 1)", "point.users"],
  ["U transposed in large-system theory", "theory/large_system.ts", "x[j] * gu[j][k]", "x[j] * gu[k][j]"],
  ["the uplink's theory not transposed", "link/theory/ensemble_theory.ts", "variances[j][k]", "variances[k][j]"],
  ["ageing left out of the error's covariance", "link/theory/bin_covariances.ts", "estimates[k].times(gains[k] ** 2)", "estimates[k]"],
  ["a panel's covariance conjugated", "channel/models/panel_covariances.ts", "= sign * total[from + 1]", "= -sign * total[from + 1]"],
  ["a weak user's pilots taken as strong", "link/estimation/spatial_estimator.ts", "(observation.arrivalPowers?.[user] ?? 1)", "1"],
  ["1 for tr P in (25)", "precoding/power_rules.ts", "offDiagonalVariance * sum(pathLoss)", "offDiagonalVariance"],
  ["the variances transposed", "precoding/power_rules.ts", "(variances[at] +", "(variances[j * users + k] +"],
  ["interference at no price", "precoding/sinr_model.ts", "* harm;", "* 0;"],
  ["p for q in the user's scale", "precoding/scale_factors.ts", "pathLoss[k] / sent[k]", "1 / betaSquared"],
  ["M − K + 1 in β_ZF", "precoding/zf.ts", "size.antennas - size.users)", "size.antennas - size.users + 1)"],
  ["K² + 1 in σ²_od", "theory/rzf_statistics.ts", "(users ** 2 - 1)", "(users ** 2 + 1)"],
  ["ε for Kε in the robust ρ", "precoding/link_point.ts", "options.users * residualVariance", "residualVariance"],
  ["8-PSK's last bit counted twice", "theory/expected_errors.ts", "2 * first * third", "0"],
  ["1 − r for 1 − r² along the array", "channel/models/antenna_array.ts", "1 - correlation ** 2", "1 - correlation"],
  ["a line of sight with no Doppler phase", "channel/models/tdl_model.ts", "DIRECT_DOPPLER = 0.7", "DIRECT_DOPPLER = 0"],
  ["ageing that gains power", "channel/ageing.ts", "Math.sqrt(1 - correlation ** 2)", "1"],
  ["a pulse that delays the wrong way", "channel/fractional_delay.ts", "- order / 4", "+ order / 4"],
  ["every path leaks", "channel/late_paths.ts", "samplesToCover(delay) - sent", "samplesToCover(delay) + 1 - sent"],
  ["a panel blind to the zenith", "channel/models/panel.ts", "zenith.sine * ", ""],
  ["the old step for the later one", "channel/sets/set_model.ts", "choice.realization + steps", "choice.realization"],
  ["empty bins counted in a user's power", "channel/sets/normalize.ts", "antennas * usedShare(set)", "antennas"],
  ["a user drawn twice", "channel/sets/drawn_users.ts", "moved.get(place) ?? pool[place]", "pool[place]"],
  ["one punctured column", "coding/block_code.ts", "PUNCTURED_COLUMNS = 2", "PUNCTURED_COLUMNS = 1"],
  ["a wrong CRC", "coding/crc.ts", "0x800063", "0x800061"],
  ["q for √q in the precoder", "link/steps/precode.ts", "Math.sqrt(power)", "power"],
  ["a stale prepared channel", "link/steps/prepared_channel.ts", "this.#memory.owner !== this", "!this.#memory.owner"],
  ["ε for ε(1 − ε) in the estimate", "link/estimation/estimator.ts", "csiError * (1 - csiError)", "csiError"],
  ["no prefix in Eb/N0", "link/sources/source.ts", "0 : frame.cyclicPrefix", "0 : 0"],
  ["no code rate in Eb/N0", "link/sources/coded.ts", "({ payloadBits }) => payloadBits", "({ codedBits }) => codedBits"],
  ["σ² for σ in the noise", "link/receivers/receiver.ts", "scale * Math.sqrt(noise[k])", "scale * noise[k]"],
  ["a biased MMSE equalizer", "link/receivers/equalizer.ts", "bins / passed", "1"],
  ["no bias taken out after hardware", "link/receivers/user_weights.ts", "(gain * meanGain", "(meanGain"],
  ["a softer amplifier", "kernels/assembly/amplifier.ts", "plus(splat(1), drive, drive)", "add(splat(1), drive)"],
  ["an error vector not weighed by power", "meters/distortion.ts", "= errorShare * power", "= errorShare"],
  ["a control variate of the wrong sign", "numeric/jackknife.ts", "-slopes[at] *", "slopes[at] *"],
  ["one slope for unlike users", "link/calibration/statistics.ts", "control, areAlike)", "control, true)"],
  ["a calibration that stops at its first check", "link/calibration/tally.ts", "return this.draws >= needed;", "return true;"],
  ["no leak from the frame before", "link/calibration/linear_impairments.ts", "+ lost.squares[at] -", "-"],
  ["no leak for an equalizer's own stream", "link/calibration/linear_impairments.ts", "? 2 * sums[layout.lostSquare + k]", "? sums[layout.lostSquare + k]"],
  ["a prefix that takes no gain", "link/calibration/linear_impairments.ts", "turned.own[at] - lateShare * missed.re", "turned.own[at]"],
  ["a prefix one sample too long", "link/matrices/lost_response.ts", "samplesToCover(delay) - prefix", "samplesToCover(delay) - prefix - 1"],
  ["late paths without the uplink's powers", "link/matrices/lost_response.ts", "Math.sqrt(arrivalPowers?.[row % users] ?? 1)", "1"],
  ["the first round taken as the last", "link/calibration/rounds.ts", "<= SETTLED;", "<= Infinity;"],
  ["distortion that is never measured by rank", "link/calibration/hardware.ts", "tableFrom(everyone.length, true)", "tableFrom(everyone.length, false)"],
  ["frames kept from an unfinished calibration", "experiments/link_experiment.ts", "factors?.isUnfinished === true", "false"],
  ["statistics shared between any swept values", "numeric/sampling.ts", "subject !== this.#subject", "false"],
  ["a set's normalization left out of its interval", "link/calibration/statistics.ts", "scale * noiseVariance", "noiseVariance"],
  ["calibration left out of the interval", "meters/error_intervals.ts", "[ofFrames, factorError]", "[ofFrames]"],
  ["LLRs blind to each bin's gain", "link/receivers/reception.ts", "power * ratios / heard", "ratios / heard"],
  ["power control that overshoots", "link/uplink/power_control.ts", "(powerControl - 1)", "(2 * powerControl - 2)"],
  ["g for √g in the uplink's channel", "link/estimation/acquisition.ts", "scale(Math.sqrt(power))", "scale(power)"],
  ["B for Bᵀ in the uplink's gains", "link/uplink/uplink_routes.ts", "products.estimated().transpose()", "products.estimated()"],
  ["the downlink's statistics on the uplink", "link/calibration/statistics.ts", "isUplink ? j * users + k : k * users + j", "k * users + j"],
  ["a detector that passes white noise", "link/receivers/user_weights.ts", "(noiseGains ? sum(noiseGains) / bins : 1)", "1"],
  ["an estimate's error left out of the equalizer", "link/receivers/user_weights.ts", " + estimateNoise)", ")"],
  ["a weak user's error as strong as any", "link/estimation/estimate_quality.ts", "+= power * Math.max", "+= Math.max"],
  ["weak pilots as good as strong ones", "link/estimation/pilot_estimator.ts", "target, observation.arrivalPowers)", "target)"],
  ["a rate blind to the estimate's mismatch", "meters/rate.ts", " - mismatchLoss(readings)", ""],
  ["a line of sight that adds up with age", "channel/sets/set_model.ts", "turnBack(target, turns);", ""],
  ["an aged file's late paths at their old phase", "channel/sets/other_realizations.ts", "im: -turn.im", "im: turn.im"],
  ["pilots in the prelog twice", "network/network.ts", "1 - this.pilots /", "1 - 2 * this.pilots /"],
  ["a reuse of 2 in stripes", "network/pilot_groups.ts", "(x + y) % 2", "x % 2"],
  ["a square that does not wrap", "network/grid.ts", "offset - this.side * Math.round(offset / this.side)", "offset"],
  ["shadows of half the variance", "network/geometry.ts", "Math.SQRT2 * law.shadowingDb", "law.shadowingDb"],
  ["an angular spread blind to the azimuth", "network/toeplitz.ts", "spread * Math.cos(azimuth)", "spread"],
  ["pilots with no spreading gain", "network/station.ts", "Math.sqrt(this.#pilotNoise)", "Math.sqrt(this.#rho)"],
  ["S-MMSE that knows the other cells", "network/station.ts", "errors.plus(this.#covariances.sum(others))", "errors"],
  ["a Toeplitz sandwich that only grows", "network/toeplitz.ts", "+ added[at] - removed[before]", "+ added[at]"],
  ["singles at any condition", "kernels/precision.ts", "strongest / condition", "-1"],
  ["an eigendecomposition without its mean", "kernels/assembly/solver/eigen.ts", "v128.store(to, centre);", "v128.store(to, splat(0));"],
  ["a least-squares estimate taken for the mean", "network/bound_tally.ts", "ownMeans ? gainsOn(ownMeans) : estimatedGains", "estimatedGains"],
  ["one cross term in an estimate's error", "network/estimators.ts", ".minus(x.times(row))", ""],
  ["the uplink's power on the downlink", "network/downlink_power.ts", '"downlinkPower"', '"uplinkPower"'],
  ["a downlink gain that is learnt for free", "network/bounds.ts", " - sum(costs) / block", ""],
  ["a network's bias left out of its interval", "experiments/network/report.ts", " - Math.max(0, bias)", ""],
  ["power control from the strongest user", "network/uplink_power.ts", "Math.min(...heard", "Math.max(...heard"],
  ["pilots of their own power that are controlled too", "network/uplink_power.ts", "pilotShares: gains.map(() => 1)", "pilotShares: dataShares"],
  ["powers chosen for transposed couplings", "network/drop_rates.ts", "couplings[user * users + from] = heard", "couplings[from * users + user] = heard"],
  ["powers judged on their own realizations", "network/drop_rates.ts", "powers[1 - at]", "powers[at]"],
  ["an edge rate at 10 %", "experiments/network/report.ts", "EDGE_PROBABILITY = 0.05", "EDGE_PROBABILITY = 0.1"],
  ["an MCS 1 dB over the prediction", "coding/mcs_choice.ts", "-toDb(errorPowers[0]", "1 - toDb(errorPowers[0]"],
  ["one good code block taken for all", "coding/mcs_choice.ts", ".every((block)", ".some((block)"],
  ["an MCS blind to the estimate's error", "link/adaptation/gain_predictor.ts", "unknownShare(quality, user) / gain ** 2", "0"],
  ["the downlink's gains for the uplink's MCS", "link/adaptation/gain_predictor.ts", "this.#isUplink ? expected.transpose() : expected", "expected"],
  ["one point's MCS for all the points", "link/adaptation/mcs_adapter.ts", "String(choice))", "choice.length)"],
];

const FOLDERS = [
  "theory",
  "equations",
  "kernels",
  "channel",
  "link",
  "meters",
  "simulation",
  "experiments",
  "numeric",
  "coding",
  "precoding",
  "network",
];
const root = fileURLToPath(new URL("..", import.meta.url));
const copy = await Deno.makeTempDir();

function deno(...args: string[]): { success: boolean; output: string } {
  const options = { args, cwd: copy, env: { NO_COLOR: "1" } };
  const { success, stdout } = new Deno.Command(Deno.execPath(), options).outputSync();
  return { success, output: new TextDecoder().decode(stdout) };
}

/** The name of the first test that fails, if any does. */
function firstFailure(folders: readonly string[]): string | undefined {
  const paths = folders.map((folder) => join("tests", folder));
  const { success, output } = deno(
    "test",
    "--no-check",
    "--allow-read",
    "--allow-write",
    "--allow-env",
    "--allow-run",
    "--allow-ffi",
    "--allow-sys",
    "--parallel",
    "--fail-fast",
    ...paths,
  );
  return success ? undefined : output.match(/^(.*) \.\.\. FAILED/m)?.[1] ?? "a test file";
}

try {
  for (const path of ["deno.json", "deno.lock", "data", "examples", "lib", "tests", "tools"]) {
    cpSync(join(root, path), join(copy, path), { recursive: true });
  }
  if (firstFailure(FOLDERS)) throw new Error("The tests fail as they are; mend that first.");
  const isWanted = ([fault, file]: Mutation): boolean =>
    Deno.args.length === 0 || Deno.args.some((word) => `${fault} ${file}`.includes(word));
  for (const [fault, file, right, wrong] of MUTATIONS.filter(isWanted)) {
    const path = join(copy, "lib", file), source = Deno.readTextFileSync(path);
    if (!source.includes(right)) {
      throw new Error(`${file} no longer has ${right}; update the list.`);
    }
    const write = (text: string): void => {
      Deno.writeTextFileSync(path, text);
      if (file.includes("assembly") && !deno("task", "kernels").success) {
        throw new Error(`${file} does not build.`);
      }
    };
    write(source.replace(right, wrong));
    // The tests of the file's own layer are the likeliest to notice, and far quicker than all.
    const layer = file.split("/").find((folder) => FOLDERS.includes(folder)) ?? "simulation";
    const failure = firstFailure([layer]) ?? firstFailure(FOLDERS.filter((one) => one !== layer));
    console.log(`${fault}: ${failure ? `caught by "${failure}"` : "MISSED"}`);
    if (!failure) Deno.exitCode = 1;
    write(source);
  }
} finally {
  await Deno.remove(copy, { recursive: true });
}
