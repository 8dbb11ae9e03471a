// A line that starts with a share: a scenario, or an entry of the list.
import { breakable, h } from "./dom.js";

/**
 * @param {[string, number]} share its text and its size
 * @param {{query?: string[], values: string[], remark: string}} words
 */
export function headline([text, size], { query = [], values, remark }) {
  const parts = [
    ...query.map((value) => h("b", {}, breakable(value))),
    ...values.map((value) => h("span", {}, breakable(value))),
    ...(remark ? [h("i", {}, breakable(remark, 52))] : []),
  ];
  return h(
    "span.ibviz-headline",
    {},
    h("strong", { style: `--p:${size}` }, text),
    " ",
    h(
      "span",
      {},
      parts.map((part, place) => [
        place > 0 && " ",
        h("span", {}, part, place < parts.length - 1 && ","),
      ]),
    ),
  );
}
