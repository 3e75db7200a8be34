import type { CallToolResult, ServerContext } from "@modelcontextprotocol/server";
import { UserError } from "../engine/errors.js";
import { systemReason } from "../workspace/disk.js";

/** What a tool has while it works. */
export interface Call {
  /** Adds a remark to the result, such as that an interrupted apply was undone. */
  notify(note: string): void;
  progress(activity: string): void;
  /** Aborted once the client has cancelled the call or given up on it. */
  readonly signal: AbortSignal;
}

/** Turns tools into handlers that take turns, so that a call never reads files that another is about to change. */
export function takingTurns() {
  let last: Promise<unknown> = Promise.resolve();
  return <Input>(tool: (input: Input, call: Call) => Promise<object>) =>
    (input: Input, context: ServerContext): Promise<CallToolResult> => {
      const result = last.then(() => answer((call) => tool(input, call), context));
      last = result;
      return result;
    };
}

async function answer(work: (call: Call) => Promise<object>, { mcpReq }: ServerContext): Promise<CallToolResult> {
  const notes: string[] = [];
  const progressToken = mcpReq._meta?.progressToken;
  let steps = 0;
  const progress = (message: string) => {
    if (progressToken === undefined) return;
    const params = { progressToken, progress: ++steps, message };
    // A client that has left cannot be told anything.
    mcpReq.notify({ method: "notifications/progress", params }).catch(() => {});
  };
  try {
    mcpReq.signal.throwIfAborted();
    const result = await work({ notify: (note) => notes.push(note), progress, signal: mcpReq.signal });
    const structuredContent = { ...result, ...(notes.length > 0 && { notes }) };
    return { content: [{ type: "text", text: JSON.stringify(structuredContent) }], structuredContent };
  } catch (error) {
    return { content: [{ type: "text", text: [...notes, explanationOf(error)].join("\n") }], isError: true };
  }
}

function explanationOf(error: unknown): string {
  if (error instanceof UserError || systemReason(error)) return (error as Error).message;
  return `This is a bug in fix-tests. Please report it with the following.\n${(error as Error).stack ?? error}`;
}
