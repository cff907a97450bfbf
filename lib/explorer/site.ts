// The explorer as static files, and a server that has nothing else to give.
import { readdirSync, readFileSync, statSync } from "node:fs";
import { extname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { escapeHtml } from "../display/format.ts";
import { isPackage } from "../io/version.ts";
import { option } from "../options/diagnostics.ts";
import { inputError } from "../options/errors.ts";

/** Each file's bytes, by its path below the page's folder. */
export type Site = ReadonlyMap<string, Uint8Array>;

const MEDIA_TYPES: Readonly<Record<string, string>> = {
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript; charset=utf-8",
  ".css": "text/css; charset=utf-8",
  ".txt": "text/plain; charset=utf-8",
  ".svg": "image/svg+xml",
  ".woff2": "font/woff2",
};

/** A package holds the page built. A checkout builds it now, which takes about a second. */
export async function explorerSite(): Promise<Site> {
  if (isPackage()) {
    return readSite(fileURLToPath(new URL("../../explorer", import.meta.url)));
  }
  // The address is computed, so that the package needs neither the builder nor its libraries.
  return await (await import(new URL("./build.ts", import.meta.url).href)).buildSite();
}

/** The same site, whose commands start with these words. */
export function withInvocation(site: Site, words: string): Site {
  const page = new TextDecoder().decode(site.get("index.html"))
    .replace(/(?<=data-invocation=")[^"]*/, () => escapeHtml(words));
  return new Map(site).set("index.html", new TextEncoder().encode(page));
}

/** The files in and below a folder. */
export function readSite(folder: string): Site {
  const paths = readdirSync(folder, { recursive: true, encoding: "utf8" })
    .filter((path) => statSync(join(folder, path)).isFile());
  return new Map(
    paths.map((path) => [path.replaceAll("\\", "/"), readFileSync(join(folder, path))]),
  );
}

/** Serves a site from memory, on loopback. Port 0 is any that is free. */
export function serveSite(site: Site, port: number): { url: string; close(): Promise<void> } {
  const stopper = new AbortController();
  const options = { hostname: "127.0.0.1", port, signal: stopper.signal, onListen(): void {} };
  const server = listen(options, ({ method, url }) => {
    if (method !== "GET" && method !== "HEAD") {
      return new Response("Only GET and HEAD.\n", { status: 405, headers: { allow: "GET, HEAD" } });
    }
    const path = URL.parse(url)?.pathname.replace(/\/$/, "/index.html").slice(1) ?? "";
    if (!site.has(path)) return new Response("Not found.\n", { status: 404 });
    const headers = { "content-type": MEDIA_TYPES[extname(path)] ?? "application/octet-stream" };
    return new Response(site.get(path) as BodyInit, { headers });
  });
  return {
    url: `http://127.0.0.1:${server.addr.port}/`,
    close: () => (stopper.abort(), server.finished),
  };
}

function listen(
  options: Deno.ServeTcpOptions,
  answer: (request: Request) => Response,
): Deno.HttpServer<Deno.NetAddr> {
  try {
    return Deno.serve(options, answer);
  } catch (error) {
    const { AddrInUse, PermissionDenied } = Deno.errors;
    if (!(error instanceof AddrInUse || error instanceof PermissionDenied)) throw error;
    throw inputError(
      "port-taken",
      `Port ${options.port} is taken or reserved; give another, or 0, as `,
      option("port"),
      ".",
    );
  }
}
