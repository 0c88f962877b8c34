import { isObject, type Json } from "../hir/json.js";
import type { Located } from "./diagnostics.js";
import type { DataDocument } from "./document.js";
import type { Site } from "./places.js";
import type { Place } from "./source-file.js";

/** A value in a JSON or YAML document that knows its way back to the text. */
export class Node implements Located, Site {
  readonly value: Json | undefined;
  readonly document: DataDocument;
  readonly parent: Node | undefined;
  readonly key: string;

  constructor(value: Json | undefined, document: DataDocument, parent?: Node, key = "") {
    this.value = value;
    this.document = document;
    this.parent = parent;
    this.key = key;
  }

  get exists(): boolean {
    return this.value !== undefined;
  }

  get text(): string | undefined {
    return typeof this.value === "string" ? this.value : undefined;
  }

  get path(): string[] {
    return this.parent ? [...this.parent.path, this.key] : [];
  }

  get(key: string): Node {
    const { value } = this;
    const held = typeof value === "object" && value !== null && Object.hasOwn(value, key);
    return new Node(held ? (value as Record<string, Json>)[key] : undefined, this.document, this, key);
  }

  /** The values of an object; each has its name as `key`. */
  fields(): Node[] {
    const { value } = this;
    return isObject(value) ? Object.keys(value).map((key) => new Node(value[key], this.document, this, key)) : [];
  }

  items(): Node[] {
    const { value } = this;
    return Array.isArray(value) ? value.map((item, index) => new Node(item, this.document, this, String(index))) : [];
  }

  /** A scalar is shown at its value, anything larger at its key. */
  locate(): () => Place {
    return this.document.locate(this.path, typeof this.value !== "object" && this.exists ? "value" : "key");
  }

  keyword(name: string): Node | undefined {
    const field = this.get(name);
    return field.exists ? field : undefined;
  }

  get name(): Located {
    return { locate: () => this.document.locate(this.path, "key") };
  }
}
