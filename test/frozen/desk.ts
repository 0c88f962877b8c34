import { admit } from "xidl-trait/runtime";
import { createDeskRouter, type DeskApi } from "./module/node/desk/index.js";
import type { Note } from "./module/types/desk/index.js";

interface Clerk {
  name: string;
}

const said = (value: unknown) => ({ status: 200 as const, body: JSON.stringify(value) });

const api: DeskApi<object, Clerk> = {
  keep({ path, body }, { user }) {
    const note: Note = { id: path.id, text: `${user.name}: ${body.text}` };
    return { status: 200, body: note };
  },
  browse: ({ path, query, cookies }, { koa }) => said([path.at, query.words, cookies.seen, koa.query.view]),
  search: ({ query }) => said(query.filter),
  send: ({ body }, { koa }) => said([koa.request.type, body]),
  copy: ({ body }) => ({ status: 200, body }),
};

export const router = createDeskRouter(api, { security: { key: (key) => admit({ name: key }) } });

// @ts-expect-error: a verifier has to admit the user that the handlers expect
export const mistaken = () => createDeskRouter(api, { security: { key: (key) => admit(key) } });
