// The entry of a worker thread. It answers each job with the frames' records, or with a failure.
import { InputError } from "../numeric/errors.ts";
import { FrameRunner, type Job } from "./frame_runner.ts";
import { Setup, type SizedScenario } from "./setup.ts";

export interface WorkerRequest {
  /** Sent with the first job of each setup. */
  readonly scenario?: SizedScenario;
  readonly job: Job;
}

export type WorkerReply = Float64Array | { message: string; isBadInput: boolean };

const scope = self as unknown as Worker;
let runner: FrameRunner;

scope.onmessage = ({ data: { scenario, job } }: MessageEvent<WorkerRequest>): void => {
  try {
    if (scenario) runner = new FrameRunner(new Setup(scenario));
    const records = runner.run(job);
    scope.postMessage(records, [records.buffer]);
  } catch (error) {
    const { message } = error as Error;
    scope.postMessage({ message, isBadInput: error instanceof InputError });
  }
};
