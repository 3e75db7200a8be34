import { readFileSync } from "node:fs";
import { join } from "node:path";
import ignore from "ignore";
import { memoize } from "../engine/collections.js";
import { ancestors, relative } from "../engine/tree/paths.js";
import { decode } from "../engine/tree/text.js";
import { blobOf } from "../engine/tree/tree.js";
import { entryAt } from "./disk.js";
import { git } from "./git.js";

/** A folder's path ends with `/`. Do not call this for paths inside an ignored folder. */
export type IsIgnored = (path: string) => boolean;

/** Asks git, which also knows which files are tracked. Without git, reads the .gitignore files. */
export function ignoredIn(root: string): IsIgnored {
  const listing =
    entryAt(join(root, ".git")) &&
    git(root, "ls-files", "-z", "--others", "--ignored", "--exclude-standard", "--directory");
  if (listing === undefined) return byIgnoreFiles(root);
  const ignored = new Set(listing.split("\0"));
  return (path) => ignored.has(path);
}

function byIgnoreFiles(root: string): IsIgnored {
  const rulesIn = memoize((folder: string) => {
    const file = join(root, folder, ".gitignore");
    if (!entryAt(file)?.isFile()) return undefined;
    return ignore({ ignorecase: false, allowRelativePaths: true }).add(decode(blobOf(readFileSync(file))).text);
  });
  return (path) => {
    const bare = path.replace(/\/$/, "");
    for (const folder of ancestors(bare)) {
      const verdict = rulesIn(folder)?.test(relative(folder, bare) + path.slice(bare.length));
      if (verdict?.ignored || verdict?.unignored) return verdict.ignored;
    }
    return false;
  };
}
