import { lazy } from "../../../engine/collections.js";
import type { Span } from "../../../engine/tree/edits.js";
import type { Node } from "./node.js";
import { type Scan, Scanner, TOKEN } from "./scan.js";

export interface ParsedPython {
  readonly root: Node;
  readonly comments: readonly Span[];
}

export class ParseError extends Error {
  constructor(
    message: string,
    readonly line: number,
  ) {
    super(message);
  }
}

/** Shared by all nodes without children. */
const NONE: readonly Node[] = [];

let scanner: Scanner | undefined;

export const loadParser: () => Promise<void> = lazy(async () => {
  scanner = await Scanner.load();
});

/** `ready` is the text's scan, if another thread has made it. */
export function parse(text: string, ready?: Scan): ParsedPython {
  if (!scanner) throw new Error("The Python parser is not loaded.");
  const scan = ready ?? scanner.scan(text);
  if ("error" in scan) throw new ParseError(scan.error, scan.line);
  return { root: treeOf(scan.nodes, text, scanner), comments: scan.comments };
}

function treeOf(numbers: Int32Array, text: string, { types, fields }: Scanner): Node {
  let at = 0;
  const next = () => numbers[at++] ?? 0;

  function read(parent: Node | undefined): Node {
    const node = {
      type: types[next()] ?? "ERROR",
      field: fields[next()],
      parent,
      children: NONE,
      start: next(),
      end: next(),
      text: "",
      scope: undefined,
      binds: false,
    };
    const count = next();
    if (count === TOKEN) node.text = text.slice(node.start, node.end);
    else {
      const children = new Array<Node>(count);
      for (let index = 0; index < count; index++) children[index] = read(node);
      node.children = children;
    }
    return node;
  }

  return read(undefined);
}
