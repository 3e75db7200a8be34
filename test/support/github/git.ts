import { execFileSync, spawnSync } from "node:child_process";
import { rmSync } from "node:fs";
import { join } from "node:path";

export type Content = string | Uint8Array | { symlink: string } | { executable: string | Uint8Array };
/** `null` deletes a file. */
export type Files = Record<string, Content | null>;

export const GIT_ENV = { PATH: process.env.PATH, GIT_CONFIG_GLOBAL: "/dev/null", GIT_CONFIG_NOSYSTEM: "1" };

/** A bare repository. Its calls block, so that each is one step as far as a request can tell. */
export class BareRepo {
  constructor(readonly dir: string) {
    execFileSync("git", ["init", "--quiet", "--bare", "--template=", "-b", "main", dir], { env: GIT_ENV });
  }

  bytes(args: string[], input?: string | Uint8Array, env = {}): Buffer {
    const options = { input, env: { ...GIT_ENV, ...env }, maxBuffer: 2 ** 30, stdio: "pipe" } as const;
    return execFileSync("git", ["--git-dir", this.dir, ...args], options);
  }

  run(args: string[], input?: string | Uint8Array, env = {}): string {
    return this.bytes(args, input, env).toString().trimEnd();
  }

  succeeds(...args: string[]): boolean {
    return spawnSync("git", ["--git-dir", this.dir, ...args], { env: GIT_ENV }).status === 0;
  }

  branches(): Map<string, string> {
    const lines = this.run(["for-each-ref", "--format=%(refname:lstrip=2) %(objectname)", "refs/heads"]).split("\n");
    return new Map(lines.filter(Boolean).map((line) => line.split(" ") as [string, string]));
  }

  paths(revision: string): string[] {
    return this.run(["ls-tree", "-r", "-z", "--name-only", revision]).split("\0").filter(Boolean);
  }

  read(revision: string, path: string): string {
    return this.bytes(["show", `${revision}:${path}`]).toString();
  }

  /** `entries` are `[mode, oid, path]`, and the mode 0 deletes. */
  tree(base: string | undefined, entries: string[][]): string {
    const env = { GIT_INDEX_FILE: join(this.dir, "stand-in.index") };
    if (base) this.run(["read-tree", base], undefined, env);
    const lines = entries.map(([mode, oid, path]) => `${mode} ${oid}\t${path}\0`);
    this.run(["update-index", "-z", "--index-info"], lines.join(""), env);
    const tree = this.run(["write-tree"], undefined, env);
    rmSync(env.GIT_INDEX_FILE);
    return tree;
  }

  blob(content: string | Uint8Array): string {
    return this.run(["hash-object", "-w", "--stdin"], content);
  }

  commitTree(tree: string, parents: string[], message: string, author: string): string {
    const identity = { NAME: author, EMAIL: "someone@example.com" };
    const env = Object.fromEntries(
      ["AUTHOR", "COMMITTER"].flatMap((role) =>
        Object.entries(identity).map(([key, to]) => [`GIT_${role}_${key}`, to]),
      ),
    );
    return this.run(["commit-tree", tree, ...parents.flatMap((parent) => ["-p", parent])], message, env);
  }

  /** One process, however many files. */
  commit(parent: string | undefined, files: Files, message: string, author: string): string {
    const data = (bytes: string | Uint8Array) => [`data ${Buffer.byteLength(bytes)}\n`, bytes, "\n"];
    const edits = Object.entries(files).flatMap(([path, content]) => {
      const quoted = `"${path.replace(/["\\]/g, "\\$&").replaceAll("\n", "\\n")}"`;
      if (content === null) return [`D ${quoted}\n`];
      const [mode, bytes] = modeAndBytes(content);
      return [`M ${mode} inline ${quoted}\n`, ...data(bytes)];
    });
    const stream = [
      `commit refs/stand-in/last\nmark :1\ncommitter ${author} <someone@example.com> now\n`,
      ...data(message),
      parent ? `from ${parent}\n` : "",
      ...edits,
      "\nget-mark :1\n",
    ];
    const input = Buffer.concat(stream.map((part) => Buffer.from(part)));
    return this.run(["fast-import", "--quiet", "--force", "--date-format=now"], input);
  }
}

function modeAndBytes(content: Content): [string, string | Uint8Array] {
  if (typeof content === "string" || content instanceof Uint8Array) return ["100644", content];
  return "symlink" in content ? ["120000", content.symlink] : ["100755", content.executable];
}
