import { afterAll, afterEach, beforeAll, expect } from "vitest";
import type { HostedRepo } from "./github/hosted-repo.js";
import type { Fault, StandIn } from "./github/stand-in.js";
import { Deployment } from "./service.js";

/** One single-machine install for the tests of a file. Each fails if the stand-in saw a violation. */
export function sharedBot(env: Record<string, string | undefined> = {}): () => Deployment {
  let bot: Deployment;
  beforeAll(async () => {
    bot = await Deployment.start(env);
  });
  afterEach(() => {
    bot.github.intercept = () => undefined;
    bot.github.webhooks.fate = () => [0];
    expect(bot.github.violations.splice(0)).toEqual([]);
  });
  afterAll(() => bot?.stop());
  return () => bot;
}

/** Acts when the app next calls this operation, before GitHub answers. The action may give a fault. */
export function onNext(github: StandIn, operation: string, act: () => unknown): Promise<void> {
  const others = github.intercept;
  let done = false;
  return new Promise((resolve) => {
    github.intercept = async (request) => {
      if (done || request.operation !== operation) return others(request);
      done = true;
      const result = await act();
      resolve();
      return result instanceof Object && "status" in result ? (result as Fault) : undefined;
    };
  });
}

/** Holds the app's next call of this operation, and gives the function that lets it go on. */
export function hold(github: StandIn, operation: string): Promise<() => void> {
  return new Promise(
    (reached) => void onNext(github, operation, () => new Promise<void>((release) => reached(release))),
  );
}

export function testsAt(repo: HostedRepo, revision: string): string[] {
  return repo.git.paths(revision).filter((path) => /test_[^/]*\.py$/.test(path));
}
