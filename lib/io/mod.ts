/**
 * Files: channels, symbols and other arrays in the formats of NumPy and MATLAB, and as CSV.
 *
 * @module
 */
export { loadArray, type LoadArrayOptions } from "./load_array.ts";
export { loadChannel, type LoadChannelOptions } from "./load_channel.ts";
export { loadSymbols, type LoadSymbolsOptions } from "./load_symbols.ts";
export { saveArray, type SaveArrayOptions } from "./save_array.ts";
