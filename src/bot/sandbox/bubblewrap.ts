import { existsSync, lstatSync, readlinkSync, statSync } from "node:fs";
import { dirname } from "node:path";
import { unique } from "../../engine/collections.js";

export interface SandboxLimits {
  /** Readable files and folders, in addition to the system's programs and libraries. */
  readonly readable: readonly string[];
  readonly network: boolean;
  readonly env: Readonly<Record<string, string>>;
  readonly diskBytes: number;
  readonly processes: number;
}

/** Not all of /usr, because apps often keep their code and secrets in /usr/src and /usr/local/etc. */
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

export function visiblePaths({ readable, network }: Pick<SandboxLimits, "readable" | "network">): string[] {
  return unique([...SYSTEM, ...(network ? NETWORK : []), ...readable]).filter((path) => existsSync(path));
}

/** The command line that runs `command` in bubblewrap with these limits. No host file is writable. */
export function bubblewrapCommand(limits: SandboxLimits, command: readonly string[]): string[] {
  const paths = visiblePaths(limits);
  const sandbox = [
    ...["bwrap", "--unshare-all", "--unshare-user", "--disable-userns", "--cap-drop", "ALL"],
    ...["--die-with-parent", "--new-session", "--hostname", "localhost", ...(limits.network ? ["--share-net"] : [])],
    ...["--clearenv", ...Object.entries(limits.env).flatMap(([name, value]) => ["--setenv", name, value])],
    ...["--proc", "/proc", "--dev", "/dev", "--size", `${SHARED_MEMORY_BYTES}`, "--tmpfs", "/dev/shm"],
    ...["--size", `${limits.diskBytes}`, "--tmpfs", "/tmp", ...paths.flatMap(mount)],
    // These two are in-memory file systems with no size limit.
    ...["--remount-ro", "/dev", "--remount-ro", "/", "--chdir", "/tmp"],
    // Inside the user namespace, the process limit counts only this sandbox's processes.
    ...["prlimit", `--nproc=${limits.processes}`, `--fsize=${limits.diskBytes}`, "--core=0", "--", ...command],
  ];
  return process.getuid?.() === 0 ? [...dropRootCommand(paths), ...sandbox] : sandbox;
}

/** A sandbox started by root could read root's files, so start it as `nobody`. */
function dropRootCommand(paths: readonly string[]): string[] {
  const asNobody = ["setpriv", "--reuid", NOBODY, "--regid", NOBODY, "--clear-groups", "--"];
  if (paths.every(isReachableByAll)) return asNobody;
  // `nobody` cannot bind-mount paths under /root. So an outer sandbox mounts them under world-accessible folders.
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
