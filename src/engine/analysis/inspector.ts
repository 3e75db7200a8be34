import type { Inspector } from "../facts/quality.js";
import type { StoredFacts } from "../facts/stored-facts.js";

export async function inspectorOf(facts: StoredFacts): Promise<Inspector> {
  const { paths, sourcePaths, textOf, pytest, ...rest } = await facts.reader.quality();
  const { commentsIn, doublesIn, privateNamesIn, outlivedPatchesIn, fakesIn, ...ofTests } = rest;
  return {
    paths,
    sourcePaths,
    textOf,
    ...facts.perFile({ commentsIn, doublesIn, privateNamesIn, outlivedPatchesIn, fakesIn }),
    ...facts.perTest(ofTests as never),
    ...(pytest && { pytest }),
  } as unknown as Inspector;
}
