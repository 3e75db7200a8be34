import { DEFAULT_SETTINGS, type Settings } from "../model/settings.js";
import type { Layout } from "./layout.js";
import { folders } from "./tier-folders.js";

/** The only place that chooses a layout. There is one layout, so no setting affects the choice. */
export function layoutFor(_settings: Settings): Layout {
  return folders({ unit: "unit", integration: "integration", e2e: "e2e" });
}

export const DEFAULT_LAYOUT = layoutFor(DEFAULT_SETTINGS);
