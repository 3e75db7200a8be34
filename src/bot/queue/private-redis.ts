import { connect } from "node:net";
import { join } from "node:path";
import { UserError } from "../../engine/errors.js";

/** The size of `sun_path`, without its terminating zero byte. */
const MAX_SOCKET_PATH = 107;

export function socketIn(folder: string, name: string): string {
  const path = join(folder, `${name}.sock`);
  if (Buffer.byteLength(path) <= MAX_SOCKET_PATH) return path;
  throw new UserError(`The path ${path} is too long for a socket. Set FIX_TESTS_DATA to a shorter one.`);
}

/** Runs Redis with no TCP port. It writes each job to disk before it acknowledges it. */
export function privateRedisCommand(folder: string): string[] {
  const settings = {
    port: "0",
    unixsocket: socketIn(folder, "redis"),
    unixsocketperm: "600",
    dir: folder,
    appendonly: "yes",
    appendfsync: "always",
    save: "",
    loglevel: "warning",
  };
  return ["redis-server", ...Object.entries(settings).flatMap(([name, value]) => [`--${name}`, value])];
}

export function isListening(path: string): Promise<boolean> {
  return new Promise((resolve) => {
    const socket = connect(path, () => {
      socket.destroy();
      resolve(true);
    });
    socket.on("error", () => resolve(false));
  });
}
