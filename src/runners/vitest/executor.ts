import type { TestExecutor } from "../executor.js";
import { coverageFolder, majorVersion, nodeEnvironment, readJestReport, resultsFile } from "../node/execution.js";

export const executor: TestExecutor = {
  command: "vitest run",
  coverageTool: "@vitest/coverage-v8",
  prepare(context, profile) {
    const provider = ["v8", "istanbul"].find((name) => majorVersion(`@vitest/coverage-${name}`, context) !== undefined);
    const output = ["reportOnFailure", "reporter=json", `reportsDirectory=${coverageFolder(context)}`];
    const coverage = provider && !profile ? ["enabled", `provider=${provider}`, ...output] : ["enabled=false"];
    return {
      args: [
        ...["--reporter=json", `--outputFile=${resultsFile(context)}`, "--watch=false", "--bail=0", "--allowOnly"],
        ...((majorVersion("vitest", context) ?? 0) >= 3 ? ["--includeTaskLocation"] : []),
        ...coverage.map((option) => `--coverage.${option}`),
        ...(profile?.files ?? []),
      ],
      env: { ...nodeEnvironment(context, profile), UPDATE_SNAPSHOT: undefined },
    };
  },
  read: readJestReport,
};
