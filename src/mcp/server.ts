import { McpServer } from "@modelcontextprotocol/server";
import { serveStdio } from "@modelcontextprotocol/server/stdio";
import { listed } from "../engine/words.js";
import { RUNNERS } from "../runners/all.js";
import { VERSION } from "../version.js";
import { oneAtATime } from "./call.js";
import { auditFix, auditFixInput, check, checkInput, explain, explainInput } from "./tools.js";

const RUNNER_TITLES = listed(
  RUNNERS.map(({ title }) => title),
  "or",
);
const READS_ONLY = { readOnlyHint: true, openWorldHint: false };

/** Serves one client, until it closes standard input. */
export function serve(): void {
  serveStdio(createServer);
}

function createServer(): McpServer {
  const server = new McpServer({ name: "fix-tests", version: VERSION });
  const handler = oneAtATime();
  server.registerTool(
    "audit_fix",
    {
      title: "Sort the tests",
      description:
        `Sorts ${RUNNER_TITLES} tests into unit, integration and e2e, names the files by subject, and proves ` +
        "that every test still means the same. It is a dry run unless `apply` is true. What cannot be proved is " +
        "listed in `heldBack`, with what to do about it. Paths in the result are relative to `root`.",
      inputSchema: auditFixInput,
      annotations: { idempotentHint: true, openWorldHint: false },
    },
    handler(auditFix),
  );
  server.registerTool(
    "check",
    {
      title: "Check the tests",
      description:
        "Reports tests that are in the wrong tier or file, and tests that are brittle or assert nothing. " +
        "It runs no code and writes nothing. Paths in the result are relative to `root`.",
      inputSchema: checkInput,
      annotations: READS_ONLY,
    },
    handler(check),
  );
  server.registerTool(
    "explain",
    {
      title: "Explain a test or a rule",
      description:
        "Explains a test's tier and file name, and where `audit_fix` would put it. " +
        "For a rule, explains what it checks and how to fix its findings.",
      inputSchema: explainInput,
      annotations: READS_ONLY,
    },
    handler(explain),
  );
  return server;
}
