import { Command, CommanderError } from "commander";
import manifest from "../../package.json" with { type: "json" };
import { XannError, printable } from "../runtime/errors.js";
import { addConformCommand } from "./conform.js";
import { addInspectCommand } from "./inspect.js";
import { addRunCommand } from "./run.js";
import { Session, type Streams, UsageError } from "./session.js";
import { addTestbenchCommand } from "./testbench.js";
import { addTileCommand } from "./tile.js";

/** Each adds one command to the program. */
const COMMANDS: ((program: Command, session: Session) => void)[] = [
  addRunCommand,
  addInspectCommand,
  addConformCommand,
  addTestbenchCommand,
  addTileCommand,
];

const FAILURE = 1;
const USAGE = 2;

/** Runs a command line (without "node" and the script's name), and returns its exit code. */
export async function runProgram(args: readonly string[], streams: Streams): Promise<number> {
  const session = new Session(streams, args.includes("--json"));
  const program = new Command("xann")
    .description("Run TensorFlow Lite Micro models and xa_nn_* kernels, bit for bit, on WebAssembly SIMD.")
    .version(manifest.version)
    .exitOverride()
    .configureOutput({
      writeOut: (text) => streams.stdout.write(text),
      writeErr: (text) => streams.stderr.write(text),
      outputError: () => {},
    });
  for (const register of COMMANDS) register(program, session);
  for (const command of program.commands) command.option("--json", "print the result, or the error, as JSON");

  try {
    await program.parseAsync(args, { from: "user" });
    return session.failed ? FAILURE : 0;
  } catch (error) {
    if (error instanceof XannError) {
      printError(session, error.code, error.message);
      return FAILURE;
    }
    // Anything else is a fault of this program, and its stack trace is wanted.
    if (!(error instanceof UsageError || error instanceof CommanderError)) throw error;
    if (error instanceof CommanderError && error.exitCode === 0) return 0;
    if (error instanceof CommanderError && error.code === "commander.help") return USAGE;
    printError(session, "USAGE", error.message.replace(/^error: /, ""));
    const command = program.commands.find((known) => known.name() === args[0]);
    streams.stderr.write(`Try "xann ${command ? `${command.name()} ` : ""}--help".\n`);
    return USAGE;
  }
}

function printError(session: Session, code: string, message: string): void {
  session.note(`xann: ${message.split("\n").map(printable).join("\n")}`);
  if (session.json) session.report({ error: { code, message } }, () => []);
}
