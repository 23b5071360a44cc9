import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { expect, onTestFinished, test } from "vitest";

const command = (port: string) => ["run", "--silent", "playground", "--", "--port", port];

test("npm run playground serves its page on loopback, and says when a port is taken", async () => {
  const server = spawn("npm", command("0"), { stdio: ["ignore", "pipe", "inherit"], detached: true });
  onTestFinished(() => void process.kill(-server.pid!));
  const [line] = await once(createInterface(server.stdout), "line");
  const { href, hostname, port } = new URL(line.split(" ").at(-1));

  expect(hostname).toBe("127.0.0.1");
  expect(await (await fetch(href)).text()).toContain("<title>xann playground</title>");
  expect((await fetch(`${href}package.json`)).status).toBe(404);

  const { status, stderr } = spawnSync("npm", command(port), { encoding: "utf8" });
  expect([status, stderr]).toEqual([1, expect.stringMatching(/^The playground cannot start: .*already in use.*\n$/)]);
});
