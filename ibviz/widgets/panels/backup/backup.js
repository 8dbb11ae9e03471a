// Offers what the last Explorer of this cell left unsaved.
import { button, h } from "../../page/dom.js";
import { panel } from "../../page/link.js";
import { upload } from "../uploads/uploads.js";
import { leftByOldRelease, openShelf } from "./storage.js";

/**
 * @typedef {object} Offers
 * @property {string} where
 * @property {{name: string, time: number, size: string}[]} drawings
 * @property {{name: string, what: string} | null} clicks
 */

/** @param {number} time */
const dated = (time) =>
  new Date(time).toLocaleString([], { dateStyle: "medium", timeStyle: "short" });

export const backupPanel = panel(
  "backup",
  ["offers"],
  ({ send }, /** @type {Offers | null} */ offers) => {
    if (!offers?.drawings.length) return null;
    const [{ name, time, size }, ...older] = offers.drawings;
    return h(
      "p",
      { role: "status", title: `They are kept ${offers.where}` },
      `Unsaved edits from ${dated(time)}, with ${size}.`,
      older.length > 0 && ` Not now shows ${older.length} older.`,
      button("Restore", "Undo takes it back", () => send("restore", name), {
        class: "ibviz-button ibviz-run",
      }),
      button("Not now", "They are offered again next time", () => send("pass_over", name)),
      button("Discard", "Forget them for good", () => send("discard", name)),
    );
  },
  (link) => {
    openShelf(link);
    return {};
  },
);

/** Clicks are soon made again, so their offer covers nothing, and goes with the next one. */
export const lastClicksPanel = panel(
  "last-clicks",
  ["offers"],
  ({ send }, /** @type {Offers | null} */ offers) => {
    const { name, what } = offers?.clicks ?? {};
    const hint = "What was clicked before this cell ran again";
    return name && [button("Restore", hint, () => send("restore", name)), what];
  },
);

/** A menu's buttons for what 0.3 left in this browser. @param {import("../../page/link.js").Link} link */
export function oldBackupButtons(link) {
  return leftByOldRelease(link.get("digest")).map(({ text, nodes, time }) =>
    button(
      `Restore edits from ${dated(time)}`,
      `ibviz 0.3 kept these ${nodes} nodes, for any notebook and anyone who uses this browser`,
      () => upload(link, "backup", "the unsaved edits.json", new Blob([text])),
    ),
  );
}
