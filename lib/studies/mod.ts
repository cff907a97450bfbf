/**
 * The paper's results and those past it, each as tables, figures and checked claims.
 *
 * @module
 */
export type { Claim } from "./claims.ts";
export { reproduce, type ReproduceOptions, type Reproduction } from "./reproduce.ts";
export {
  type Exhibit,
  runStudy,
  type StudyName,
  type StudyOptions,
  type StudyResult,
} from "./studies.ts";
