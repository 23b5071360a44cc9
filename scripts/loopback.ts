// A web server for files held in memory, which only this machine can reach.
import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { extname } from "node:path";
import { text } from "node:stream/consumers";

/** Contents, by path from the site's own address. */
export type Files = Record<string, string | Uint8Array>;

export interface SiteOptions {
  /** The default is any free one. */
  port?: number;
  /** With a slash at each end. */
  subPath?: string;
  headers?: Record<string, string>;
  /** Gets the body of each POST. */
  onPost?(body: string): void;
}

export interface Site {
  readonly url: string;
  close(): void;
}

/** These let a page share memory with workers, and give it a finer clock. */
export const ISOLATION_HEADERS = {
  "Cross-Origin-Opener-Policy": "same-origin",
  "Cross-Origin-Embedder-Policy": "require-corp",
};

const CONTENT_TYPES: Record<string, string> = {
  ".html": "text/html; charset=utf-8",
  ".css": "text/css; charset=utf-8",
  ".js": "text/javascript; charset=utf-8",
  ".svg": "image/svg+xml",
  ".wasm": "application/wasm",
};

export async function serve(files: Files, options: SiteOptions = {}): Promise<Site> {
  const { port = 0, subPath = "/", headers, onPost } = options;
  const server = createServer((request, response) => {
    if (onPost && request.method === "POST") {
      text(request)
        .finally(() => response.end())
        .then(onPost, () => {});
      return;
    }
    const [path] = request.url!.split("?");
    const name = path.slice(subPath.length) || "index.html";
    if (!path.startsWith(subPath) || !Object.hasOwn(files, name)) {
      response.writeHead(404).end("Not found");
      return;
    }
    const type = CONTENT_TYPES[extname(name)] ?? "application/octet-stream";
    response.writeHead(200, { ...headers, "Content-Type": type, "Cache-Control": "no-store" }).end(files[name]);
  });
  await once(server.listen(port, "127.0.0.1"), "listening");
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}${subPath}`,
    close: () => server.close().closeAllConnections(),
  };
}
