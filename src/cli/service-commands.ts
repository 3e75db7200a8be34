import { type Command, Option } from "commander";
import { UserError } from "../engine/errors.js";

const roles = () => import("../bot/service/roles.js");
const failedJobs = () => import("../bot/service/failed-jobs.js");
const say = (line: string) => void process.stdout.write(`${line}\n`);

/** The GitHub App. Its settings are environment variables: see docs/deploy.md. */
export function addServiceCommands(program: Command): void {
  program
    .command("start")
    .description("run the GitHub App on one machine: webhook server, worker and queue")
    .action(async () => (await roles()).start());

  program
    .command("serve")
    .description("run the GitHub App's webhook server alone")
    .action(async () => (await roles()).serve());

  program
    .command("work")
    .description("run one of the GitHub App's workers alone")
    .addOption(new Option("--socket <path>").hideHelp())
    .action(async ({ socket }) => (await roles()).work(socket));

  program
    .command("register")
    .description("create the GitHub App, and write its credentials to .env")
    .requiredOption("--url <url>", "where GitHub reaches this installation")
    .option("--org <name>", "the organisation that owns the app (default: your own account)")
    .option("--name <name>", "the app's name")
    .option("--port <port>", "the local port of the page that guides you", "3001")
    .action(async (options) => (await import("../bot/service/register.js")).register(options, say));

  const jobs = program.command("jobs").description("list and retry the GitHub App's failed jobs");
  jobs
    .command("list")
    .description("list the jobs that have finally failed")
    .addOption(new Option("--format <format>").choices(["text", "json"]).default("text"))
    .action(async ({ format }) => say(await (await failedJobs()).listFailed(format)));
  jobs
    .command("retry [id...]")
    .description("queue failed jobs again")
    .option("--all", "every failed job")
    .action(async (ids: string[], { all }) => {
      if (!all && ids.length === 0) throw new UserError("Name the jobs to retry, or pass --all.");
      say(await (await failedJobs()).retryFailed(all ? "all" : ids));
    });
}
