// The command line under `deno task`, which moves to the project's root and notes where the user was.
import { runProgram } from "../lib/cli/program.ts";

Deno.chdir(Deno.env.get("INIT_CWD") ?? ".");
Deno.exit(await runProgram(Deno.args));
