import type { Cache } from "../model/cache.js";
import type { Language, Suite } from "../model/language.js";
import { projectsOf } from "../projects.js";
import { type Blob, blobOf, type Tree, withChanges } from "../tree/tree.js";
import { Facts, Unknown } from "./facts.js";
import { type Memory, memoryOf, recall } from "./memory.js";
import { replayed } from "./replay.js";

const BLANK = blobOf("");
/** Up to this share of the files, it is quicker to work them out again in the next run than to write all out. */
const WORTH_WRITING = 0.01;

/**
 * Runs `work` on suites that answer from the cache where it still holds. What is cached is the languages' answers and
 * never a finding, so all reasoning across files is done afresh. The languages see each test file that they are not
 * asked about as blank, which spares them its parsing. If an answer about one is missing after all, `work` starts again.
 */
export async function withRememberedSuites<Result>(
  tree: Tree,
  languages: readonly Language[],
  cache: Cache,
  work: (suites: readonly Suite[]) => Promise<Result>,
): Promise<Result> {
  const read = new Set<string>();
  const watched: Tree = new Map([...tree].map(([path, blob]) => [path, watch(blob, () => read.add(path))]));
  const projects = await projectsOf(watched, languages);
  const past = recall(cache.read() as Memory | undefined, tree, projects);
  for (const path of past.read) read.add(path);

  for (let wanted = past.stale, misses = 0; ; misses++) {
    const blank = past.dispensable(wanted);
    const visible = withChanges(watched, new Map([...blank].map((path) => [path, BLANK])));
    const facts = past.answers.map((answers) => new Facts(answers, blank));
    try {
      const suites = projects.map((project, index) => replayed(project.read(visible), tree, facts[index] as Facts));
      const result = await work(suites);
      const isWorthWriting = facts.some(({ learnt }) => learnt.size > past.testFiles.length * WORTH_WRITING);
      if (!isWorthWriting && misses === 0 && [...read].every(past.knows)) return result;

      const found = suites.flatMap(({ files, unreadable }) => [...files, ...unreadable].map(({ path }) => path));
      const { memory, shared } = memoryOf(tree, projects, [...past.testFiles, ...found], read, past.answers);
      // A helper that is read for the first time can turn out to import a test file that was blank.
      if ([...shared].some((path) => blank.has(path))) {
        return await withRememberedSuites(tree, languages, { ...cache, read: () => undefined }, work);
      }
      cache.write(memory);
      return result;
    } catch (error) {
      if (!(error instanceof Unknown)) throw error;
      // One miss is common: a changed test has got a twin. A second shows that the last run asked other questions.
      wanted = misses === 0 ? [...wanted, error.path] : past.testFiles;
    }
  }
}

function watch(blob: Blob, onRead: () => void): Blob {
  return {
    mode: blob.mode,
    get size() {
      onRead();
      return blob.size;
    },
    bytes() {
      onRead();
      return blob.bytes();
    },
  };
}
