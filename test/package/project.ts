// An empty project outside the repository, and the commands that a user would run in it.
import { spawnSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import type { Files } from "../../scripts/loopback.js";

export const TOOLS = resolve("test/package/tools");

export const tool = (name: string) => join(TOOLS, "node_modules/.bin", name);

/** What npm and the test runner set for this repository would mislead the commands. */
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^(npm_config_local_prefix|NODE_ENV|NODE_PATH)$/.test(name)),
);

/** Standard output. A failure throws, with all that was printed. */
export function run(cwd: string, command: string, ...args: string[]): string {
  const { status, stdout, stderr, error } = spawnSync(command, args, { cwd, env, encoding: "utf8", timeout: 500_000 });
  if (status !== 0) throw new Error(`${command} ${args.join(" ")} failed:\n${error ?? stdout + stderr}`);
  return stdout.trim();
}

export function write(folder: string, files: Files) {
  for (const [name, contents] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), contents);
  }
}

export function installInto(folder: string, source: string) {
  write(folder, { "package.json": '{ "private": true }' });
  run(folder, "npm", "install", "--no-audit", "--no-fund", "--prefer-offline", source);
}

/** A repository of the working tree, so that changes count before they are committed. Nothing in it is built. */
export function copyRepository(folder: string) {
  const names = run(".", "git", "ls-files", "-z", "--cached", "--others", "--exclude-standard").split("\0");
  for (const name of names.filter(existsSync)) cpSync(name, join(folder, name));
  run(folder, "git", "init", "--quiet");
  run(folder, "git", "add", "--all");
  const author = ["-c", "user.name=test", "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false"];
  run(folder, "git", ...author, "commit", "--quiet", "--message", "Copy the working tree");
}
