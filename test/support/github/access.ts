import { createVerify, generateKeyPairSync, randomBytes } from "node:crypto";
import { readFileSync } from "node:fs";
import { parse } from "yaml";
import type { HostedRepo } from "./hosted-repo.js";
import { APP, demand, Refusal } from "./records.js";

export interface Grant {
  installation: number;
  repos: HostedRepo[];
  permissions: Record<string, string>;
  expires: number;
}

/** The app has what its manifest asks for, and nothing else. */
export const MANIFEST = parse(readFileSync(new URL("../../../app.yml", import.meta.url), "utf8"));

const covers = (held: string | undefined, needed: string) => held === "write" || held === needed;

export class Access {
  readonly keys = generateKeyPairSync("rsa", { modulusLength: 2048 });
  readonly grants = new Map<string, Grant>();

  requireApp(authorization = ""): void {
    const [header = "", claims = "", signature = ""] = authorization.replace(/^bearer /i, "").split(".");
    const verifier = createVerify("RSA-SHA256").update(`${header}.${claims}`);
    demand(verifier.verify(this.keys.publicKey, signature, "base64url"), "The JWT could not be decoded", 401);
    const { iss, exp } = JSON.parse(Buffer.from(claims, "base64url").toString());
    const left = exp - Date.now() / 1000;
    demand(Number(iss) === APP.id && left > 0 && left <= 600, "The JWT's claims are not valid", 401);
  }

  grant(installation: number, repos: HostedRepo[], permissions: Record<string, string>): string {
    for (const [name, level] of Object.entries(permissions)) {
      demand(
        covers(MANIFEST.default_permissions[name], level),
        `${name}: ${level} is not granted to this installation`,
      );
    }
    // Tokens have no fixed length.
    const token = `ghs_${randomBytes(20 + (this.grants.size % 200)).toString("hex")}`;
    const expires = Date.now() + 3_600_000;
    this.grants.set(token, { installation, repos, permissions: { metadata: "read", ...permissions }, expires });
    return token;
  }

  grantOf(token: string | undefined): Grant {
    const grant = this.grants.get(token ?? "");
    demand(grant && grant.expires > Date.now(), "Bad credentials", 401);
    return grant;
  }
}

/** `needs` is a permission and a level, such as `checks:write`. */
export function authorise(grant: Grant, repo: HostedRepo | undefined, needs: string): HostedRepo {
  const [name = "", level = ""] = needs.split(":");
  if (repo && !repo.private && level === "read") return repo;
  if (!repo || !grant.repos.includes(repo)) throw new Refusal(404, "Not Found");
  demand(covers(grant.permissions[name], level), `Resource not accessible by integration: ${needs}`, 403);
  return repo;
}
