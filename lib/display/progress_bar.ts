// Progress bars. The command line uses this file, so it imports neither Polars nor Plot.
import process from "node:process";
import cliProgress from "cli-progress";
import { InputError, quote } from "../options/errors.ts";
import { isNotebook } from "../runtime/notebook_kernel.ts";
import type { Progress } from "../simulation/run_options.ts";
import { checkText } from "./checks.ts";

/** A callback for an `onProgress` option. It closes itself when `done` reaches `total`. */
export interface ProgressBar {
  (progress: Progress): void;
  /** Ends the bar of a run that stopped early, at its last state. Calling it again does nothing. */
  close(): void;
}

/** One place where progress can be shown. */
export interface ProgressView {
  /** Whether `progress` is worth showing, `idleMs` after the start or the last one shown. */
  isDue(progress: Progress, idleMs: number): boolean;
  show(progress: Progress): void;
  finish(progress: Progress): void;
}

const BAR_CELLS = 24;

/**
 * Shows the progress of a run: as one bar that updates in place in a notebook or a terminal, and as
 * a few plain lines when standard error goes to a file. Used for another run, it starts a new bar.
 *
 * @example
 * ```ts
 * import { progressBar } from "scmimo/display";
 *
 * const onProgress = progressBar("Frames");
 * for (let done = 1; done <= 10; done++) onProgress({ done, total: 20 });
 * onProgress.close();
 * ```
 */
export function progressBar(label: string = "Progress"): ProgressBar {
  if ("done" in Object(label)) {
    throw new InputError(
      "progressBar makes the callback, and is not one itself; write onProgress: progressBar().",
    );
  }
  checkText("label", label);
  return trackProgress(() => {
    if (isNotebook()) return notebookView(label);
    const isTerminal = Deno.stderr.isTerminal();
    return isTerminal ? terminalView(label) : logView(label, console.error);
  }, () => performance.now());
}

/** Feeds a view for each run, no more often than the view wants by the clock `now`. */
export function trackProgress(open: () => ProgressView, now: () => number): ProgressBar {
  let view: ProgressView | undefined;
  let latest: Progress | undefined;
  let shownAt = 0;
  const close = (): void => {
    if (latest !== undefined) view?.finish(latest);
    view = undefined;
  };
  const update = (progress: Progress): void => {
    const { done, total, unit, note } = progress ?? {};
    if (!(Number.isFinite(done) && done >= 0 && total >= 0)) {
      throw new InputError(
        `Progress needs done and total of 0 or more, but has ${quote(done)} and ${quote(total)}.`,
      );
    }
    if (view === undefined) {
      // A run may report its end twice.
      if (done === latest?.done && total === latest.total) return;
      view = open();
      shownAt = now();
    }
    latest = { done, total, ...unit && { unit }, ...note && { note } };
    if (done >= total) return close();
    if (!view.isDue(latest, now() - shownAt)) return;
    view.show(latest);
    shownAt = now();
  };
  return Object.assign(update, { close });
}

/** At most five lines, and none for a run of under two seconds. */
export function logView(label: string, print: (line: string) => void): ProgressView {
  let shown: Progress | undefined;
  const quarter = (progress: Progress): number => Math.floor(4 * fraction(progress));
  const show = (progress: Progress): void => {
    print(`${label}: ${counts(progress)}`);
    shown = progress;
  };
  return {
    isDue: (progress, idleMs) => idleMs >= 2000 && (!shown || quarter(progress) > quarter(shown)),
    show,
    finish(progress: Progress): void {
      if (shown !== undefined && shown.done !== progress.done) show(progress);
    },
  };
}

function terminalView(label: string): ProgressView {
  const bar = new cliProgress.SingleBar({
    stream: process.stderr,
    format: "{label} {bar} {counts}{left}",
    barsize: BAR_CELLS,
    clearOnComplete: true,
    // Cursor and wrapping stay as they are, so even a killed process leaves the terminal sane.
    hideCursor: false,
    linewrap: true,
  }, cliProgress.Presets.shades_classic);
  const start = performance.now();
  let isStarted = false;
  return {
    isDue: (_, idleMs) => idleMs >= 100,
    show(progress: Progress): void {
      const { done, total } = progress;
      // The library's own estimate reads "NFs" until it has seen two different counts.
      const seconds = Math.ceil((performance.now() - start) / 1000 * (total - done) / done);
      const time = seconds < 120 ? `${seconds} s` : `${Math.round(seconds / 60)} min`;
      const payload = {
        label,
        counts: counts(progress),
        left: Number.isFinite(seconds) && !progress.note ? `, ${time} left` : "",
      };
      if (!isStarted) bar.start(total, done, payload);
      isStarted = true;
      bar.setTotal(total);
      bar.update(done, payload);
      bar.render();
      // The bar's own timer would keep the process alive if a run failed without closing it.
      clearTimeout(bar.timer);
    },
    finish: () => bar.stop(),
  };
}

function notebookView(label: string): ProgressView {
  const transient = { display_id: crypto.randomUUID() };
  let isShown = false;
  const show = (progress: Progress): void => {
    // Characters and not <progress>, which git hosts strip from saved outputs.
    const filled = Math.floor(BAR_CELLS * fraction(progress));
    const text = `${label} ${"█".repeat(filled).padEnd(BAR_CELLS, "░")} ${counts(progress)}`;
    const data = { "text/plain": text };
    const kind = isShown ? "update_display_data" : "display_data";
    isShown = true;
    Deno.jupyter.broadcast(kind, { data, metadata: {}, transient });
  };
  return { isDue: (_, idleMs) => !isShown || idleMs >= 200, show, finish: show };
}

function fraction({ done, total }: Progress): number {
  return done >= total ? 1 : done / total;
}

function counts(progress: Progress): string {
  const { done, total, unit, note } = progress, percent = Math.floor(100 * fraction(progress));
  return `${done}/${total}${unit ? ` ${unit}` : ""} (${percent}%)${note ? `, ${note}` : ""}`;
}
