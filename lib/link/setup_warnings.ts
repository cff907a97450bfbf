// What to know of a link before it runs.
import { hasCorrelatedAntennas } from "../channel/antenna_correlation.ts";
import { modelWarnings } from "../channel/models.ts";
import { fromDb } from "../numeric/decibels.ts";
import { type Diagnostic, diagnostic, option } from "../options/diagnostics.ts";
import type { Precoder } from "../precoding/precoder.ts";
import { idlePrecoderKeys } from "../precoding/precoders.ts";
import { shortPrefixWarning } from "./framing.ts";
import type { LinkSetup } from "./setup.ts";
import { idlePrecisionWarning } from "./single_precision.ts";
import { theoryScalingWarnings } from "./theory/theory_scaling.ts";

/** Under this SNR with the array's gain, the share of the power in each bin matters. */
const WEAK_STREAM_SNR = 5;

export function setupWarnings(setup: LinkSetup): Diagnostic[] {
  const { options, ensemble: { model, ageing } } = setup;
  const takesWishart = setup.scaling === "wishart" &&
    setup.points.some((point) => !setup.samplesStatistics(point));
  const isOversamplingIdle = options.oversampling && !setup.needs.waveform &&
    options.backOffDb === undefined;
  const estimatesAntennasApart = setup.ensemble.isEstimated &&
    (options.pilots ?? "lmmse") === "lmmse";
  const warnings = [
    ...modelWarnings(options, model),
    takesWishart && model.wishartWarning,
    setup.frameScalingCause !== undefined &&
    frameScalingWarning(setup.frameScalingCause),
    options.power !== undefined && setup.precoders.every(({ setsPowers }) => setsPowers) &&
    diagnostic(
      "idle-option",
      option("power"),
      " has no effect on precoders that set the powers themselves.",
    ),
    ...theoryScalingWarnings(setup),
    ...prefixWarnings(setup),
    idlePrecisionWarning(setup),
    ...setup.precoders.flatMap((precoder) => precoderWarnings(setup, precoder)),
    isOversamplingIdle &&
    diagnostic(
      "idle-option",
      option("oversampling"),
      " has no effect without ",
      option("papr"),
      " or ",
      option("backOffDb"),
      ".",
    ),
    ...idlePrecoderKeys(setup.precoders, options)
      .map((key) => diagnostic("idle-option", option(key), " has no effect on these precoders.")),
    setup.ensemble.band.hasEmptyBins && options.pilots !== undefined &&
    diagnostic(
      "pilots-on-empty-bins",
      `Empty bins hide how short the channel is, so the pilots estimate all ${model.taps} taps, ` +
        "and the SINR is lower than on the true channel; bring taps or paths, or give ",
      option("csiError"),
      ".",
    ),
    ageing < 0 &&
    diagnostic(
      "negative-ageing",
      `The aged channel has correlation ${ageing.toFixed(3)} with the old one, and the users are ` +
        "taken to know that its sign has turned.",
    ),
    estimatesAntennasApart && hasCorrelatedAntennas(model) &&
    diagnostic(
      "correlated-estimate",
      options.pilots ? option("pilots", options.pilots) : option("csiError"),
      " estimates each antenna alone, but this channel's antennas are correlated. An MMSE " +
        "estimate of the whole array uses that correlation, and gives another SINR",
      ...model.covariances ? ["; for that, give ", option("pilots", "spatial-lmmse")] : [],
      ".",
    ),
    setup.direction === "uplink" && setup.scaling === "frame" && !setup.ensemble.isKnown &&
    !model.isWishart &&
    diagnostic(
      "estimated-gains",
      "The base station has only an estimate, whose gains differ from the true ones. Frame by frame " +
        "it can allow for that only as on independent Rayleigh antennas, so here the symbols " +
        "may be biased; see symbolScale.",
    ),
    sampleWarning(setup),
    constellationWarning(setup),
  ];
  return warnings.filter((warning): warning is Diagnostic => Boolean(warning));
}

/** An antenna's samples mix at least this many symbols where they are nearly Gaussian. */
const MANY_SYMBOLS = 16;

/** Hardware treats nearly Gaussian samples alike, whatever their constellation. */
function constellationWarning(setup: LinkSetup): Diagnostic | false {
  const { choosesMcs, isNonlinear, scaling, waveform, direction, ensemble: { model } } = setup;
  const isGaussian = waveform === "ofdm" ||
    (direction === "downlink" && model.users * model.taps >= MANY_SYMBOLS);
  return choosesMcs && isNonlinear && scaling !== "frame" && !isGaussian && diagnostic(
    "calibrated-constellation",
    "Under ",
    option("mcs", "best"),
    " the hardware is calibrated on 16-QAM alone, but on this link it treats each constellation " +
      "differently, so the estimates of the others may be biased; to avoid that, ",
    option("sweep"),
    " the indices of the MCS.",
  );
}

/** Where the intervals leave out the chance that lies in a user's channel set itself. */
function sampleWarning({ options, ensemble: { realizations } }: LinkSetup): Diagnostic | false {
  if (options.drawUsers && typeof options.channel === "object") {
    const [, , positions] = options.channel.channels.shape;
    return diagnostic(
      "drawn-users",
      `Each frame draws its users, so the intervals speak for these ${positions} positions ` +
        "alone, and are too narrow for other " +
        "positions like them; to see how much those differ, run parts of the file with ",
      option("select"),
      ".",
    );
  }
  if (realizations.isOneChannel) {
    return diagnostic(
      "one-realization",
      "The channel has one realization, so the intervals speak for that channel alone, and not " +
        "for others like it.",
    );
  }
  return realizations.tracks === 1 && diagnostic(
    "one-track",
    "The channel is a single track, whose time steps may resemble each other, so the intervals " +
      "may be too narrow for other tracks like it; bring several tracks.",
  );
}

export function frameScalingWarning(cause: string): Diagnostic {
  return diagnostic(
    "frame-scaling",
    "All results of this run use ",
    option("scaling", "frame"),
    `, because ${cause}. With this scaling, each receiver knows its gain in each frame.`,
  );
}

function prefixWarnings(
  { options, cyclicPrefix, leaks, ensemble: { model, frameLength } }: LinkSetup,
): (Diagnostic | false)[] {
  const fillsFrame = model.frameLength !== undefined && model.span > 0 &&
    2 * model.span >= frameLength;
  const isCounted = options.cyclicPrefix === undefined && !options.ignorePrefixOverhead;
  return [
    shortPrefixWarning(cyclicPrefix, model.span) ?? false,
    fillsFrame && leaks &&
    diagnostic(
      "prefix-of-subcarriers",
      "If the file holds only some subcarriers, that leak is not real; to count no prefix, give ",
      option("ignorePrefixOverhead", true),
      " in place of ",
      option("cyclicPrefix"),
      ".",
    ),
    fillsFrame && isCounted &&
    diagnostic(
      "prefix-of-subcarriers",
      `The channel's bins make ${model.taps} taps, so the prefix is ${cyclicPrefix} samples; ` +
        "spectralEfficiency and Eb/N0 count that overhead. If the file holds only some " +
        "subcarriers, leave it out with ",
      option("ignorePrefixOverhead", true),
      ".",
    ),
  ];
}

/** A gain that is projected on N symbols takes in 1/N of the distortion. */
const LEAST_PROJECTED = 32;

function precoderWarnings(
  setup: LinkSetup,
  precoder: Precoder,
): (Diagnostic | false)[] {
  const { name, sees, setsPowers, assumesKnownGains } = precoder;
  const { knowledge, normalization, ensemble: { band, model } } = setup;
  const isProjected = sees === "symbols" || (setup.scaling === "frame" && setup.isImpaired);
  const knowsGains = model.taps === 1 ? knowledge.followsFading : knowledge.hasBinSinrs;
  const hasNoMeanNoise = setup.direction === "uplink" && name === "zf" && !precoder.own &&
    model.antennas === model.users && !setup.ensemble.realizations.isSet;
  return [
    hasNoMeanNoise &&
    diagnostic(
      "no-mean-error",
      "With as many users as antennas, the noise behind ZF has no finite mean, so sinrDb and " +
        "gainDb fall without end as frames are added. Compare the error rates, or " +
        "spectralEfficiency with ",
      option("equalizer", "bin"),
      ".",
    ),
    isProjected && band.length < LEAST_PROJECTED &&
    diagnostic(
      "short-frame",
      `A user's gain is fitted to only ${band.length} symbols of its frame, which flatters the SINR; give a `,
      option("frameLength"),
      ` of ${LEAST_PROJECTED} or more.`,
    ),
    sees === "symbols" && knowledge.equalizes &&
    diagnostic(
      "idle-option",
      option("equalizer"),
      ` has no effect on ${name}, which gives its users no gain in each bin.`,
    ),
    setsPowers === true && normalization === "bin" &&
    diagnostic(
      "idle-option",
      option("normalization"),
      ` has no effect on ${name}, which sets the powers itself.`,
    ),
    assumesKnownGains === true && equalBinPowersWarning(setup, name),
    assumesKnownGains === true && !knowsGains &&
    diagnostic(
      "unknown-gains",
      `${name} assumes that the users decode each frequency bin with its own gain, but in this run they do not. To reach its full sum rate, use `,
      option("waveform", "ofdm"),
      " and ",
      option("equalizer", "bin"),
      ".",
    ),
  ];
}

function equalBinPowersWarning({ points, ensemble }: LinkSetup, name: string): Diagnostic | false {
  const { antennas, taps } = ensemble.model;
  const lowestDb = Number(Math.min(...points.map(({ snrDb }) => snrDb)).toFixed(1));
  return taps > 1 && antennas * fromDb(lowestDb) < WEAK_STREAM_SNR &&
    diagnostic(
      "equal-bin-powers",
      `${name} sends the same power in every bin. At SNRs as low as ${lowestDb} dB, a precoder that ` +
        "favours the strong bins can therefore have a higher sum rate.",
    );
}
