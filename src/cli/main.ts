import { runProgram } from "./program.js";

for (const stream of [process.stdout, process.stderr]) {
  stream.on("error", (error: NodeJS.ErrnoException) => {
    // A reader such as `head` has seen enough. Files are still written, and the exit code still holds.
    if (error.code === "EPIPE") return;
    if (stream === process.stdout) process.stderr.write(`xann: cannot write the standard output: ${error.code}\n`);
    process.exit(1);
  });
}

process.exitCode = await runProgram(process.argv.slice(2), process);
