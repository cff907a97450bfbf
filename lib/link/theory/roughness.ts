// When a theory may be off by more than users should have to bear without a warning.
import { type Diagnostic, diagnostic, type MessagePart } from "../../options/diagnostics.ts";

export const TOLERATED_DB = 0.2;

export function limitErrorDb(dimensions: number): number {
  return 1 / dimensions;
}
