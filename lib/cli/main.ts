// The entry of the installed `scmimo` command.
import { runProgram } from "./program.ts";

Deno.exit(await runProgram(Deno.args));
