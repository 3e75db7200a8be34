import { UserError } from "../engine/errors.js";

export class ConfigError extends UserError {
  constructor(
    readonly path: string,
    readonly line: number,
    /** The message without the path and line. */
    readonly reason: string,
  ) {
    super(`${path}:${line}: ${reason}`);
  }
}
