import { type Command, Option } from "commander";
import { UserError } from "../engine/errors.js";
import { textOrJsonOption } from "./options.js";

const roles = () => import("../bot/service/roles.js");
const failedJobs = () => import("../bot/service/failed-jobs.js");
const print = (line: string) => void process.stdout.write(`${line}\n`);

/** The GitHub App. Its settings are environment variables: see docs/deploy.md. */
export function addServiceCommands(program: Command): void {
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
    .action(async (options) => (await import("../bot/service/register.js")).register(options, print));

  const jobs = program.command("jobs").description("list and retry the GitHub App's failed jobs");
  jobs
    .command("list")
    .description("list the jobs that failed their last attempt")
    .addOption(textOrJsonOption())
    .action(async ({ format }) => print(await (await failedJobs()).listFailed(format)));
  jobs
    .command("retry [id...]")
    .description("queue failed jobs again")
    .option("--all", "every failed job")
    .action(async (ids: string[], { all }) => {
      if (!all && ids.length === 0) throw new UserError("Name the jobs to retry, or pass --all.");
      print(await (await failedJobs()).retryFailed(all ? "all" : ids));
    });
}
