import type { Group, Hir } from "../hir/model.js";
import { kebabCase, UniqueNames } from "../hir/names.js";
import { allOperations } from "../hir/walk.js";
import { plain } from "./text.js";

export const INDEX_PAGE = "README.md";
export const TYPES_PAGE = "types.md";
export const WEBHOOKS_PAGE = "webhooks.md";

type Kind = "group" | "operation" | "type";

/** The page and the anchor of everything that can be linked to. */
export class Links {
  readonly #targets = new Map<string, { page: string; anchor: string }>();
  readonly #split: boolean;

  constructor(hir: Hir, split: boolean) {
    this.#split = split;
    const anchors = new UniqueNames([], "-");
    const pages = new UniqueNames(["readme", "types", "webhooks"], "-");
    const add = (kind: Kind, name: string, page: string): void => {
      const key = `${kind} ${name}`;
      if (!this.#targets.has(key)) this.#targets.set(key, { page, anchor: anchors.claim(kebabCase(key)) });
    };
    for (const { name, operations } of hir.groups) {
      const page = `${pages.claim(kebabCase(name).slice(0, 60) || "operations")}.md`;
      add("group", name, page);
      for (const { id, inheritedFrom } of operations) if (inheritedFrom === undefined) add("operation", id, page);
    }
    for (const { id } of allOperations(hir)) add("operation", id, WEBHOOKS_PAGE);
    for (const { name } of hir.types) add("type", name, TYPES_PAGE);
  }

  pageOf({ name }: Group): string {
    return this.#targets.get(`group ${name}`)?.page ?? INDEX_PAGE;
  }

  heading(level: number, kind: Kind, name: string, title = name): string {
    return `<a id="${this.#targets.get(`${kind} ${name}`)?.anchor}"></a>\n\n${"#".repeat(level)} ${plain(title)}`;
  }

  to(kind: Kind, name: string, title = name): string {
    const target = this.#targets.get(`${kind} ${name}`);
    return target ? `[${plain(title)}](${this.#split ? target.page : ""}#${target.anchor})` : plain(title);
  }

  /** A link to a section that has a page of its own when the reference is split. */
  toSection(title: string, page: string): string {
    return `[${title}](${this.#split ? page : `#section-${kebabCase(title)}`})`;
  }

  section(title: string): string {
    return `<a id="section-${kebabCase(title)}"></a>\n\n## ${title}`;
  }
}
