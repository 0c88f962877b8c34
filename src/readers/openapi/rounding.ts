import { mayBeRounded, roundingOf } from "../../hir/integers.js";
import type { Reporter } from "../../source/diagnostics.js";
import type { Node } from "../../source/node.js";

/** Finds the integers that parsing has rounded. That takes their text, so all are looked up in one scan. */
export class Roundings {
  readonly #suspects: { node: Node; isBound: boolean }[] = [];

  /** `node` is one value, or a list of them. */
  watch(node: Node, isBound = false): void {
    if (mayBeRounded(node.value, isBound)) this.#suspects.push({ node, isBound });
    else if (Array.isArray(node.value) && node.value.some((item) => mayBeRounded(item, isBound)))
      for (const item of node.items()) this.watch(item, isBound);
  }

  report(reporter: Reporter): void {
    for (const { node, isBound, place } of this.#suspects.map((it) => ({ ...it, place: it.node.locate() }))) {
      const { excerpt, excerptOffset, length } = place();
      const written = excerpt.slice(excerptOffset, excerptOffset + length);
      const rounding = /^(-?\d+|0x[\da-f]+)$/i.test(written) && roundingOf(BigInt(written), isBound);
      if (rounding) reporter.warning("rounded-integer", rounding.message, node, { help: rounding.help });
    }
  }
}
