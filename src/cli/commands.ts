import { Argument, type Command, Option } from "commander";
import { CONFIG_PATH } from "../config/defaults.js";
import { UserError } from "../engine/errors.js";
import { TIERS } from "../engine/model/tier.js";
import { FORMATS } from "../report/formats.js";
import { runCheck, runExplain, runFake, runFix, runInit, runMove, runProfile, runStats, TOP_FILES } from "./actions.js";
import { printLine } from "./output.js";

const paths = new Argument("[paths...]", "test files and folders (default: the current folder)");
const diff = new Option("--diff", "print a patch for `git apply`; the report then goes to standard error");
const format = (names = ["text", "json"]) =>
  new Option("--format <format>", "the output format").choices(names).default("text");
const mixed = new Option("--mixed <mode>", "what to do with a file that has tests of several tiers").choices([
  "keep",
  "split",
]);
const verify = new Option("--verify <level>", "`run` also runs the tests, before and after").choices(["static", "run"]);

export function addLocalCommands(program: Command): void {
  program
    .command("fix")
    .description("sort the tests by tier and subject, and prove the result")
    .addArgument(paths)
    .option("--apply", "write the changes, all or none (default: a dry run)")
    .option("-i, --interactive", "ask file by file, showing the diff, and write what you accept")
    .addOption(
      new Option(
        "--pre-commit",
        "run as a git hook: write only if it is safe, and fail until the changes are staged",
      ).conflicts("interactive"),
    )
    .addOption(diff)
    .option("--no-cache", "do not read or write the cache")
    .addOption(verify)
    .addOption(mixed)
    .addOption(format(Object.keys(FORMATS)))
    .action(runFix);

  program
    .command("check")
    .description("report misplaced and low-quality tests, and exit 1 if there are any")
    .addArgument(paths)
    .option("--since <ref>", "check only the files changed since the merge base with the ref")
    .option("--fix", "apply the safe fixes, all or none")
    .option("--unsafe-fixes", "also apply the other fixes, if the tests give the same results before and after")
    .addOption(
      new Option("--update-baseline", "add all current findings to the baseline, which hides them").conflicts([
        "since",
        "baseline",
      ]),
    )
    .option("--no-baseline", "also report the findings in the baseline")
    .option("--no-cache", "do not read or write the cache")
    .addOption(mixed)
    .addOption(format(Object.keys(FORMATS)))
    .action(runCheck);

  program
    .command("explain")
    .description("explain a test's tier and file name, or what a rule checks")
    .argument("<target>", "a test file, a folder, a test id (path::name), a test name, or a rule")
    .addOption(mixed)
    .addOption(format())
    .action(runExplain);

  const move = program
    .command("move")
    .description("move one file or test to a tier, with the same proof, and pin it there")
    .argument("<file-or-test>", "a test file, or FILE::NAME for a test, class or describe block")
    .addOption(new Option("--to <tier>", "the tier to move it to").choices(TIERS).makeOptionMandatory())
    .addOption(verify)
    .action(runMove);

  program
    .command("stats")
    .description("show the pyramid against its target, and the files that use the most mocks")
    .addArgument(paths)
    .option("--all", `list every file that has mocks, not only the top ${TOP_FILES}`)
    .addOption(format())
    .action(runStats);

  const profile = program
    .command("profile")
    .description("run the tests once, and report what is slow or does unexpected I/O")
    .addArgument(paths)
    .option(
      "--fix, --unsafe-fixes",
      "turn slow fixtures into session templates, if that is faster and gives the same results",
    )
    .action(runProfile);

  const fake = program
    .command("fake")
    .description("write a typed fake of a Protocol, ABC or interface, with a test that it stays complete")
    .argument("<symbol>", "Name, package.module.Name or path::Name")
    .option("--real <symbol>", "also write a contract test that runs against both the fake and this implementation")
    .option("--force", "overwrite an existing fake")
    .action(runFake);

  // These write by default. `--apply` is accepted too, because users know it from `fix`.
  for (const command of [move, profile, fake]) {
    command
      .option("--dry-run", "write nothing")
      .addOption(new Option("--apply").conflicts("dryRun").hideHelp())
      .addOption(diff)
      .addOption(format());
  }

  program
    .command("mcp")
    .description("serve audit_fix, check and explain to an agent, over standard input and output")
    .action(async () => (await import("../mcp/server.js")).serve());

  program
    .command("init")
    .description(`write a commented ${CONFIG_PATH} with settings detected from the project`)
    .argument("[path]", "a folder of the project", ".")
    .action(runInit);
}

/** The GitHub App. Its settings are environment variables: see docs/deploy.md. */
export function addServiceCommands(program: Command): void {
  const roles = () => import("../bot/service/roles.js");
  const failedJobs = () => import("../bot/service/failed-jobs.js");

  program
    .command("start")
    .description("run the GitHub App on one machine: webhook server, worker and queue")
    .action(async () => (await roles()).start());

  program
    .command("serve")
    .description("run only the GitHub App's webhook server")
    .action(async () => (await roles()).serve());

  program
    .command("work")
    .description("run only a worker of the GitHub App")
    .addOption(new Option("--socket <path>").hideHelp())
    .action(async ({ socket }) => (await roles()).work(socket));

  program
    .command("register")
    .description("create the GitHub App, and write its credentials to .env")
    .requiredOption("--url <url>", "the public URL of this installation")
    .option("--org <name>", "the organisation that owns the app (default: your own account)")
    .option("--name <name>", "the app's name")
    .option("--port <port>", "the local port for the registration page", "3001")
    .action(async (options) => (await import("../bot/service/register.js")).register(options, printLine));

  const jobs = program.command("jobs").description("list and retry the GitHub App's failed jobs");
  jobs
    .command("list")
    .description("list the jobs that failed their last attempt")
    .addOption(format())
    .action(async ({ format }) => printLine(await (await failedJobs()).listFailed(format)));
  jobs
    .command("retry [id...]")
    .description("queue failed jobs again")
    .option("--all", "every failed job")
    .action(async (ids: string[], { all }) => {
      if (!all && ids.length === 0) throw new UserError("Name the jobs to retry, or pass --all.");
      printLine(await (await failedJobs()).retryFailed(all ? "all" : ids));
    });
}
