import type { Config } from "../config/schema.js";
import type { FixOptions } from "../engine/model/options.js";
import type { RunEnvironment } from "./run-tests.js";

/** The engine's options for whatever the config asks to have run. Nothing is loaded for a config that asks for none. */
export async function runOptions(
  setting: RunEnvironment & { readonly config: Config },
): Promise<Pick<FixOptions, "trial" | "format">> {
  const { verify, formatCommand } = setting.config;
  return {
    trial: verify === "run" ? (await import("./run-verifier.js")).createRunVerifier(setting) : undefined,
    format: formatCommand ? (await import("./formatter.js")).createFormatter(setting) : undefined,
  };
}
