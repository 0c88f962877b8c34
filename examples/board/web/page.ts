import { BoardClient } from "../generated/board/client.js";
import { basePath } from "../generated/board/schemas.js";
import type { Note } from "../generated/board/types.js";

const login = document.querySelector("#login") as HTMLFormElement;
const pin = document.querySelector("#pin") as HTMLFormElement;
const message = document.querySelector("#message") as HTMLElement;
const board = document.querySelector("#notes") as HTMLElement;

const notes = new Map<number, Note>();
let session: { name: string; token: string } | undefined;
const client = new BoardClient(basePath, { auth: { member: () => session?.token } });

function element<Tag extends keyof HTMLElementTagNameMap>(tag: Tag, properties: object): HTMLElementTagNameMap[Tag] {
  return Object.assign(document.createElement(tag), properties);
}

function cardOf({ id, author, text, hasPicture, pinnedAt }: Note): HTMLElement {
  const card = element("article", {});
  card.append(element("p", { textContent: text }));
  if (hasPicture) card.append(element("img", { src: `${basePath}/notes/${id}/picture`, alt: "" }));
  card.append(element("small", { textContent: `${author}, ${pinnedAt.toLocaleString()}` }));
  const onclick = (): Promise<void> => attempt(async () => void (await client.removeNote({ path: { id } })));
  if (author === session?.name) card.append(element("button", { textContent: "Take down", onclick }));
  return card;
}

function draw(): void {
  login.hidden = session !== undefined;
  pin.hidden = session === undefined;
  board.replaceChildren(...[...notes.values()].sort((a, b) => b.id - a.id).map(cardOf));
}

/** A response that the contract declares is a result. Any other, such as a 400 that says what is wrong, is thrown. */
async function attempt(action: () => Promise<string | undefined>): Promise<void> {
  message.textContent = (await action().catch((error: Error) => error.message)) ?? "";
}

login.onsubmit = (event) => {
  event.preventDefault();
  const fields = new FormData(login);
  const body = { name: String(fields.get("name")), password: String(fields.get("password")) };
  attempt(async () => {
    const isNew = (event.submitter as HTMLButtonElement).value === "join";
    const result = await (isNew ? client.join({ body }) : client.logIn({ body }));
    if (result.status === 409) return "That name is taken.";
    if (result.status === 401) return "The name or the password is wrong.";
    session = { name: body.name, token: result.body.token };
    draw();
    return undefined;
  });
};

pin.onsubmit = (event) => {
  event.preventDefault();
  const fields = new FormData(pin);
  const picture = fields.get("picture") as File;
  attempt(async () => {
    const { status } = await client.pinNote({
      body: { text: String(fields.get("text")), ...(picture.size > 0 && { picture }) },
    });
    if (status === 415) return "A picture has to be PNG, JPEG or WebP.";
    pin.reset();
    return undefined;
  });
};

/** Follows first and lists then, so that no change falls between the two. */
async function follow(signal: AbortSignal): Promise<void> {
  const changes = await client.follow({}, { signal });
  const listed = await client.listNotes();
  notes.clear();
  for (const note of listed.body) notes.set(note.id, note);
  draw();
  for await (const { data } of changes.body) {
    if (data.note) notes.set(data.id, data.note);
    else notes.delete(data.id);
    draw();
  }
}

for (;;) {
  const controller = new AbortController();
  await follow(controller.signal).catch(console.warn);
  controller.abort();
  await new Promise((again) => setTimeout(again, 2000));
}
