import { UserError } from "../engine/errors.js";

export class ConfigError extends UserError {
  constructor(
    readonly path: string,
    readonly line: number,
    /** The message without its place. */
    readonly reason: string,
  ) {
    super(`${path}:${line}: ${reason}`);
  }
}
