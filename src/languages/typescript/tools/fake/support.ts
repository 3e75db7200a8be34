export const SUPPORT = String.raw`// Shared by the fakes in this folder: records calls and gives answers.

export interface Call {
  readonly method: string;
  readonly args: readonly unknown[];
}

/** A fake got a call for which the test gave it no answer. */
export class UnansweredCallError extends Error {}

type Method = (...args: never[]) => unknown;
type Result<M> = M extends (...args: never[]) => infer R ? R : never;

/** What one method of a fake does, and how it was called. */
export interface Answers<M extends Method> {
  readonly calls: Parameters<M>[];
  /** Returns the results in order, then repeats the last one. */
  returns(first: Result<M>, ...later: Result<M>[]): void;
  throws(error: unknown): void;
  resolves(value: Awaited<Result<M>>): void;
  rejects(error: unknown): void;
  does(behaviour: (...args: Parameters<M>) => Result<M>): void;
}

export function unanswered(member: string): () => never {
  return () => {
    throw new UnansweredCallError(member.concat(" has no answer"));
  };
}

export function stub<M extends Method>(method: string, log: Call[]) {
  let answer: (...args: Parameters<M>) => unknown = unanswered(method);
  const answerWith = (behaviour: typeof answer) => {
    answer = behaviour;
  };
  const answers: Answers<M> = {
    calls: [],
    returns(...results) {
      answerWith(() => (results.length > 1 ? results.shift() : results[0]));
    },
    throws(error) {
      answerWith(() => {
        throw error;
      });
    },
    resolves: (value) => answerWith(() => Promise.resolve(value)),
    rejects: (error) => answerWith(() => Promise.reject(error)),
    does: answerWith,
  };
  const call = (...args: Parameters<M>) => {
    log.push({ method, args });
    answers.calls.push(args);
    return answer(...args);
  };
  return Object.assign(call, answers) as unknown as M & Answers<M>;
}

const NO_CODE = /\/\*[^]*?\*\/|\/\/.*|(["'])(\\.|.)*?\1|\x60[^\x60]*\x60|=>/g;
const MEMBER =
  /(?:^|[;,\n}])\s*(?:(?:public|protected|abstract|override|readonly|async|[gs]et) +)*([\w$]+)\??\s*[(<:=]/g;

/** The members that a declaration lists. Types are gone when tests run, so it reads the source. */
export function membersIn(source: string, name: string): string[] {
  const head = ["^[a-z ]*(interface|type|class) +", name, "\\b"].join("");
  const start = source.search(new RegExp(head, "m"));
  if (start < 0) throw new Error(name.concat(" is no longer declared there"));
  const open: string[] = [];
  let body = "";
  for (const mark of source.slice(start).replace(NO_CODE, " ")) {
    const isInBody = open.join("") === "{";
    if (isInBody && mark === "}") break;
    const isInType = isInBody || open.every((outer) => outer === "<");
    const closesType = mark === ">" && open[open.length - 1] === "<";
    if ("{([".includes(mark) || (mark === "<" && isInType)) open.push(mark);
    if ("})]".includes(mark) || closesType) open.pop();
    if (isInBody || (mark === "}" && open.join("") === "{")) body += mark;
  }
  const names: string[] = [];
  // A type can continue on the next line, where it would look like a member.
  const joined = body.replace(/[:|&?=]\s*\n/g, ": ");
  joined.replace(MEMBER, (_, member) => String(names.push(member)));
  return names.filter((member) => member !== "constructor");
}
`;
