import { EventEmitter } from "node:events";

export interface Database {
  query<Row>(sql: string, values?: unknown[]): Promise<Row[]>;
  /** Emits `note` with the id of each note that comes or goes, whichever instance of the service did it. */
  changes: EventEmitter<{ note: [id: number] }>;
  close(): Promise<void>;
}

// One transaction, whose lock keeps instances that start together from making a table twice.
const SCHEMA = `
  select pg_advisory_xact_lock(1);
  create table if not exists members (name text primary key, salt bytea not null, hash bytea not null);
  create table if not exists notes (
    id serial primary key,
    author text not null references members,
    text text not null,
    picture bytea,
    picture_type text,
    pinned_at timestamptz not null default now()
  );
  create or replace function announce() returns trigger language plpgsql as $$
    begin perform pg_notify('notes', coalesce(new.id, old.id)::text); return null; end $$;
  create or replace trigger announce after insert or delete on notes for each row execute function announce();`;

/** A PostgreSQL server, at a URL. */
export async function connect(url: string): Promise<Database> {
  const { Pool, Client } = await import("pg");
  const pool = new Pool({ connectionString: url }).on("error", console.error);
  await pool.query(SCHEMA);
  const changes: Database["changes"] = new EventEmitter();
  // Losing this connection ends the process, which is better than a board that stands still.
  const listener = new Client(url).on("notification", ({ payload }) => changes.emit("note", Number(payload)));
  await listener.connect();
  await listener.query("listen notes");
  return {
    query: async (sql, values) => (await pool.query(sql, values)).rows,
    changes,
    close: () => listener.end().then(() => pool.end()),
  };
}

/** PostgreSQL inside this process, with its files in a folder. */
export async function embed(folder: string): Promise<Database> {
  const { PGlite } = await import("@electric-sql/pglite");
  const database = await PGlite.create(folder);
  await database.exec(SCHEMA);
  const changes: Database["changes"] = new EventEmitter();
  await database.listen("notes", (payload) => changes.emit("note", Number(payload)));
  return {
    query: async <Row>(sql: string, values?: unknown[]) => (await database.query<Row>(sql, values)).rows,
    changes,
    close: () => database.close(),
  };
}
