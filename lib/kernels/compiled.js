// @ts-self-types="./compiled.d.ts"
// A source-phase import needs no permission to read files. TypeScript cannot parse one yet, so it
// stands alone here.
import source compiled from "./kernels.wasm";

export default compiled;
