// The command that runs a scenario.
import { CHANNEL_FIELDS } from "../channel/models.ts";
import type { ChannelSet } from "../channel/sets/channel_set.ts";
import { SET_FIELDS } from "../channel/sets/set_model.ts";
import { DECODER_FIELDS } from "../coding/decoder.ts";
import { SCENARIO_FIELDS } from "../experiments/fields.ts";
import { requiredSnr, TARGET_FIELDS } from "../experiments/required_snr.ts";
import { simulate } from "../experiments/simulate.ts";
import { CHANNEL_FILE_FIELDS } from "../io/channel_fields.ts";
import { FRAMING_FIELDS } from "../link/framing.ts";
import { PATH_LOSS_FIELDS } from "../link/path_loss.ts";
import { SOURCE_FIELDS } from "../link/sources/sources.ts";
import { TRANSMITTER_FIELDS } from "../link/transmitters/transmitters.ts";
import { METER_FIELDS } from "../meters/meters.ts";
import { METRIC_FIELDS } from "../meters/metrics/metric.ts";
import { option } from "../options/diagnostics.ts";
import { inputError } from "../options/errors.ts";
import { PRECODER_FIELDS } from "../precoding/precoders.ts";
import { listCode } from "../runtime/scenario_code.ts";
import type { CommandSpec } from "./command.ts";
import { noteLoading } from "./output.ts";
import { FILE_FIELDS } from "./result_files.ts";
import { RESULT_FIELDS } from "./result_output.ts";
import { CHECKPOINT_FIELDS, experimentRunner, RUN_GROUPS } from "./run_command.ts";
import { readScenario } from "./scenario_input.ts";

/** The headings in the help under which the options of a link stand. */
export const LINK_GROUPS: Record<string, readonly string[]> = {
  "Channel models": Object.keys(CHANNEL_FIELDS).filter((key) => !(key in SET_FIELDS)),
  "Channel files": Object.keys({ ...CHANNEL_FILE_FIELDS, ...SET_FIELDS }),
  "Path loss and power": ["power", "powerControl", ...Object.keys(PATH_LOSS_FIELDS)],
  "Channel estimation": ["csiError", "pilots", "uplinkSnrDb"],
  "Precoder and receiver": [
    "regularization",
    ...Object.keys(PRECODER_FIELDS),
    "set",
    "scaling",
    "normalization",
    "equalizer",
  ],
  "Frames and coding": [
    "ebN0Db",
    "frameLength",
    "ignorePrefixOverhead",
    "propagation",
    "precision",
    ...Object.keys({ ...FRAMING_FIELDS, ...SOURCE_FIELDS, ...DECODER_FIELDS }),
  ],
  "Hardware": Object.keys(TRANSMITTER_FIELDS),
};

export const simulateCommand: CommandSpec = {
  usage: "simulate [scenario]",
  summary: "measure a link; flags override a TOML or JSON scenario (- for standard input)",
  fields: {
    ...SCENARIO_FIELDS,
    ...CHANNEL_FILE_FIELDS,
    ...TARGET_FIELDS,
    ...CHECKPOINT_FIELDS,
    ...RESULT_FIELDS,
    ...FILE_FIELDS,
  },
  groups: {
    "Common": [
      "antennas",
      "users",
      "snrDb",
      "precoder",
      "channel",
      "link",
      "modulation",
      "frames",
      "sweep",
      "plot",
      "out",
    ],
    ...LINK_GROUPS,
    "Measurements and targets": Object.keys({
      ...METRIC_FIELDS,
      ...METER_FIELDS,
      ...TARGET_FIELDS,
    }),
    ...RUN_GROUPS,
  },
  example: "simulate --antennas 32 --users 8 --snr-db -10,0 --modulation 16qam --format csv",
  async run(flags, files) {
    const typed = await readScenario(flags, files[0], {
      ...SCENARIO_FIELDS,
      ...CHANNEL_FILE_FIELDS,
      ...TARGET_FIELDS,
    });
    const isSearch = Object.keys(TARGET_FIELDS).some((key) => key in typed);
    const idle = ["checkpoint", "show", "cdf"].find((key) => isSearch && key in flags);
    if (idle) {
      throw inputError(
        "idle-option",
        "The search for a SNR takes no ",
        option(idle),
        "; leave it out.",
      );
    }
    if (flags.cdf || flags.show === "distribution") typed.distribution = true;
    const runAndPrint = await experimentRunner(flags, { typed, files });
    const { withChannels } = await import("../io/scenario_file.ts");
    const { progressBar } = await import("../display/progress_bar.ts");
    const loading = progressBar("Loading");
    const scenario = await withChannels(typed, loading).finally(loading.close);
    const hasOwnLosses = (scenario.pathLossDb ?? scenario.pathLossRangeDb) !== undefined;
    for (const { key, value } of listCode(SCENARIO_FIELDS, scenario)) {
      if (key === "channel" && typeof value === "object") {
        noteLoading(value as ChannelSet, hasOwnLosses);
      }
    }
    return await runAndPrint(
      async ({ onResult, ...controls }) =>
        isSearch
          ? { rows: await requiredSnr({ ...scenario, ...controls }) }
          : await simulate({ ...scenario, ...controls, onResult }),
    );
  },
};
