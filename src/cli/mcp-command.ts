import type { Command } from "commander";

export function addMcpCommand(program: Command): void {
  program
    .command("mcp")
    .description("serve audit_fix, check and explain to an agent, over standard input and output")
    .action(async () => (await import("../mcp/server.js")).serve());
}
