// A file that was dropped on the page. It is read in a worker, and sent nowhere.
/// <reference lib="dom" />
import type { ChannelSet } from "../../channel/sets/channel_set.ts";
import { option } from "../../options/diagnostics.ts";
import { InputError, inputError } from "../../options/errors.ts";
import { digestNow } from "../../runtime/digest.ts";
import { Remote } from "../../runtime/remote.ts";
import { failureOf } from "../engine/failure.ts";
import type { Contents, ReaderRequest } from "../engine/reader.ts";
import type { FileName } from "../settings/address.ts";
import { type Control, FILE_CONTROLS } from "../settings/controls.ts";
import { type ChannelFile, controlOf, readControl, type Settings } from "../settings/settings.ts";

const MAX_MEGABYTES = 128;
/** Hashing more than its two ends would make the page stand still. */
const END_BYTES = 2 ** 20;

let drops = 0;

export class DroppedFile {
  readonly name: string;
  readonly #source: File;
  readonly #number = drops++;

  /** `digest` tells it from another file of its name, after the page has been loaded again. */
  constructor(source: File, readonly digest: string) {
    this.name = source.name;
    this.#source = source;
  }

  static async open(source: File): Promise<DroppedFile> {
    const ends = [String(source.size), source.slice(0, END_BYTES), source.slice(-END_BYTES)];
    // A file that cannot be read gets its error when it is listed.
    const bytes = await new Blob(ends).arrayBuffer().catch(() => new ArrayBuffer(0));
    return new DroppedFile(source, digestNow(new Uint8Array(bytes)).slice(0, 8));
  }

  /** Whether this is the file that a link names. The links of earlier releases have no digest. */
  matches(wanted: FileName | undefined): boolean {
    return wanted?.name === this.name && (wanted.digest ?? this.digest) === this.digest;
  }

  /** What it holds, and the ways to read it that fit. */
  async list(signal?: AbortSignal): Promise<Contents> {
    return await this.#ask(undefined, signal) as Contents;
  }

  /** Its channel, as the file's controls among `settings` describe it. */
  async read(settings: Settings, signal?: AbortSignal): Promise<ChannelFile> {
    const reading = Object.fromEntries(
      FILE_CONTROLS.filter(({ key }) => key in settings)
        .map((control) => [control.key, readFileControl(control, settings)]),
    );
    const set = await this.#ask(reading, signal) as ChannelSet;
    checkFits(set);
    const { name, digest } = this;
    return { id: JSON.stringify([this.#number, reading]), name, digest, reading, set };
  }

  async #ask(reading: object | undefined, signal?: AbortSignal): Promise<unknown> {
    if (this.#source.size > MAX_MEGABYTES * 1e6) {
      throw new InputError(
        `${this.name} is past this page's limit of ${MAX_MEGABYTES} MB; use the command line.`,
      );
    }
    const reader = new Remote<ReaderRequest, unknown>(new URL("./reader.js", import.meta.url));
    signal?.addEventListener("abort", () => reader.close());
    return await reader.ask({ file: this.#source, reading }).finally(() => reader.close());
  }
}

/** A refusal names the control's key, so that it is shown there. */
function readFileControl(control: Control, settings: Settings): unknown {
  try {
    return readControl(control, settings[control.key]);
  } catch (error) {
    throw new InputError({ ...failureOf(error), keys: [control.key] });
  }
}

function checkFits(
  { channels: { shape: [, antennas, users] }, frameLength = 1 }: ChannelSet,
): void {
  for (const [key, size] of Object.entries({ antennas, users, frameLength })) {
    const most = controlOf(key).limits![1];
    if (size <= most) continue;
    throw inputError(
      "past-page-limit",
      "With these ",
      option("axes"),
      ` the file gives ${key} = ${size}, past this page's limit of ${most}; choose some with `,
      option("select"),
      ", or use the command line.",
    );
  }
}
