// Installs and builds whatever is missing or stale. Plain JavaScript, since it runs before anything is installed.
// Arguments name further folders whose own packages are needed.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, readFileSync, readdirSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const SOURCES = ["assembly", "src", "scripts", "asconfig.json", "rollup.config.mjs", "package.json"];
const STAMP = "build/sources.sha256";

/**
 * @param {string} command
 * @param {string} cwd
 */
function run(command, cwd) {
  // Under `npm pack --dry-run` or `npm install --global` the flag would reach the inner npm too.
  const env = { ...process.env, npm_config_dry_run: "false", npm_config_global: "false" };
  // Standard output belongs to the command that the user asked for.
  const { status } = spawnSync(command, { cwd, env, shell: true, stdio: ["ignore", 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
}

/** @param {string} folder */
function ensureInstalled(folder) {
  const { dependencies, devDependencies } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
  const names = Object.keys({ ...dependencies, ...devDependencies });
  if (names.every((name) => existsSync(join(folder, "node_modules", name)))) return;
  run("npm ci --include=dev --ignore-scripts", folder);
}

/**
 * @param {string} path
 * @returns {string[]}
 */
function filesUnder(path) {
  if (!statSync(path).isDirectory()) return [path];
  return readdirSync(path)
    .filter((name) => name !== "generated")
    .sort()
    .flatMap((name) => filesUnder(join(path, name)));
}

/** @returns {string} */
function hashSources() {
  const hash = createHash("sha256");
  for (const file of SOURCES.flatMap(filesUnder)) hash.update(file).update(readFileSync(file));
  return hash.digest("hex");
}

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
for (const folder of [".", ...process.argv.slice(2)]) ensureInstalled(folder);

const sources = hashSources();
const built = ["dist", "src/runtime/generated", STAMP].every(existsSync) && readFileSync(STAMP, "utf8") === sources;
if (!built) {
  console.error("Building xann...");
  rmSync("dist", { recursive: true, force: true });
  run("npm run --silent build", ".");
  writeFileSync(STAMP, sources);
}
