import { once } from "node:events";
import { createServer, type RequestListener } from "node:http";
import type { AddressInfo } from "node:net";
import { text } from "node:stream/consumers";
import { expect, it, onTestFinished } from "vitest";
import { gitHttp } from "../../src/bot/github/git-http.js";

const REPO = { beforeRequest: async () => {}, token: async () => "token" };

/** Starts a server on loopback. Returns a function that fetches a path from it with git's transport. */
async function serve(listener: RequestListener, timeoutMs?: number) {
  const server = createServer(listener).listen(0, "127.0.0.1");
  onTestFinished(() => server.close().closeAllConnections());
  await once(server, "listening");
  return async (path: string) => {
    const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}${path}`;
    const { body } = await gitHttp(REPO, 1000, timeoutMs).request({ url });
    return body && text(body);
  };
}

it("waits through more than 5 s of silence, before and during a response", async () => {
  const get = await serve(({ url }, response) => {
    if (url === "/during") response.write("first ");
    setTimeout(() => response.end("last"), url === "/now" ? 0 : 5500);
  });
  // This leaves an idle connection, so one of the next requests reuses it and the others open new ones.
  await get("/now");
  expect(await Promise.all(["/before", "/before", "/during"].map(get))).toEqual(["last", "last", "first last"]);
});

it.each<[string, RequestListener]>([
  ["never answers", () => {}],
  ["stops in the middle of a response", (_, response) => response.write("first")],
  [
    "never stops sending",
    (_, response) => {
      const timer = setInterval(() => response.write("."), 50);
      response.on("close", () => clearInterval(timer));
    },
  ],
])("gives up on a server that %s", async (_, listener) => {
  const get = await serve(listener, 300);
  await expect(get("/")).rejects.toThrow(/aborted|timed out/);
});
