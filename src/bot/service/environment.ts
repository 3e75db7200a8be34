import { createPrivateKey } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import { homedir } from "node:os";
import { join, resolve } from "node:path";
import { parseEnv } from "node:util";
import * as z from "zod";
import { UserError } from "../../engine/errors.js";
import { readText } from "../../engine/tree/text.js";
import { blobOf } from "../../engine/tree/tree.js";
import type { AppCredentials } from "../github/client.js";
import type { Policy } from "../worker/context.js";

const whole = (least: number, fallback: number) =>
  z.coerce.number(`must be a whole number of at least ${least}`).int().min(least).default(fallback);
const choice = <const Words extends readonly [string, ...string[]]>(...words: Words) =>
  z.enum(words, `must be one of ${words.join(", ")}`).prefault(words[0]);
const list = (separator: RegExp) =>
  z
    .string()
    .default("")
    .transform((text) => text.split(separator).filter(Boolean));

/** Every variable that the service reads. */
export const VARIABLES = z.object({
  APP_ID: z.coerce.number("must be the app's number").int().min(1).optional(),
  PRIVATE_KEY: z.string().optional(),
  PRIVATE_KEY_PATH: z.string().optional(),
  WEBHOOK_SECRET: z.string().optional(),
  GHE_HOST: z
    .string()
    .regex(/^[^/\s]+$/, "must be a host name, with no protocol or path")
    .optional(),
  GHE_PROTOCOL: choice("https", "http"),
  HOST: z.string().default("0.0.0.0"),
  PORT: whole(0, 3000).refine((port) => port < 65_536, "must be below 65536"),
  LOG_LEVEL: choice("info", "debug", "warn", "error", "silent"),
  FIX_TESTS_DATA: z
    .string()
    // A container's user may have no home, and asking for it then throws.
    .default(() => join(homedir(), ".local/share/fix-tests"))
    .transform((path) => resolve(path)),
  FIX_TESTS_REDIS_URL: z
    .string()
    .regex(/^(rediss?:\/\/|\/)/, "must be a redis:// or rediss:// URL")
    .optional(),
  FIX_TESTS_CONCURRENCY: whole(1, 2),
  FIX_TESTS_SIGN_COMMITS: choice("false", "true"),
  FIX_TESTS_ALLOW_RUN: list(/[\s,]+/),
  FIX_TESTS_SANDBOX: choice("on", "off"),
  FIX_TESTS_SANDBOX_PATHS: list(/:/),
  FIX_TESTS_TIME_LIMIT_S: whole(1, 900),
  FIX_TESTS_MEMORY_MB: whole(64, 2048),
  FIX_TESTS_DISK_MB: whole(1, 2048),
  FIX_TESTS_OUTPUT_MB: whole(1, 64),
  FIX_TESTS_PROCESSES: whole(32, 512),
  FIX_TESTS_CLONE_MB: whole(1, 500),
  FIX_TESTS_ATTEMPTS: whole(1, 8),
  FIX_TESTS_RETRY_MS: whole(1, 5000),
  FIX_TESTS_DEBOUNCE_MS: whole(1, 3000),
  FIX_TESTS_LEASE_MS: whole(1000, 60_000),
  FIX_TESTS_REDELIVER_MS: whole(100, 300_000),
});

export type Environment = Readonly<z.output<typeof VARIABLES>>;

const INSTALL_PREFIX = "FIX_TESTS_INSTALL_";
export const ENV_FILE = ".env";

/** Reads the variables, also from a `.env` file in the current folder. An empty one counts as unset. */
export function readEnvironment(): Environment {
  for (const [name, value] of Object.entries(readEnvFile())) process.env[name] ??= value;
  const result = VARIABLES.safeParse(
    Object.fromEntries(Object.entries(process.env).filter(([, value]) => value?.trim())),
  );
  if (result.success) return result.data;
  throw new UserError(result.error.issues.map(({ path, message }) => `${path.join()} ${message}.`).join("\n"));
}

export function readEnvFile(): NodeJS.Dict<string> {
  return existsSync(ENV_FILE) ? parseEnv(textOf(ENV_FILE)) : {};
}

/** An editor on Windows may have given it a byte-order mark, or saved it as UTF-16. */
function textOf(path: string): string {
  return readText(blobOf(readFileSync(path))).text;
}

export function required<Value>(name: string, value: Value | undefined, advice = REGISTER): Value {
  if (value !== undefined) return value;
  throw new UserError(`${name} is not set. ${advice}`);
}

const REGISTER = "`fix-tests register` creates the app, and writes APP_ID, PRIVATE_KEY and WEBHOOK_SECRET to .env.";

export function githubUrls({ GHE_HOST, GHE_PROTOCOL }: Environment): { webUrl: string; apiUrl: string } {
  if (!GHE_HOST) return { webUrl: "https://github.com", apiUrl: "https://api.github.com" };
  return { webUrl: `${GHE_PROTOCOL}://${GHE_HOST}`, apiUrl: `${GHE_PROTOCOL}://${GHE_HOST}/api/v3` };
}

export function credentialsOf(env: Environment): AppCredentials {
  return { appId: required("APP_ID", env.APP_ID), privateKey: privateKeyOf(env), apiUrl: githubUrls(env).apiUrl };
}

/** Takes the key as it is, with `\n` for its line ends, or in base64: hosts differ in what a variable can hold. */
function privateKeyOf({ PRIVATE_KEY, PRIVATE_KEY_PATH: path }: Environment): string {
  if (path && !PRIVATE_KEY && !existsSync(path)) throw new UserError(`PRIVATE_KEY_PATH names no file: ${path}`);
  const given = required("PRIVATE_KEY", PRIVATE_KEY ?? (path && textOf(path)));
  const text = given.includes("-----BEGIN") ? given : Buffer.from(given, "base64").toString();
  const [, begin, body = "", end] = /(-----BEGIN [A-Z ]+-----)(.*?)(-----END [A-Z ]+-----)/s.exec(text) ?? [];
  try {
    const pem = [begin, ...body.split(/(?:\\[rn]|\s)+/).filter(Boolean), end].join("\n");
    return createPrivateKey(pem).export({ type: "pkcs8", format: "pem" }).toString();
  } catch {
    throw new UserError("PRIVATE_KEY is not a private key. It must hold the whole .pem file that GitHub gave you.");
  }
}

export function policyOf(env: Environment): Policy {
  const enabled = env.FIX_TESTS_SANDBOX === "on";
  if (!enabled && env.FIX_TESTS_ALLOW_RUN.length > 0) {
    throw new UserError(
      "FIX_TESTS_ALLOW_RUN needs the sandbox: without it, a project's code could read the app's key.",
    );
  }
  const installEnv = Object.entries(process.env)
    .filter(([name]) => name.startsWith(INSTALL_PREFIX))
    .map(([name, value = ""]) => [name.slice(INSTALL_PREFIX.length), value]);
  return {
    sandbox: {
      enabled,
      seconds: env.FIX_TESTS_TIME_LIMIT_S,
      memoryMb: env.FIX_TESTS_MEMORY_MB,
      diskMb: env.FIX_TESTS_DISK_MB,
      outputMb: env.FIX_TESTS_OUTPUT_MB,
      processes: env.FIX_TESTS_PROCESSES,
      paths: env.FIX_TESTS_SANDBOX_PATHS.map((path) => resolve(path)),
      installEnv: Object.fromEntries(installEnv),
    },
    cloneMb: env.FIX_TESTS_CLONE_MB,
    allowRun: env.FIX_TESTS_ALLOW_RUN,
    signCommits: env.FIX_TESTS_SIGN_COMMITS === "true",
  };
}
