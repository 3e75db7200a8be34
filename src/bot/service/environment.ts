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
import type { OperatorPolicy } from "../worker/context.js";

const integer = (least: number, fallback: number) =>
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
  APP_ID: z.coerce.number("must be the app's numeric id").int().min(1).optional(),
  PRIVATE_KEY: z.string().optional(),
  PRIVATE_KEY_PATH: z.string().optional(),
  WEBHOOK_SECRET: z.string().optional(),
  GHE_HOST: z
    .string()
    .regex(/^[^/\s]+$/, "must be a host name, with no protocol or path")
    .optional(),
  GHE_PROTOCOL: choice("https", "http"),
  HOST: z.string().default("0.0.0.0"),
  PORT: integer(0, 3000).refine((port) => port < 65_536, "must be below 65536"),
  LOG_LEVEL: choice("info", "debug", "warn", "error", "silent"),
  FIX_TESTS_DATA: z
    .string()
    // Computed lazily, because `homedir` throws if a container's user has no home.
    .default(() => join(homedir(), ".local/share/fix-tests"))
    .transform((path) => resolve(path)),
  FIX_TESTS_REDIS_URL: z
    .string()
    .regex(/^(rediss?:\/\/|\/)/, "must be a redis:// or rediss:// URL")
    .optional(),
  FIX_TESTS_CONCURRENCY: integer(1, 2),
  FIX_TESTS_SIGN_COMMITS: choice("false", "true"),
  FIX_TESTS_ALLOW_RUN: list(/[\s,]+/),
  FIX_TESTS_SANDBOX: choice("on", "off"),
  FIX_TESTS_SANDBOX_PATHS: list(/:/),
  FIX_TESTS_TIME_LIMIT_S: integer(1, 900),
  FIX_TESTS_MEMORY_MB: integer(64, 2048),
  FIX_TESTS_DISK_MB: integer(1, 2048),
  FIX_TESTS_OUTPUT_MB: integer(1, 64),
  FIX_TESTS_PROCESSES: integer(32, 512),
  FIX_TESTS_CLONE_MB: integer(1, 500),
  FIX_TESTS_ATTEMPTS: integer(1, 8),
  FIX_TESTS_RETRY_MS: integer(1, 5000),
  FIX_TESTS_DEBOUNCE_MS: integer(1, 3000),
  FIX_TESTS_LEASE_MS: integer(1000, 60_000),
  FIX_TESTS_REDELIVER_MS: integer(100, 300_000),
});

export type ServiceEnvironment = Readonly<z.output<typeof VARIABLES>>;

const INSTALL_PREFIX = "FIX_TESTS_INSTALL_";
export const ENV_FILE = ".env";

/** Reads the variables, also from a `.env` file in the current folder. An empty one counts as unset. */
export function readEnvironment(): ServiceEnvironment {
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

/** Handles a byte-order mark and UTF-16, which Windows editors may write. */
function textOf(path: string): string {
  return readText(blobOf(readFileSync(path))).text;
}

export function required<Value>(name: string, value: Value | undefined, advice = REGISTER): Value {
  if (value !== undefined) return value;
  throw new UserError(`${name} is not set. ${advice}`);
}

const REGISTER = "`fix-tests register` creates the app, and writes APP_ID, PRIVATE_KEY and WEBHOOK_SECRET to .env.";

export function githubUrls({ GHE_HOST, GHE_PROTOCOL }: ServiceEnvironment): { webUrl: string; apiUrl: string } {
  if (!GHE_HOST) return { webUrl: "https://github.com", apiUrl: "https://api.github.com" };
  return { webUrl: `${GHE_PROTOCOL}://${GHE_HOST}`, apiUrl: `${GHE_PROTOCOL}://${GHE_HOST}/api/v3` };
}

export function credentialsOf(env: ServiceEnvironment): AppCredentials {
  return { appId: required("APP_ID", env.APP_ID), privateKey: privateKeyOf(env), apiUrl: githubUrls(env).apiUrl };
}

/** Accepts plain PEM, PEM with `\n` for line breaks, or base64. Not every host allows line breaks in a variable. */
function privateKeyOf({ PRIVATE_KEY, PRIVATE_KEY_PATH: path }: ServiceEnvironment): string {
  if (path && !PRIVATE_KEY && !existsSync(path))
    throw new UserError(`PRIVATE_KEY_PATH is not an existing file: ${path}`);
  const given = required("PRIVATE_KEY", PRIVATE_KEY ?? (path && textOf(path)));
  const text = given.includes("-----BEGIN") ? given : Buffer.from(given, "base64").toString();
  const [, begin, body = "", end] = /(-----BEGIN [A-Z ]+-----)(.*?)(-----END [A-Z ]+-----)/s.exec(text) ?? [];
  try {
    const pem = [begin, ...body.split(/(?:\\[rn]|\s)+/).filter(Boolean), end].join("\n");
    return createPrivateKey(pem).export({ type: "pkcs8", format: "pem" }).toString();
  } catch {
    throw new UserError("PRIVATE_KEY is not a private key. It must contain the whole .pem file that GitHub gave you.");
  }
}

export function policyOf(env: ServiceEnvironment): OperatorPolicy {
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
