import { join } from "node:path";
import type { TestExecutor } from "../executor.js";
import { coverageFolder, nodeEnvironment, readJestReport, resultsFile } from "../node/execution.js";

export const executor: TestExecutor = {
  command: "jest",
  coverageTool: "jest",
  prepare: (context, profile) => ({
    args: [
      ...["--ci", "--json", `--outputFile=${resultsFile(context)}`, "--testLocationInResults", "--bail=0"],
      ...["--watchman=false", `--cacheDirectory=${join(context.scratch, "cache")}`],
      ...(profile
        ? ["--coverage=false"]
        : ["--coverage", "--coverageReporters=json", `--coverageDirectory=${coverageFolder(context)}`]),
      ...(profile?.files.length ? ["--runTestsByPath", ...profile.files] : []),
    ],
    env: nodeEnvironment(context, profile),
  }),
  read: readJestReport,
};
