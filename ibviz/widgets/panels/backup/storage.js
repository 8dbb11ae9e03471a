// The browser's part in backups: which cell this is, its shelf, and what 0.3 left.

/** @typedef {import("../../page/link.js").Link} Link */
/** @typedef {{text: string, nodes: number, time: number}} Left */

const NOT_KEPT = "This browser cannot keep a backup. Save the network from File.";
const OLD_PREFIX = "ibviz-unsaved/";
const OLD_MILLISECONDS = 30 * 24 * 3600 * 1000;

/** The texts under a prefix. A host may forbid storage, which writing then says. @param {string} prefix */
function stored(prefix) {
  try {
    return Object.entries(localStorage).filter(([key]) => key.startsWith(prefix));
  } catch {
    return [];
  }
}

/** The server's own path, which on a hub names the user. @returns {string} */
function baseUrl() {
  const config = document.getElementById("jupyter-config-data")?.textContent;
  return (config && JSON.parse(config).baseUrl) || document.body.dataset.baseUrl || "";
}

/** The notebook and the cell, by the best names that the host has for them. @param {Link} link */
function placeOf({ root, model }) {
  const outer = root.getRootNode();
  const cell = (outer instanceof ShadowRoot ? outer.host : root).closest(
    ".jp-Cell, .cell, [data-cell-id]",
  );
  const context = model.widget_manager?.context;
  const index =
    cell?.getAttribute("data-windowed-list-index") ??
    (cell && [...(cell.parentElement?.children ?? [])].indexOf(cell));
  return [
    context?.path ?? [location.pathname, new URLSearchParams(location.search).get("file")],
    cell?.getAttribute("data-cell-id") ??
      context?.model?.cells?.get?.(Number(index ?? -1))?.id ??
      index,
  ];
}

/** Tell Python where the Explorer is, and store what it sends back. @param {Link} link */
export function openShelf(link) {
  let [isOpen, hasWarned] = [false, false];
  // The element is in its cell only once it has a size.
  link.watchSize(link.root, () => {
    if (isOpen || !link.root.isConnected) return;
    isOpen = true;
    const prefix = `ibviz-backup/${JSON.stringify([baseUrl(), ...placeOf(link)])}/`;
    const user = /\/user\/([^/]+)/.exec(baseUrl())?.[1] ?? "";
    link.send("open_shelf", user, prefix, Object.fromEntries(stored(prefix)));
  });
  link.listen("msg:custom", (/** @type {{backup?: [string, string | null]}} */ { backup }) => {
    if (!backup) return;
    const [key, text] = backup;
    try {
      if (text === null) localStorage.removeItem(key);
      else localStorage.setItem(key, text);
    } catch {
      if (!hasWarned) link.send("say", NOT_KEPT);
      hasWarned = true;
    }
  });
}

/**
 * What 0.3 kept of a network, the newest first. It may be another notebook's or another person's,
 * so it is never offered unasked, and ends only by its age.
 * @param {string | null} digest
 */
export function leftByOldRelease(digest) {
  /** @type {Left[]} */
  const found = [];
  for (const [key, text] of stored(OLD_PREFIX)) {
    try {
      const left = JSON.parse(text);
      if (Date.now() - left.time >= OLD_MILLISECONDS) localStorage.removeItem(key);
      else if (key.startsWith(`${OLD_PREFIX}${digest}/`)) found.push(left);
    } catch {
      // A damaged one must not hide the others.
    }
  }
  return found.sort((first, second) => second.time - first.time);
}
