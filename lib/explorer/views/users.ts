// Each user's SINR with and without the equal-SINR allocation or, on the uplink, power control.
import type { UserRow } from "../../experiments/result.ts";
import type { Scenario } from "../../experiments/scenario.ts";
import { toDb } from "../../numeric/decibels.ts";
import { distinct, indices } from "../../numeric/lists.ts";
import type { PowerRule } from "../../precoding/power_rules.ts";
import { commandLine } from "../settings/repeat.ts";
import type { Choices } from "../settings/settings.ts";
import { choiceName } from "../settings/wording.ts";
import { BY_PRECODER, curves, precoderOf, rowsOf, signed, span } from "./curves.ts";
import {
  isIdeal,
  isUplink,
  linkJob,
  pathLossCaption,
  sceneCaption,
  theoryCaption,
  theoryPoints,
  withFixedUsers,
} from "./link.ts";
import type { View } from "./view.ts";

/** How the power is shared: by a rule on the downlink, and by power control on the uplink. */
type Sharing = { power?: PowerRule; powerControl?: number };

type Row = Pick<UserRow, "precoder" | "user" | "sinrDb"> & Sharing;

/** Equal SINRs, and the chosen rule or else q = p. */
function rules({ scenario: { power = "equal-sinr" } }: Choices): PowerRule[] {
  return ["equal-sinr", power === "equal-sinr" ? "inverse-path-loss" : power];
}

/** Full power control, and the chosen one or else none. */
function powerControls({ scenario: { powerControl = 1 } }: Choices): number[] {
  return [1, powerControl === 1 ? 0 : powerControl];
}

function scenarioOf(choices: Choices): Scenario {
  const { power: _power, powerControl: _powerControl, ...scenario } = withFixedUsers(choices);
  const sweep = isUplink(choices)
    ? { powerControl: powerControls(choices) }
    : { power: rules(choices) };
  return { ...scenario, snrDb: choices.atSnrDb, sweep };
}

/** The choices under each of the two ways to share the power. */
function sharedChoices(choices: Choices): { sharing: Sharing; choices: Choices }[] {
  const sharings: Sharing[] = isUplink(choices)
    ? powerControls(choices).map((powerControl) => ({ powerControl }))
    : rules(choices).map((power) => ({ power }));
  return sharings.map((sharing) => ({
    sharing,
    choices: { ...choices, scenario: { ...choices.scenario, ...sharing } },
  }));
}

function theoryRows(given: Choices): Row[] {
  return sharedChoices(given).flatMap(({ sharing, choices }) =>
    theoryPoints(choices, [choices.atSnrDb], withFixedUsers).flatMap((
      { precoder, sinrs, theory },
    ) => sinrs.map((sinr, user) => ({ precoder, ...sharing, user, sinrDb: toDb(sinr), theory })))
  );
}

function sharingLabel({ power, powerControl }: Sharing): string {
  if (powerControl !== undefined) return `, c = ${powerControl}`;
  return `, ${choiceName("power", power!)}`;
}

function curveOf(row: Row): string {
  return precoderOf(row) + sharingLabel(row);
}

function explain(choices: Choices): string {
  if (isUplink(choices)) {
    return "With full power control (c = 1), all users arrive at the base station with the same " +
      `mean power. With c = ${
        powerControls(choices)[1]
      }, a user with more path loss arrives weaker.`;
  }
  const [, other] = rules(choices);
  const isLeaking = other === "inverse-path-loss" && choices.precoders.includes("rzf") &&
    choices.spreadDb > 0 && isIdeal(choices);
  const comparison = "The figure compares two ways to share the same total power: the paper's " +
    `allocation for equal SINR, and “${choiceName("power", other)}”.`;
  const leak = " If the power only makes up for path loss, the strong signals for far users leak " +
    "through RZF and lower the SINR of near users.";
  const ownPowers = " WMMSE chooses the users' powers itself.";
  return comparison + (isLeaking ? leak : "") +
    (choices.precoders.includes("wmmse") ? ownPowers : "");
}

export const usersView: View<Row, Row> = {
  name: "users",
  title: "Users",
  explain,
  equations: [{
    tex: String
      .raw`q_k = \frac{\sigma^2_\text{od}\,p_\text{total} + p_k\,\sigma^2/\beta^2}{K\sigma^2_\text{od} + \sigma^2/\beta^2}`,
    number: 25,
    holds: (choices) => !isUplink(choices) && isIdeal(choices),
  }],
  uses: (key) => key !== "mcs" && key !== "snrDb",
  theory: theoryRows,
  job: (choices) => linkJob(choices, "users", scenarioOf(choices), [choices.atSnrDb]),
  command: (choices) =>
    commandLine("simulate", { ...scenarioOf(choices), show: "users" }, choices.file),
  // A pin has a curve for each of the two ways to share the power.
  describe(key, choices) {
    if (key === "powerControl") return `c = ${powerControls(choices).join(" and ")}`;
    if (key === "power") return rules(choices).map((rule) => choiceName(key, rule)).join(" and ");
  },
  draw(layers) {
    const [{ choices }] = layers;
    const users = Math.max(...layers.map(({ choices }) => choices.users));
    // The best sum rate may leave a user with no power.
    const [lines, points] = (["theory", "simulated"] as const)
      .map((source) =>
        rowsOf(layers, source, curveOf).filter((row) => Number.isFinite(row.sinrDb))
      );
    // These have the colours that the precoders have in the other views.
    const fair = sharingLabel(isUplink(choices) ? { powerControl: 1 } : { power: "equal-sinr" });
    const fairCurves = BY_PRECODER.domain.map((label) => label + fair);

    return {
      x: {
        label: choices.file ? "User" : "User, from the nearest to the farthest",
        domain: span([0, users - 1], 0.04, 1),
        ticks: indices(users).filter((user) => user % Math.ceil(users / 16) === 0),
      },
      y: {
        label: "SINR (dB)",
        domain: span([...lines, ...points].map((row) => row.sinrDb), 0.12, 1),
      },
      color: {
        domain: distinct([...fairCurves, ...[...lines, ...points].map(({ curve }) => curve)]),
      },
      marks: [curves(layers, { x: "user", y: "sinrDb" }, { lines, points })],
      caption: `${sceneCaption(choices)}, SNR ${signed(choices.atSnrDb)} dB; ` +
        `${pathLossCaption(choices, false)}. Markers are simulated. ` +
        theoryCaption(sharedChoices(choices)[0].choices, layers[0].theory),
    };
  },
};
