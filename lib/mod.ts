/**
 * Single-carrier multi-user massive MIMO: the theory of RZF precoding, the link, and its
 * simulation. This entry loads no Polars, Plot or mathjs, and needs no permissions.
 *
 * @module
 */
export {
  type Complex,
  ComplexArray,
  type NestedComplex,
  type NestedReal,
} from "./numeric/complex_array.ts";
export { fromDb, toDb } from "./numeric/decibels.ts";
export type { Diagnostic, MessagePart, OptionMention } from "./options/diagnostics.ts";
export type { Direction } from "./link/options.ts";
export { InputError } from "./options/errors.ts";
export { fft, type FftOptions } from "./numeric/fft.ts";
export { steps } from "./options/ranges.ts";

export type { ChannelSize } from "./kernels/gram.ts";
export type { RandomStream } from "./kernels/random.ts";

export type { PowerRule } from "./precoding/power_rules.ts";
export { type Asymptote, type Asymptotes, asymptotes } from "./theory/asymptotes.ts";
export type { ArraySize, OperatingPoint } from "./theory/checks.ts";
export type { Modulation } from "./theory/constellation.ts";
export { type ErrorRates, errorRates, type ErrorRatesOptions } from "./theory/error_rates.ts";
export type { KnowledgeOptions, PilotEstimator } from "./precoding/link_point.ts";
export {
  lookUp,
  type LookupTable,
  type LookupTableOptions,
  type LookupValues,
  type TableLink,
} from "./theory/lookup_table.ts";
export { type OperationCounts, operationCounts } from "./theory/operation_counts.ts";
export type {
  PrecoderFunction,
  PrecoderRequest,
  SymbolPrecoderFunction,
  SymbolPrecoderRequest,
} from "./precoding/precoder.ts";
export type { PrecoderName } from "./precoding/precoders.ts";
export type { RzfStatistics } from "./theory/rzf_statistics.ts";
export {
  sampleEigenvalues,
  sampleWishart,
  type SampleWishartOptions,
  type WishartSample,
} from "./theory/sample_wishart.ts";
export {
  type PrecodingOptions,
  type ScaleFactors,
  type ScaleFactorsOptions,
} from "./precoding/scale_factors.ts";
export type { TheoryOptions } from "./theory/paper_quantities.ts";
export { wishartDensity, type WishartDensityOptions } from "./theory/wishart.ts";

export type { ChannelSet, ChannelSetOptions } from "./channel/sets/channel_set.ts";
export { createChannelSet } from "./channel/sets/create_set.ts";
export { type ChannelSummary, inspectChannel } from "./channel/sets/inspect.ts";
export type { ChannelFunction, ChannelRequest } from "./channel/model.ts";
export type { ChannelName, ChannelOptions } from "./channel/models.ts";
export type { TdlName } from "./channel/models/tdl_profiles.ts";
export { drawChannel, type DrawOptions } from "./channel/models.ts";

export { calibrate, type CalibrateOptions } from "./link/steps/calibrate.ts";
export { buildLookupTable, type LinkTableOptions } from "./link/steps/lookup_table.ts";
export { type ChannelFactorsOptions, scaleFactors } from "./link/steps/scale_factors.ts";
export type { TheoryMethod } from "./link/theory/ensemble_theory.ts";
export { type Scaling } from "./link/receivers/knowledge.ts";
export {
  propagate,
  type PropagateOptions,
  receive,
  type ReceivedSymbols,
  type ReceiveOptions,
} from "./link/steps/downlink.ts";
export type { FramingOptions, Waveform } from "./link/framing.ts";
export type { Labeling, LlrMethod } from "./coding/labels.ts";
export {
  demodulate,
  type DemodulateOptions,
  drawSymbols,
  type DrawSymbolsOptions,
  modulate,
} from "./link/steps/modulation.ts";
export {
  type ChannelEstimate,
  estimateChannel,
  type EstimateChannelOptions,
} from "./link/steps/estimate_channel.ts";
export type { TransmitterFunction, TransmitterRequest } from "./link/transmitters/own.ts";
export { precode, type PrecodeOptions } from "./link/steps/precode.ts";
export {
  prepareChannel,
  type PrepareChannelOptions,
  type PreparedChannel,
} from "./link/steps/prepared_channel.ts";
export {
  detectUplink,
  type DetectUplinkOptions,
  transmitUplink,
  type TransmitUplinkOptions,
  type UplinkResult,
} from "./link/steps/uplink.ts";

export type { CheckpointStore, Shard } from "./simulation/results/checkpoint.ts";
export type { StopReason } from "./simulation/experiment.ts";
export type { RunDescription } from "./experiments/description.ts";
export { merge } from "./experiments/merge.ts";
export { type MergeOptions } from "./simulation/results/merge.ts";
export type { PointColumns } from "./meters/meter.ts";
export type { MetricValue } from "./meters/metrics/answer.ts";
export type { MetricFunction, MetricRequest } from "./meters/metrics/metric.ts";
export type { SimulationResult, SimulationRow, UserRow } from "./experiments/result.ts";
export type { ErrorColumns } from "./meters/errors.ts";
export type { PaprRow } from "./experiments/result.ts";
export type { PeakColumns } from "./meters/peaks.ts";
export type { Sweep } from "./experiments/scenario.ts";
export type { Progress } from "./simulation/run_options.ts";
export type { RunOptions } from "./experiments/simulate.ts";
export type { Propagation } from "./link/options.ts";
export type { Precision } from "./kernels/precision.ts";
export type { Scenario } from "./experiments/scenario.ts";
export {
  requiredSnr,
  type RequiredSnrOptions,
  type RequiredSnrRow,
} from "./experiments/required_snr.ts";
export { simulate } from "./experiments/simulate.ts";
export { type SimulatedFrame, simulateFrame } from "./experiments/simulate_frame.ts";

// The parts of `Scenario`, so that `deno doc` lists every option with its help.
export type { MotionOptions } from "./channel/ageing.ts";
export type { AngleOptions, LineOptions } from "./channel/models/antenna_array.ts";
export type { CdlOptions } from "./channel/models/cdl_model.ts";
export type { SamplingOptions, SpreadOptions } from "./channel/models/delay_line.ts";
export type { FadingOptions } from "./channel/models/fading_model.ts";
export type { PanelOptions } from "./channel/models/panel.ts";
export type { PaperOptions } from "./channel/models/paper_model.ts";
export type { RayleighOptions } from "./channel/models/rayleigh_model.ts";
export type { TdlOptions } from "./channel/models/tdl_model.ts";
export type { SetOptions } from "./channel/sets/set_model.ts";
export type { DecoderOptions } from "./coding/decoder.ts";
export type { McsOptions } from "./coding/mcs.ts";
export type { LinkOptions } from "./link/options.ts";
export type { PathLossOptions } from "./link/path_loss.ts";
export type { LinkMcsOptions } from "./link/sources/mcs_options.ts";
export type { SourceOptions } from "./link/sources/sources.ts";
export type { AmplifierOptions } from "./link/transmitters/amplifier.ts";
export type { DacOptions } from "./link/transmitters/dac.ts";
export type { OwnTransmitterOptions } from "./link/transmitters/own.ts";
export type { ReciprocityOptions } from "./link/transmitters/reciprocity.ts";
export type { PowerControlOptions } from "./link/uplink/power_control.ts";
export type { BlockOptions } from "./meters/blocks.ts";
export type { DistributionOptions } from "./meters/distribution.ts";
export type { BitErrorOptions } from "./meters/errors.ts";
export type { ExpectedErrorOptions } from "./meters/expected_errors.ts";
export type { MetricOptions } from "./meters/metrics/metric.ts";
export type { PeakOptions } from "./meters/peaks.ts";
export type { SinrOptions } from "./meters/sinr_options.ts";
export type { WmmseOptions } from "./precoding/wmmse.ts";
export type { RunSettings } from "./simulation/run_options.ts";
export type { TheoryRow, TheoryUserRow } from "./experiments/theory/rows.ts";
export { type LinkTheoryOptions, theory } from "./experiments/theory/theory.ts";
