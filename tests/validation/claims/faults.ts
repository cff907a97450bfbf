// Faults in what the claims are about. Each is [study, fault, the claims that it must fail, the
// functions that it replaces]. Most make the simulator run another system than the study asked for.

/** Calls the real function with some options changed. */
const given = (change) => (real, options) => real({ ...options, ...change(options) });
/** Changes each row that the real function returns. */
const giving = (change) => (real, options) =>
  real(options).map((row) => ({ ...row, ...change(row) }));

/** Simulates a changed scenario, and passes it off as the right one by keeping some columns. */
const disguised = (change, ...kept) => async (real, options) => {
  const [right, wrong] = [await real(options), await given(change)(real, options)];
  const keep = (row) => Object.fromEntries(kept.map((name) => [name, row[name]]));
  return { ...wrong, rows: wrong.rows.map((row, at) => ({ ...row, ...keep(right.rows[at]) })) };
};

const lessEnergy = (db) => ({ ebN0Db }) => ({ ebN0Db: ebN0Db.map((value) => value - db) });
const wrongFactors = given(() => ({ channel: "rayleigh", correlation: 0.5, scaling: "wishart" }));

// deno-fmt-ignore
export const FAULTS = [
  ["performance", "one antenna is dead", ["ZF has gain", "RZF with the equal-SINR", "RZF with powers", "Time reversal"],
    { simulate: given(({ antennas }) => ({ antennas: antennas - 1 })) }],
  ["performance", "RZF is not regularized", ["RZF beats ZF"],
    { simulate: given(() => ({ regularization: 1e-9 })) }],
  ["performance", "ρ does not fall with the noise", ["RZF equals ZF"],
    { simulate: given(() => ({ regularization: 1 })) }],
  ["performance", "α and β are those of another channel", ["β keeps", "α removes"],
    { simulate: wrongFactors }],
  ["performance", "(25) is left out", ["RZF with the equal-SINR"],
    { simulate: given(() => ({ power: "inverse-path-loss" })) }],
  ["performance", "time reversal serves one user more", ["Time reversal"],
    { simulate: given(({ precoder, users }) => precoder === "tr" && { users: users + 1 }) }],
  ["complexity", "both counts are for one antenna more, which keeps their ratio", ["Counted as it runs"],
    { operationCounts: given(({ antennas }) => ({ antennas: antennas + 1 })) }],
  ["scale-factors", "the integrals are for one antenna more",
    ["λ_α (18)", "λ_β (13)", "α tends to σ²/M", "β_RZF tends to σ²", "β_RZF tends to β_ZF", "(27)", "(28)"],
    { theory: given(({ antennas }) => ({ antennas: antennas + 1 })) }],
  ["scale-factors", "α is 0.1 % too large", ["α tends to 1"],
    { theory: giving(({ alpha }) => ({ alpha: 1.001 * alpha })) }],
  ["scale-factors", "the table is read 0.1 dB off", ["look-up table"],
    { lookUp: given(({ snrDb }) => ({ snrDb: snrDb - 0.1 * Math.sign(snrDb) })) }],
  ["eigenvalues", "the matrices have two antennas more", ["density (12)"],
    { sampleEigenvalues: given(({ antennas }) => ({ antennas: antennas + 2 })) }],
  ["allocation", "the two power rules are swapped", ["With powers", "With the equal-SINR"],
    { simulate: given(({ power }) => ({ power: power === "equal-sinr" ? "inverse-path-loss" : "equal-sinr" })) }],
  ["allocation", "γ_exact and γ_eq are swapped", ["Small arrays", "formula γ_eq"],
    { theory: giving(({ gammaEq, gammaExact }) => ({ gammaEq: gammaExact, gammaExact: gammaEq })) }],
  ["link", "the prefix is one sample short", ["per-bin model", "Under a full prefix"], {
    simulateFrame: given(({ propagation, taps }) => propagation === "waveform" && { cyclicPrefix: taps - 2 }),
    simulate: given(({ propagation, taps }) => propagation === "waveform" && { cyclicPrefix: taps - 2 }),
  }],
  ["link", "the uplink has 0.2 dB more noise", ["MMSE detector"],
    { transmitUplink: given(({ snrDb }) => ({ snrDb: snrDb - 0.2 })) }],
  ["link", "detector and precoder agree on a ρ that is 0.1 dB off", ["uplink's inverses"], {
    detectUplink: given(({ snrDb }) => ({ snrDb: snrDb + 0.1 })),
    scaleFactors: given(({ snrDb }) => ({ snrDb: snrDb + 0.1 })),
  }],
  ["correlation", "calibration is skipped", ["Calibration keeps", "Calibration removes", "covariance keep", "covariance remove", "meets large-system"],
    { simulate: given(() => ({ scaling: "wishart" })) }],
  ["correlation", "calibrated runs have an antenna less", ["Without correlation"],
    { simulate: given(({ scaling, antennas }) => scaling === "calibrated" && { antennas: antennas - 1 }) }],
  ["correlation", "the paper's tables are calibrated too", ["overshoot"],
    { simulate: given(() => ({ scaling: "calibrated" })) }],
  ["correlation", "the antennas are independent", ["lead over ZF"],
    { simulate: given(() => ({ correlation: 0 })) }],
  ["correlation", "the tables assume 0.03 more", ["a wrong correlation", "predicted transmit power"],
    { scaleFactors: given(({ correlation }) => ({ correlation: correlation + 0.03 })) }],
  ["knowledge", "the estimate's error is 5 % too large", ["an MMSE estimate"],
    { simulate: disguised(({ csiError }) => csiError && { csiError: 1.05 * csiError }, "csiError") }],
  ["knowledge", "the channel ages 2 % too long", ["An aged Rayleigh"],
    { simulate: given(({ ageingDelay }) => ageingDelay && { ageingDelay: 1.02 * ageingDelay }) }],
  ["knowledge", "the pilots are 0.2 dB too weak", ["Pilots give", "estimates from pilots"],
    { simulate: disguised(({ pilots, snrDb }) => pilots && { snrDb: snrDb.map((db) => db - 0.2) }, "csiError", "snrDb") }],
  ["knowledge", "β is that of another channel", ["stays on budget"], { simulate: wrongFactors }],
  ["reuse", "the inverse carries the downlink's noise", ["any ρ"],
    { simulate: given(({ snrDb }) => ({ regularization: 10 ** (-snrDb / 10) })) }],
  ["reuse", "theory halves ρ", ["ρ does better"],
    { scaleFactors: given(({ snrDb, uplinkSnrDb = snrDb }) => ({ uplinkSnrDb: uplinkSnrDb + 3 })) }],
  ["reuse", "ZF has one antenna more", ["reuse beats ZF"],
    { scaleFactors: given(({ precoder, antennas }) => precoder === "zf" && { antennas: antennas + 1 }) }],
  ["error-rate", "bits have 0.3 dB less energy", ["Gray QAM", "symbol error rate"],
    { simulate: disguised(lessEnergy(0.3), "ebN0Db") }],
  ["error-rate", "OFDM pays for its prefix twice", ["OFDM has"],
    { simulate: disguised((run) => run.waveform === "ofdm" && lessEnergy(0.48)(run), "ebN0Db") }],
  ["peak-power", "the single carrier's precoder mixes no symbols", ["On the downlink"],
    { simulate: given(({ waveform }) => waveform !== "ofdm" && { users: 1, taps: 1 }) }],
  ["peak-power", "the single carrier is sent as OFDM", ["On the uplink"],
    { simulate: given(() => ({ waveform: "ofdm" })) }],
  ["coded-link", "RZF is not regularized", ["2048), ZF needs", "512), ZF needs"],
    { simulate: given(({ precoder }) => precoder === "rzf" && { regularization: 1e-9 }) }],
  ["coded-link", "blocks are decoded with 10 dB less noise than the SINR has", ["above every MCS"],
    { simulate: disguised(({ snrDb }) => ({ snrDb: [snrDb].flat().map((db) => db + 10) }), "snrDb", "spectralEfficiency") }],
  ["coded-link", "OFDM has 1 dB more noise", ["With the paper's receiver"],
    { simulate: disguised(({ waveform, snrDb }) => waveform === "ofdm" && { snrDb: snrDb.map((db) => db - 1) }, "snrDb") }],
  ["coded-link", "the single carrier is sent as OFDM", ["a linear equalizer"],
    { simulate: given(() => ({ waveform: "ofdm" })) }],
  ["coded-link", "equalized RZF is ZF with unit columns, at a higher SNR", ["smaller under RZF"],
    { simulate: given(({ precoder, equalizer }) => precoder === "rzf" && equalizer && { precoder: "zf", normalization: "bin", snrDb: [11, 12.5, 14, 15.5] }) }],
  ["coded-link", "the larger array has 8 antennas too", ["twice the antennas"],
    { simulate: given(({ antennas, equalizer }) => antennas === 16 && equalizer && { antennas: 8, snrDb: [11, 12.5, 14, 15.5] }) }],
  ["tdd-cycle", "the uplink has one antenna less", ["both have the exact", "full power control", "With estimation error", "one antenna correlation"],
    { simulate: given(({ link, antennas }) => link === "uplink" && antennas === 16 && { antennas: 15 }) }],
  ["tdd-cycle", "the options of one direction are ignored", ["Without power control", "proportional to path loss"],
    { simulate: given(() => ({ powerControl: undefined, power: undefined })) }],
  ["tdd-cycle", "the users' angles are ignored", ["close neighbours"],
    { simulate: given(() => ({ angles: undefined, angularSpread: undefined })) }],
  ["tdd-cycle", "the single carrier is sent as OFDM", ["At equal leakage", "With QPSK it", "With 64-QAM it", "without spare antennas"],
    { simulate: given(() => ({ waveform: "ofdm" })) }],
  ["back-off", "the single carrier's precoder mixes no symbols", ["On the downlink"],
    { simulate: given(({ waveform }) => waveform !== "ofdm" && { users: 1, taps: 1 }) }],
  ["back-off", "the single carrier is sent as OFDM", ["−30 dB", "−45 dB"],
    { simulate: given(() => ({ waveform: "ofdm" })) }],
  ["spare-antennas", "no peak is cancelled", ["win more back-off"],
    { simulate: given(({ set }) => set && { set: { ...set, passes: 0 } }) }],
  ["spare-antennas", "the null space is that of a wrong channel", ["No user hears"],
    { simulate: given(({ set }) => set && { csiError: 0.01 }) }],
  ["precision", "the error vector is that of one bit more", ["acts as noise"],
    { simulate: disguised(({ dacBits }) => dacBits && { dacBits: dacBits + 1 }, "sinrDb") }],
  ["precision", "the inverse is not rounded", ["scaled apart", "one scale"],
    { simulate: given(() => ({ precoder: "rzf" })) }],
  ["precision", "the phase is taken in radians", ["phase error"],
    { simulate: given(({ reciprocityPhase }) => reciprocityPhase && { reciprocityPhase: Math.min(90, 57.3 * reciprocityPhase) }) }],
  ["arrays", "CDL-D has no line of sight", ["sight shrinks", "Driving costs"],
    { simulate: given(({ channel }) => channel === "cdl-d" && { channel: "cdl-b" }) }],
  ["arrays", "the array's shape is ignored", ["16×2 panel"],
    { simulate: given(() => ({ array: undefined })) }],
  ["arrays", "the users' angles are ignored", ["within ±10°"],
    { simulate: given(() => ({ angles: undefined })) }],
  ["arrays", "RZF is not regularized for moving users", ["survives"],
    { simulate: given(({ speed }) => speed && { regularization: 1e-9 }) }],
  ["network", "every beam has unit norm", ["M-MMSE with a fixed scale keeps", "RZF with a fixed scale keeps", "than with unit beams", "MR is the reverse"],
    { simulateNetwork: given(() => ({ normalization: "bin" })) }],
  ["network", "the single carrier is given the rate of OFDM", ["loses uplink rate", "That loss is larger"], {
    async simulateNetwork(real, options) {
      const result = await real(options);
      return { ...result, userRows: result.userRows.map((row) => ({ ...row, uplinkSingleCarrier: row.uplink })) };
    },
  }],
];
