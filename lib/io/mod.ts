/**
 * Files: arrays in the formats of NumPy, MATLAB and HDF5 and as text; scenarios, checkpoints,
 * results and look-up tables.
 *
 * @module
 */
export { loadArray, type LoadArrayOptions } from "./load_array.ts";
export { loadChannel, type LoadChannelOptions } from "./load_channel.ts";
export { loadSymbols, type LoadSymbolsOptions } from "./load_symbols.ts";
export { saveArray, type SaveArrayOptions } from "./save_array.ts";
export { checkpointFile } from "./checkpoint_file.ts";
export { loadLookupTable, saveLookupTable } from "./lookup_table_file.ts";
export { loadScenario } from "./scenario_file.ts";
export { loadResult, type SavedResult } from "./load_result.ts";
export { loadPositions, loadStations } from "./load_positions.ts";
