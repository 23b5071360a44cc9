// npm run playground -- [--port NUMBER]
import { Command } from "commander";
import { integerBetween } from "../src/cli/options.js";
import { servePlayground } from "./site.js";

const USUAL_PORT = 8642;

const { port } = new Command("npm run playground --")
  .description("Serves the playground to this machine only.")
  .option("--port <number>", `default: ${USUAL_PORT}, or any free one if that is taken`, integerBetween(0, 65_535))
  .parse()
  .opts<{ port?: number }>();

try {
  const { url } = await servePlayground(port ?? USUAL_PORT).catch((error: NodeJS.ErrnoException) => {
    if (port === undefined && error.code === "EADDRINUSE") return servePlayground(0);
    throw error;
  });
  console.log(`The playground is at ${url}\nPress Ctrl+C to stop it.`);
} catch (error) {
  console.error(`The playground cannot start: ${(error as Error).message}`);
  process.exitCode = 1;
}
