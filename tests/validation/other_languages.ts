// Runs the recipes of docs/other-languages.md, which check their own results, in Python and Octave.
// PYTHON names another interpreter than python3.
import { join } from "node:path";
import { inTempFolder, projectPath } from "../support/data.ts";

const LANGUAGES = [
  ["python", "recipes.py", Deno.env.get("PYTHON") ?? "python3"],
  ["matlab", "recipes.m", "octave-cli", "--no-history"],
];

const page = Deno.readTextFileSync(projectPath("docs/other-languages.md"));
const launcher = `#!/bin/sh
exec "${Deno.execPath()}" run --quiet --allow-all "${projectPath("lib/cli/main.ts")}" "$@"
`;

for (const [language, file, program, ...flags] of LANGUAGES) {
  const blocks = [...page.matchAll(new RegExp(`^\`\`\`${language}\\n([^]*?)^\`\`\``, "gm"))];
  const { success } = await inTempFolder(async (folder) => {
    await Deno.mkdir(join(folder, "node_modules/.bin"), { recursive: true });
    await Deno.writeTextFile(join(folder, "node_modules/.bin/scmimo"), launcher, { mode: 0o755 });
    let script = "";
    for (const [, code] of blocks) {
      // MATLAB keeps a function in a file of its own name.
      const [, name] = /^function \w+ = (\w+)/.exec(code) ?? [];
      if (name) await Deno.writeTextFile(join(folder, `${name}.m`), code);
      else script += `${code}\n`;
    }
    await Deno.writeTextFile(join(folder, file), script);

    return await new Deno.Command(program, { args: [...flags, file], cwd: folder }).spawn()
      .status;
  });
  const passed = success && blocks.length > 0;
  console.log(`${language}: ${blocks.length} blocks ${passed ? "passed" : "FAILED"}`);
  if (!passed) Deno.exitCode = 1;
}
