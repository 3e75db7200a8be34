import { hash } from "node:crypto";
import { memoize } from "../../../engine/collections.js";
import { digestOf, type Trait } from "../../../engine/facts/fingerprint.js";
import { join } from "../../../engine/tree/paths.js";
import type { Blob, Tree } from "../../../engine/tree/tree.js";
import { code } from "../../../engine/words.js";
import type { PythonTest } from "../discovery/cases.js";
import type { Setup } from "../discovery/setup.js";
import { amberPath, filesBelow, readAmber, STORES, suffixAfter } from "./recordings.js";

const contentOf = memoize((blob: Blob) => hash("sha1", blob.bytes(), "base64"), new WeakMap());

/** The snapshots, cassettes and data files that plugins would find for the test. */
export function recordedTraits(tree: Tree, { module: { path }, names }: PythonTest, setup: Setup): Trait[] {
  const amber = tree.get(amberPath(path));
  const entries = (amber ? readAmber(amber).entries : []).flatMap(({ name, body }) => {
    const suffix = suffixAfter(names, name);
    return suffix === undefined ? [] : { label: `the snapshot ${code(name)}`, digest: digestOf(suffix, body) };
  });
  const files = STORES.filter((store) => store.isUsedBy(setup)).flatMap((store) => {
    const folder = store.folder(path);
    return filesBelow(tree)(folder).flatMap((name) => {
      const key = store.perTest ? suffixAfter(names, name) : name;
      const blob = tree.get(join(folder, name));
      if (key === undefined || !blob) return [];
      return {
        label: `the ${store.label} ${code(join(folder, name))}`,
        digest: digestOf(store.label, key, contentOf(blob)),
      };
    });
  });
  return [...entries, ...files];
}
