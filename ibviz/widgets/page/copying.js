// Taking text away: to the clipboard, or else as a file.
import { h } from "./dom.js";

/** Only a secure page has a clipboard, and a host may forbid it. @param {string} text */
export async function isCopied(text) {
  return navigator.clipboard?.writeText(text).then(
    () => true,
    () => false,
  );
}

/**
 * VS Code follows only a link that is on the page, and reads its target some time later.
 * @type {(name: string, content: BlobPart) => void}
 */
export function saveAs(name, content) {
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
