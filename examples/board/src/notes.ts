import { on } from "node:events";
import type { Change, Note, NotesApi } from "../generated/board/index.js";
import type { Database } from "./database.js";
import type { Member } from "./members.js";

const NOTE = `id, author, text, picture is not null as "hasPicture", pinned_at as "pinnedAt"`;

// No SVG: it can hold a script, which would run on our origin.
const PICTURE_TYPES = ["image/png", "image/jpeg", "image/webp"];

export function createNotes(database: Database): NotesApi<object, Member> {
  database.changes.setMaxListeners(0);
  return {
    async listNotes({ query }) {
      const notes = await database.query<Note>(`select ${NOTE} from notes order by id desc limit $1`, [query.limit]);
      return { status: 200, body: notes };
    },

    async pinNote({ body: { text, picture } }, { user }) {
      if (picture && !PICTURE_TYPES.includes(picture.type)) return { status: 415 };
      const [note] = await database.query<Note>(
        `insert into notes (author, text, picture, picture_type) values ($1, $2, $3, $4) returning ${NOTE}`,
        [user.name, text, picture ? Buffer.from(await picture.arrayBuffer()) : null, picture?.type ?? null],
      );
      return { status: 201, body: note as Note };
    },

    async removeNote({ path }, { user }) {
      const sql = "delete from notes where id = $1 and author = $2 returning id";
      const [removed] = await database.query(sql, [path.id, user.name]);
      return { status: removed ? 204 : 404 };
    },

    async getPicture({ path }) {
      const [found] = await database.query<{ picture: Uint8Array; type: `image/${string}` }>(
        "select picture, picture_type as type from notes where id = $1 and picture is not null",
        [path.id],
      );
      return found ? { status: 200, contentType: found.type, body: found.picture } : { status: 404 };
    },

    follow(_request, { signal }) {
      // Listening starts before the response does, and the signal ends it when the reader leaves.
      const ids = on(database.changes, "note", { signal }) as AsyncIterable<[number]>;
      async function* changes(): AsyncIterable<{ data: Change }> {
        for await (const [id] of ids) {
          const [note] = await database.query<Note>(`select ${NOTE} from notes where id = $1`, [id]);
          yield { data: note ? { id, note } : { id } };
        }
      }
      return { status: 200, body: changes() };
    },
  };
}
