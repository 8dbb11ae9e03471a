// Taking things away: to the clipboard, or as a file.
import { h } from "./dom.js";

/** @type {Record<string, string>} */
const COPIED = {
  code: "Copied. Paste it into a cell.",
  explorer: "Copied. Paste it into a cell.",
  table: "Copied. Paste it into a spreadsheet or a document.",
};

/** Only a secure page has a clipboard, and a host may forbid it. @type {(text: string, html?: string) => Promise<boolean>} */
async function isCopied(text, html) {
  /** @type {(type: string, content: string) => [string, Blob]} */
  const part = (type, content) => [type, new Blob([content], { type })];
  try {
    if (!html) await navigator.clipboard.writeText(text);
    else
      await navigator.clipboard.write([
        new ClipboardItem(Object.fromEntries([part("text/plain", text), part("text/html", html)])),
      ]);
    return true;
  } catch {
    return false;
  }
}

/**
 * VS Code follows only a link that is on the page, and reads its target some time later.
 * @type {(name: string, content: BlobPart) => void}
 */
function saveAs(name, content) {
  const href = URL.createObjectURL(new Blob([content]));
  const anchor = h("a", { href, download: name });
  document.body.append(anchor);
  anchor.click();
  anchor.remove();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}

/** @type {(link: import("./link.js").Link, title: string, text: () => string) => HTMLElement} */
export function copyLink(link, title, text) {
  const onclick = async () => {
    if (await isCopied(text())) link.send("say", "Copied.");
    else saveAs("copied.txt", text());
  };
  return h("button.ibviz-link", { title, onclick }, "copy");
}

/** Return a way to ask Python for a file, or for a text to copy. @param {import("./link.js").Link} link */
export function downloader(link) {
  // Every view of a widget hears the reply, and only the one that asked may save it.
  const asker = String(Math.random());
  /** @type {(message: {asker?: string, kind: string, name: string}, buffers: DataView<ArrayBuffer>[]) => Promise<void>} */
  const take = async (message, buffers) => {
    if (message.asker !== asker) return;
    const [text, html] = COPIED[message.kind]
      ? buffers.map((each) => new TextDecoder().decode(each))
      : [];
    if (text && (await isCopied(text, html))) link.send("say", COPIED[message.kind]);
    else saveAs(message.name, buffers[0]);
  };
  link.listen("msg:custom", take);
  return { download: (/** @type {string} */ kind) => link.send("download", kind, asker) };
}
