// The module's exports. `deno task kernels` builds it, and writes their types.
export { addBits, addLlrs, demapMaxLog, splitLlrs } from "./bits";
export { decodeMinSum } from "./min_sum";
export { decodeSumProduct } from "./sum_product";

/** Memory from here up belongs to the caller. */
export const HEAP_BASE: usize = __heap_base;
