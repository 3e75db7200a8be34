import { existsSync, lstatSync, readlinkSync, statSync } from "node:fs";
import { dirname } from "node:path";
import { unique } from "../../engine/collections.js";

export interface Walls {
  /** Files and folders that can be read, besides the system's programs and libraries. */
  readonly readable: readonly string[];
  readonly network: boolean;
  readonly env: Readonly<Record<string, string>>;
  readonly diskBytes: number;
  readonly processes: number;
}

/** Not all of /usr: /usr/src and /usr/local/etc are common homes of an app and its secrets. */
const SYSTEM = [
  ...["bin", "sbin", "lib", "lib32", "lib64", "libexec", "include", "share"].flatMap((name) => [
    `/${name}`,
    `/usr/${name}`,
    `/usr/local/${name}`,
  ]),
  ...["/etc/alternatives", "/etc/ld.so.cache", "/etc/hosts", "/etc/ssl/certs", "/etc/ssl/openssl.cnf"],
];
const NETWORK = ["/etc/resolv.conf", "/etc/nsswitch.conf"];
const NOBODY = "65534";
const SHARED_MEMORY_BYTES = 64 * 2 ** 20;

export function visiblePaths({ readable, network }: Pick<Walls, "readable" | "network">): string[] {
  return unique([...SYSTEM, ...(network ? NETWORK : []), ...readable]).filter((path) => existsSync(path));
}

/** The command line that runs `command` within the walls. Nothing of the host can be written. */
export function confined(walls: Walls, command: readonly string[]): string[] {
  const paths = visiblePaths(walls);
  const sandbox = [
    ...["bwrap", "--unshare-all", "--unshare-user", "--disable-userns", "--cap-drop", "ALL"],
    ...["--die-with-parent", "--new-session", "--hostname", "localhost", ...(walls.network ? ["--share-net"] : [])],
    ...["--clearenv", ...Object.entries(walls.env).flatMap(([name, value]) => ["--setenv", name, value])],
    ...["--proc", "/proc", "--dev", "/dev", "--size", `${SHARED_MEMORY_BYTES}`, "--tmpfs", "/dev/shm"],
    ...["--size", `${walls.diskBytes}`, "--tmpfs", "/tmp", ...paths.flatMap(mount)],
    // These two are memory without a bound.
    ...["--remount-ro", "/dev", "--remount-ro", "/", "--chdir", "/tmp"],
    // Set inside the user namespace, the limit counts this sandbox's processes alone.
    ...["prlimit", `--nproc=${walls.processes}`, `--fsize=${walls.diskBytes}`, "--core=0", "--", ...command],
  ];
  return process.getuid?.() === 0 ? [...leavingRoot(paths), ...sandbox] : sandbox;
}

/** A sandbox that root starts owns root's files, so `nobody` starts it. */
function leavingRoot(paths: readonly string[]): string[] {
  const asNobody = ["setpriv", "--reuid", NOBODY, "--regid", NOBODY, "--clear-groups", "--"];
  if (paths.every(isReachableByAll)) return asNobody;
  // `nobody` cannot bind what lies in /root. An outer view holds the same paths, below folders that anyone may enter.
  const folders = unique(["/tmp", ...paths.flatMap(foldersAbove)]).flatMap((folder) => ["--dir", folder]);
  const view = ["--bind", "/proc", "/proc", "--dev", "/dev", ...folders, ...paths.flatMap(mount)];
  return ["bwrap", "--die-with-parent", ...view, ...asNobody];
}

function mount(path: string): string[] {
  const isSystemLink = SYSTEM.includes(path) && !path.startsWith("/etc/") && lstatSync(path).isSymbolicLink();
  return isSystemLink ? ["--symlink", readlinkSync(path), path] : ["--ro-bind", path, path];
}

function isReachableByAll(path: string): boolean {
  return foldersAbove(path).every((folder) => statSync(folder).mode & 0o001);
}

/** Outermost first. */
function foldersAbove(path: string): string[] {
  return dirname(path) === "/" ? [] : [...foldersAbove(dirname(path)), dirname(path)];
}
