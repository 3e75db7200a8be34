import * as z from "zod";
import { OP_KINDS } from "../engine/model/op.js";
import { LEVELS } from "../engine/model/settings.js";
import { RULES } from "../engine/rules/all.js";
import { RUNNERS } from "../runners/all.js";
import { DEFAULT_CONFIG } from "./defaults.js";

/** An object that has any of these keys and no other. */
function someOf<Key extends string, Value extends z.ZodType>(keys: readonly Key[], value: Value) {
  return z.strictObject(Object.fromEntries(keys.map((key) => [key, value])) as Record<Key, Value>).partial();
}

const runnerNames = RUNNERS.map(({ name }) => name);
const ruleNames = RULES.map(({ name }) => name);
const text = z.string().trim().min(1);
const command = z.union([text, someOf(runnerNames, text)]);
const count = z.int().min(1);
const percentage = z.number().min(0).max(100);
const levels = someOf(ruleNames, z.enum(LEVELS));

export const configSchema = z.strictObject({
  $schema: z.string().optional().describe("Where an editor finds this schema."),
  version: z.literal(1).default(1).describe("The version of this format."),
  minSplit: count.default(DEFAULT_CONFIG.minSplit).describe("How many tests a subject needs to get its own file."),
  maxLines: count.default(DEFAULT_CONFIG.maxLines).describe("The maximum number of lines in a merged file."),
  mixed: z
    .enum(["keep", "split"])
    .default(DEFAULT_CONFIG.mixed)
    .describe("Whether a file whose tests belong to several tiers is kept whole or split."),
  stages: someOf(OP_KINDS, z.boolean()).default({}).describe("Set a stage to false to turn it off."),
  keep: z.array(text).readonly().default([]).describe("Folder names, paths or globs whose tests stay as they are."),
  rules: levels.default({}).describe("Set a rule to off, warning or error."),
  overrides: z
    .array(z.strictObject({ paths: z.array(text).min(1).readonly(), rules: levels }))
    .readonly()
    .default([])
    .describe("Rule levels for some paths or globs. A later entry overrides an earlier one."),
  verify: z
    .enum(["static", "run"])
    .default(DEFAULT_CONFIG.verify)
    .describe("The level of proof. `run` also runs the tests, on copies, before and after."),
  testCommand: command.optional().describe("The command that starts the test runner, or one for each runner."),
  formatCommand: command
    .optional()
    .describe("The command that formats the files appended to it, or one for each runner."),
  minCoverage: percentage
    .optional()
    .describe("Under `verify: run`, the minimum percentage of source lines that the tests must cover."),
  timeLimit: z
    .number()
    .positive()
    .max(86_400)
    .default(DEFAULT_CONFIG.timeLimit)
    .describe("Seconds that one run of the tests or of the formatter may take."),
  budgets: z
    .strictObject({
      unit: z.number().positive().default(DEFAULT_CONFIG.budgets.unit),
      integration: z.number().positive().default(DEFAULT_CONFIG.budgets.integration),
      e2e: z.number().positive().default(DEFAULT_CONFIG.budgets.e2e),
    })
    .default(DEFAULT_CONFIG.budgets)
    .describe("Milliseconds that a test of each tier may take before `profile` reports it."),
  target: z
    .strictObject({ unit: percentage, integration: percentage, e2e: percentage })
    .refine(({ unit, integration, e2e }) => Math.round(unit + integration + e2e) === 100, "must add up to 100")
    .default(DEFAULT_CONFIG.target)
    .describe("The percentage of tests that each tier should have. `stats` compares the suite with it."),
  maxFiles: count
    .default(DEFAULT_CONFIG.maxFiles)
    .describe("The maximum number of files that the bot's standing pull request moves."),
  pullRequests: z
    .enum(["follow-up", "report"])
    .default(DEFAULT_CONFIG.pullRequests)
    .describe("Whether the bot answers a pull request with a follow-up pull request, or only with a check run."),
  enforce: z.boolean().default(DEFAULT_CONFIG.enforce).describe("Whether findings fail the bot's check run."),
});

export type Config = Readonly<z.output<typeof configSchema>>;

/** What editors use to complete and check the config. */
export function jsonSchema(): object {
  return { title: "fix-tests", ...z.toJSONSchema(configSchema, { io: "input", target: "draft-7" }) };
}
