import { isUtf8 } from "node:buffer";
import { createHash } from "node:crypto";
import git from "isomorphic-git";
import { groupBy } from "../../engine/collections.js";
import { UserError } from "../../engine/errors.js";
import type { Blob, Changes } from "../../engine/tree/tree.js";
import type { Repo } from "./client.js";
import { type Clone, GIT_MODES } from "./clone.js";

/** A new git tree in the clone, and the objects that must be uploaded for it. */
export interface DraftTree {
  readonly changes: Changes;
  readonly tree: string;
  readonly objects: readonly string[];
}

export interface BotCommit {
  readonly sha: string;
  readonly objects: readonly string[];
}

/** Writes git objects directly. An index or a checkout would skip ignored paths and follow symlinks. */
export async function draftTree({ store, tree: root, entries: files }: Clone, changes: Changes): Promise<DraftTree> {
  const objects = new Set<string>();
  const kept = (oid: string) => objects.add(oid) && oid;
  const known = new Set([...files.values()].map(({ oid }) => oid));

  /** Most files move unchanged, and GitHub already has their content. */
  async function stored(blob: Uint8Array): Promise<string> {
    const { oid } = await git.hashBlob({ object: blob });
    return known.has(oid) ? oid : kept(await git.writeBlob({ ...store, blob }));
  }

  async function rewrite(oid: string | undefined, edits: readonly (readonly [string, Blob | null])[]) {
    const entries = new Map((oid ? (await git.readTree({ ...store, oid })).tree : []).map((old) => [old.path, old]));
    for (const [name, within] of groupBy(edits, ([path]) => path.split("/", 1).join())) {
      const old = entries.get(name);
      const blob = within.find(([path]) => path === name)?.[1];
      const below = within
        .filter(([path]) => path !== name)
        .map(([path, to]) => [path.slice(name.length + 1), to] as const);
      const folder = blob ? undefined : await rewrite(old?.type === "tree" ? old.oid : undefined, below);
      entries.delete(name);
      if (folder) entries.set(name, { path: name, type: "tree", mode: "040000", oid: folder });
      if (blob)
        entries.set(name, { path: name, type: "blob", mode: GIT_MODES[blob.mode], oid: await stored(blob.bytes()) });
    }
    if (entries.size === 0) return undefined;
    // isomorphic-git decodes names as UTF-8, and would corrupt any other encoding on writing.
    const garbled = [...entries.keys()].find((name) => name.includes("\uFFFD"));
    if (garbled) throw new UserError(`The name of \`${garbled}\` is not UTF-8, so its folder cannot be changed.`);
    return kept(await git.writeTree({ ...store, tree: [...entries.values()] }));
  }

  return { changes, tree: (await rewrite(root, [...changes])) ?? root, objects: [...objects] };
}

export async function localCommit(repo: Repo, clone: Clone, draft: DraftTree, message: string): Promise<BotCommit> {
  // GitHub shows the app as the author of a commit with this address.
  const { data: user } = await repo.api.rest.users.getByUsername({ username: repo.bot.login });
  const email = `${user.id}+${user.login}@users.noreply.${new URL(repo.cloneUrl).hostname}`;
  const author = { name: user.login, email, timestamp: Math.floor(Date.now() / 1000), timezoneOffset: 0 };
  const [tree, parent] = [draft.tree, [clone.sha]];
  const commit = { tree, parent, author, committer: author, message: withSeal(message, tree, parent) };
  const sha = await git.writeCommit({ ...clone.store, commit });
  return { sha, objects: [sha, ...draft.objects] };
}

/** GitHub signs a commit that is made through its API with no author or committer. */
export async function signedCommit(repo: Repo, clone: Clone, draft: DraftTree, message: string): Promise<BotCommit> {
  const unknown = new Set(draft.objects);
  // Each upload counts against the write rate limit, so upload only new binary or empty files.
  const contentOf = async (bytes: Buffer) => {
    const { oid } = await git.hashBlob({ object: bytes });
    if (!unknown.has(oid)) return { sha: oid };
    if (bytes.length > 0 && isUtf8(bytes)) return { content: bytes.toString() };
    await repo.api.rest.git.createBlob({ ...repo.params, content: bytes.toString("base64"), encoding: "base64" });
    return { sha: oid };
  };
  const entries = [];
  for (const [path, blob] of draft.changes) {
    const content = blob ? await contentOf(Buffer.from(blob.bytes())) : { sha: null };
    entries.push({ path, type: "blob" as const, mode: GIT_MODES[blob?.mode ?? "file"], ...content });
  }
  const { sha: tree } = (await repo.api.rest.git.createTree({ ...repo.params, base_tree: clone.tree, tree: entries }))
    .data;
  if (tree !== draft.tree) throw new Error("The tree that GitHub built differs from the one that was proved.");
  const parents = [clone.sha];
  const fields = { ...repo.params, tree, parents, message: withSeal(message, tree, parents) };
  const { sha, verification } = (await repo.api.rest.git.createCommit(fields)).data;
  if (verification.verified) return { sha, objects: [] };
  throw new UserError(
    `This installation requires signed commits, but GitHub did not sign the commit (${verification.reason}).`,
  );
}

/** Returns the commit's tree if the bot made the commit, and nobody has amended or rebased it. */
export async function treeOfBotCommit(repo: Repo, sha: string): Promise<string | undefined> {
  const { message, tree, parents } = (await repo.api.rest.git.getCommit({ ...repo.params, commit_sha: sha })).data;
  const unsealed = message.slice(0, message.lastIndexOf(SEAL));
  const parentShas = parents.map((parent) => parent.sha);
  return message.trimEnd() === withSeal(unsealed, tree.sha, parentShas).trimEnd() ? tree.sha : undefined;
}

const SEAL = "\n\nFix-Tests-Seal: ";

/**
 * Adds a trailer with a hash of the commit. It identifies the commit as the bot's without any stored state, even if the
 * worker crashed right after the push.
 */
function withSeal(message: string, tree: string, parents: readonly string[]): string {
  const digest = createHash("sha256")
    .update(JSON.stringify([message, tree, parents]))
    .digest("hex");
  return `${message}${SEAL}v1-${digest.slice(0, 24)}\n`;
}
