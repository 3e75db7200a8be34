import type { CallToolResult, ServerContext } from "@modelcontextprotocol/server";
import { errorMessage } from "../workspace/error-message.js";

/** Passed to a tool for each call. */
export interface ToolCall {
  /** Adds a note to the result, for example that an interrupted apply was undone. */
  notify(note: string): void;
  progress(activity: string): void;
  /** Aborted when the client cancels the call or times out. */
  readonly signal: AbortSignal;
}

/** Wraps tools so that calls run one at a time. A call then never reads files that another is changing. */
export function oneAtATime() {
  let last: Promise<unknown> = Promise.resolve();
  return <Input>(tool: (input: Input, call: ToolCall) => Promise<object>) =>
    (input: Input, context: ServerContext): Promise<CallToolResult> => {
      const result = last.then(() => runTool((call) => tool(input, call), context));
      last = result;
      return result;
    };
}

async function runTool(work: (call: ToolCall) => Promise<object>, { mcpReq }: ServerContext): Promise<CallToolResult> {
  const notes: string[] = [];
  const progressToken = mcpReq._meta?.progressToken;
  let steps = 0;
  const progress = (message: string) => {
    if (progressToken === undefined) return;
    const params = { progressToken, progress: ++steps, message };
    // The client may have disconnected.
    mcpReq.notify({ method: "notifications/progress", params }).catch(() => {});
  };
  try {
    mcpReq.signal.throwIfAborted();
    const result = await work({ notify: (note) => notes.push(note), progress, signal: mcpReq.signal });
    const structuredContent = { ...result, ...(notes.length > 0 && { notes }) };
    return { content: [{ type: "text", text: JSON.stringify(structuredContent) }], structuredContent };
  } catch (error) {
    return { content: [{ type: "text", text: [...notes, errorMessage(error)].join("\n") }], isError: true };
  }
}
