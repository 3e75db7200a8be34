import { lazy } from "../../../engine/collections.js";
import type { Assessment } from "../../../engine/model/suite.js";
import { higherTier, type Tier } from "../../../engine/model/tier.js";
import { code } from "../../../engine/words.js";
import type { PythonTest } from "../discovery/cases.js";
import type { Session } from "../discovery/session.js";
import { declaredTier } from "./declared.js";
import { EntryPoints } from "./entry-points.js";
import type { Effect } from "./interpreter/frame.js";
import { Interpreter } from "./interpreter/machine.js";
import { ACTIVITIES, meaningOf } from "./library/activities.js";
import { Routes } from "./routes.js";
import { sharedMemory } from "./shared-memory.js";
import { rehearse } from "./simulate-test.js";
import { symbolsOf } from "./symbols.js";

const RANKING = Object.keys(ACTIVITIES);

/** A function that assesses the tests of one session. */
export function assessor(session: Session): (test: PythonTest) => Assessment {
  const { program } = session;
  const entryPoints = new EntryPoints(program);
  const routes = new Routes(program);
  const memory = lazy(() => sharedMemory(program.files));
  const likely = lazy(() => new Interpreter(program, entryPoints, routes, "likely", memory()));
  const possible = lazy(() => new Interpreter(program, entryPoints, routes, "possible", memory()));

  return assess;

  function assess(test: PythonTest): Assessment {
    const { effects, uses } = rehearse(session, likely(), test);
    const shown = ranked(effects.filter(isEvidence));
    const floor = floorOf(shown);
    // Only a test that lies above its floor is asked for its ceiling, so most never pay for the second pass.
    const open = lazy(() => {
      const found = floor === "e2e" ? [] : ranked(rehearse(session, possible(), test).effects);
      const ceiling = [...shown, ...found].map(({ activity }) => meaningOf(activity).ceiling).reduce(higherTier, floor);
      return { ceiling, cause: [...found, ...shown].find(({ activity }) => meaningOf(activity).ceiling === ceiling) };
    });
    return {
      floor,
      evidence: shown.filter((effect) => !isImplied(effect, shown)).map(describe),
      declared: declaredTier(program, test),
      symbols: symbolsOf(test, [...uses]),
      command: shown.find(({ command }) => command)?.command,
      get ceiling() {
        return open().ceiling;
      },
      get doubt() {
        const { ceiling, cause } = open();
        return ceiling === floor || !cause ? undefined : describeDoubt(cause);
      },
    };
  }
}

/** Deep in a package, a look at the disk is mostly a search for settings, of which the test knows nothing. */
function isEvidence({ activity, depth }: Effect): boolean {
  return meaningOf(activity).floor !== "unit" && (activity !== "stat" || depth <= 1);
}

function ranked(effects: readonly Effect[]): Effect[] {
  return effects.toSorted((a, b) => RANKING.indexOf(a.activity) - RANKING.indexOf(b.activity));
}

function floorOf(effects: readonly Effect[]): Tier {
  const activities = effects.map(({ activity }) => activity);
  if (activities.includes("serve") && activities.includes("request")) return "e2e";
  return activities.map((activity) => meaningOf(activity).floor).reduce(higherTier, "unit");
}

/** That `tmp_path` is a folder goes without saying once a file in it is used. */
function isImplied({ activity, chain }: Effect, all: readonly Effect[]): boolean {
  return activity === "temporary" && all.some(({ origin }) => origin === chain[0]);
}

function describe({ activity, origin, chain }: Effect): string {
  return `${meaningOf(activity).phrase}: ${[...(origin ? [origin] : []), ...chain].join(" → ")}`;
}

function describeDoubt(effect: Effect): string {
  if (effect.activity !== "unresolved") return `${effect.activity === "main" ? "" : "possibly "}${describe(effect)}`;
  const way = effect.chain.slice(0, -1).join(" → ");
  return `uses ${code(effect.chain.at(-1) ?? "")}${way && ` (in ${way})`}, which could not be resolved`;
}
