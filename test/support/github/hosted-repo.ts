import { BareRepo, type Files } from "./git.js";
import { APP, BOT, type CheckRun, type Comment, nextId, type Pull, ROLES, userJson } from "./records.js";

export interface Host {
  url: string;
  violations: string[];
  emit(event: string, payload: object): void;
}

/** A repository on the stand-in, and what people can do to it. Each action sends the webhooks that GitHub would. */
export class HostedRepo {
  readonly id = nextId();
  readonly git: BareRepo;
  readonly branches = new Map<string, string>();
  readonly pulls: Pull[] = [];
  readonly comments: Comment[] = [];
  readonly checks: CheckRun[] = [];
  /** Each branch update by the app, with the size of its upload. */
  readonly botPushes: { branch: string; sha: string | undefined; bytes: number }[] = [];
  /** The commits that GitHub has signed. */
  readonly signed = new Set<string>();
  installed = true;
  private = true;

  constructor(
    readonly host: Host,
    readonly owner: string,
    readonly name: string,
    readonly installation: number,
    dir: string,
  ) {
    this.git = new BareRepo(dir);
  }

  get fullName() {
    return `${this.owner}/${this.name}`;
  }

  get botPulls() {
    return this.pulls.filter(({ user }) => user === BOT);
  }

  checksOn(sha: string | undefined) {
    return this.checks.filter(({ head_sha }) => head_sha === sha);
  }

  answersOn({ number }: Pull) {
    return this.comments.filter(({ issue, user }) => issue === number && user === BOT).map(({ body }) => body);
  }

  /** A new branch starts at main. */
  push(branch: string, files: Files, { user = "contributor", silent = false } = {}): string {
    const parent = this.branches.get(branch) ?? this.branches.get("main");
    const sha = this.git.commit(parent, files, `Change ${nextId()}`, user);
    this.setBranch(branch, sha, user, silent);
    return sha;
  }

  setBranch(branch: string, sha: string | undefined, user = "contributor", silent = false): void {
    this.git.run(["update-ref", ...(sha ? [`refs/heads/${branch}`, sha] : ["-d", `refs/heads/${branch}`])]);
    this.branchMoved(branch, sha, user, silent);
  }

  openPull(branch: string, files: Files, { draft = false, fork = false, user = "contributor" } = {}): Pull {
    const sha = fork ? this.git.commit(this.branches.get("main"), files, "Change", user) : this.push(branch, files);
    return this.addPull({ user, title: `Merge ${branch}`, body: "", branch, sha, base: "main", draft, fork });
  }

  addPull(fields: Omit<Pull, "number" | "state" | "closedAt" | "merged">): Pull {
    const pull: Pull = { ...fields, number: this.pulls.length + 1, state: "open", closedAt: null, merged: false };
    this.pulls.push(pull);
    this.git.run(["update-ref", `refs/pull/${pull.number}/head`, pull.sha]);
    this.emitPull("opened", pull, pull.user);
    return pull;
  }

  setDraft(pull: Pull, draft: boolean): void {
    pull.draft = draft;
    this.emitPull(draft ? "converted_to_draft" : "ready_for_review", pull, pull.user);
  }

  close(pull: Pull, user = "maintainer"): void {
    Object.assign(pull, { state: "closed", closedAt: new Date().toISOString().replace(/\.\d+/, "") });
    this.emitPull("closed", pull, user);
  }

  /** Squashes. With `deleteBranch`, pull requests into the merged branch are retargeted to its base. */
  merge(pull: Pull, { deleteBranch = false } = {}): void {
    const base = this.branches.get(pull.base) ?? "";
    const tree = this.git.run(["merge-tree", "--write-tree", base, pull.sha]);
    pull.merged = true;
    this.close(pull);
    this.setBranch(pull.base, this.git.commitTree(tree, [base], pull.title, "maintainer"), "maintainer");
    if (!deleteBranch) return;
    for (const child of this.pulls) if (child.state === "open" && child.base === pull.branch) child.base = pull.base;
    this.setBranch(pull.branch, undefined, "maintainer");
  }

  comment(pull: Pull, body: string, user = "maintainer"): Comment {
    const comment = { id: nextId(), issue: pull.number, user, body, reactions: [] };
    this.comments.push(comment);
    const issue = { number: pull.number, pull_request: {} };
    // As on GitHub, the association does not tell who may write.
    const json = { id: comment.id, body, user: userJson(user), author_association: ROLES[user] ? "MEMBER" : "NONE" };
    this.emit("issue_comment", user, { action: "created", issue, comment: json });
    return comment;
  }

  rerun(run: CheckRun): void {
    this.emit("check_run", "maintainer", { action: "rerequested", check_run: checkJson(run) });
  }

  rerunAll(sha: string): void {
    this.emit("check_suite", "maintainer", {
      action: "rerequested",
      check_suite: { head_sha: sha, pull_requests: [] },
    });
  }

  press(run: CheckRun, identifier: string, user = "maintainer"): void {
    if (!run.actions.some((action) => action.identifier === identifier)) throw new Error(`No button ${identifier}`);
    this.emit("check_run", user, {
      action: "requested_action",
      check_run: checkJson(run),
      requested_action: { identifier },
    });
  }

  /** Takes note of a branch that git has already moved. */
  branchMoved(branch: string, sha: string | undefined, user: string, silent = false): void {
    const before = this.branches.get(branch);
    if (sha) this.branches.set(branch, sha);
    else this.branches.delete(branch);
    if (!silent) this.emit("push", user, { ref: `refs/heads/${branch}`, before, after: sha, deleted: !sha });
    for (const pull of this.pulls.filter(({ state }) => state === "open")) {
      const isHead = !pull.fork && pull.branch === branch;
      if (!sha && (isHead || pull.base === branch)) this.close(pull, user);
      else if (sha && isHead) {
        pull.sha = sha;
        this.git.run(["update-ref", `refs/pull/${pull.number}/head`, sha]);
        if (!silent) this.emitPull("synchronize", pull, user);
      }
    }
  }

  /** `[status, path, former path]` for each file that the pull request changes. */
  filesOf(pull: Pull): string[][] {
    const range = `${this.branches.get(pull.base) ?? "main"}...${pull.sha}`;
    const output = this.git.run(["diff", "--name-status", "-M", "-z", range]);
    const hits = output.matchAll(/(?:(R)\d+\0([^\0]+)|([AMDT]))\0([^\0]+)\0/g);
    return [...hits].map(([, renamed, formerly, status = renamed, path]) => [status, path, formerly]);
  }

  json() {
    const names = { id: this.id, name: this.name, full_name: this.fullName, owner: userJson(this.owner) };
    return { ...names, default_branch: "main", archived: false, clone_url: `${this.host.url}/${this.fullName}.git` };
  }

  pullJson(pull: Pull) {
    const { number, title, body, state, draft, closedAt } = pull;
    return {
      ...{ number, title, body, state, draft, user: userJson(pull.user) },
      ...{ closed_at: closedAt, merged_at: pull.merged ? closedAt : null },
      head: {
        ref: pull.branch,
        sha: pull.sha,
        repo: pull.fork ? { id: 1, full_name: `fork/${this.name}` } : this.json(),
      },
      base: { ref: pull.base, sha: this.branches.get(pull.base), repo: this.json() },
    };
  }

  emitPull(action: string, pull: Pull, user: string): void {
    this.emit("pull_request", user, { action, number: pull.number, pull_request: this.pullJson(pull) });
  }

  emit(event: string, user: string, payload: object): void {
    const about = { repository: this.json(), sender: userJson(user), installation: { id: this.installation } };
    if (this.installed) this.host.emit(event, { ...payload, ...about });
  }
}

export function checkJson({ annotations, actions: _, title, summary, ...run }: CheckRun) {
  // GitHub leaves `pull_requests` empty for a fork's commit, so nothing may rely on it.
  return { ...run, app: APP, pull_requests: [], output: { title, summary, annotations_count: annotations.length } };
}
