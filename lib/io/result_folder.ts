// A folder of results. Its run.json lists the files that runs wrote there, and no other is replaced.
import { existsSync } from "node:fs";
import { readFile, stat } from "node:fs/promises";
import { join } from "node:path";
import { option } from "../options/diagnostics.ts";
import { inputError } from "../options/errors.ts";
import { digest } from "../runtime/digest.ts";
import { checkNotInput, checkWritable, type FileContent, writeFilesTogether } from "./files.ts";
import { removeWhenFree } from "./held_files.ts";
import { findCommit, VERSION } from "./version.ts";

/** The version is that of run.json and of the tables beside it. */
export const FOLDER_FORMAT = { record: "run.json", name: "scmimo results", version: 1 } as const;
const RECORD = FOLDER_FORMAT.record;
/** Without a digest, a file counts as edited if it is this much newer than its run.json. */
const WRITING_MILLISECONDS = 20_000;

/** What a run.json says of the files beside it. */
export interface RunRecord {
  /** Each file's SHA-256. Before version 0.4.0 there was no such list. */
  readonly files?: Readonly<Record<string, string>>;
  readonly [key: string]: unknown;
}

export interface FolderPlan {
  readonly path: string;
  /** The files that the run reads. */
  readonly inputs?: readonly string[];
  /** The files that an earlier release wrote beside this run.json, which does not list them. */
  unlistedFiles(record: RunRecord): readonly string[];
}

export class ResultFolder {
  constructor(readonly plan: FolderPlan) {}

  /**
   * Refuses unless files of these names can be written, and would replace only those of an earlier
   * run.
   */
  async check(names: readonly string[]): Promise<void> {
    const { path, inputs = [] } = this.plan;
    const written = await this.#written();
    for (const name of [...names, RECORD]) {
      const file = join(path, name);
      await checkNotInput("out", file, inputs);
      if (!existsSync(file)) continue;
      await checkWritable(file);
      if (name === RECORD ? await this.#record() : written.has(name)) continue;
      throw inputError(
        "would-overwrite",
        option("out"),
        ` would overwrite ${file}, which no earlier run wrote, or which has changed since; move ` +
          "that file, or name another folder.",
      );
    }
    await checkWritable(join(path, RECORD));
  }

  /**
   * Writes the files and their run.json, and removes those of the `outdated` that an earlier run
   * wrote.
   */
  async write(
    files: readonly FileContent[],
    record: object,
    outdated: readonly string[] = [],
  ): Promise<void> {
    const { path } = this.plan;
    const names = files.map(([name]) => name);
    // A run may be long, so the folder may have changed since its start.
    await this.check(names);
    const written = await this.#written();
    const removed = outdated.filter((name) => !names.includes(name) && written.delete(name));
    for (const [name, content] of files) written.set(name, await digest(content));
    const whole = {
      format: FOLDER_FORMAT.name,
      formatVersion: FOLDER_FORMAT.version,
      version: VERSION,
      commit: findCommit(),
      ...record,
      files: Object.fromEntries(written),
    };
    const all: FileContent[] = [[RECORD, `${JSON.stringify(whole, undefined, 2)}\n`], ...files];
    await writeFilesTogether(all.map(([name, content]) => [join(path, name), content]));
    for (const name of removed) await removeWhenFree(join(path, name));
  }

  async #changedAt(name: string): Promise<number> {
    return (await stat(join(this.plan.path, name))).mtimeMs;
  }

  /** The folder's run.json, if it has one of ours. */
  async #record(): Promise<RunRecord | undefined> {
    const record = await readFile(join(this.plan.path, RECORD), "utf8").then(JSON.parse).catch(
      () => {},
    );
    return record?.format === FOLDER_FORMAT.name ? record : undefined;
  }

  /** The digests of the files that earlier runs wrote, and that have not changed since. */
  async #written(): Promise<Map<string, string>> {
    const record = await this.#record();
    const written = new Map<string, string>();
    if (record === undefined) return written;
    const { files } = record;
    for (const name of files ? Object.keys(files) : this.plan.unlistedFiles(record)) {
      const found = await readFile(join(this.plan.path, name)).then(digest, () => undefined);
      if (found === undefined) continue;
      const isUnchanged = files
        ? found === files[name]
        : await this.#changedAt(name) <= await this.#changedAt(RECORD) + WRITING_MILLISECONDS;
      if (isUnchanged) written.set(name, found);
    }
    return written;
  }
}
