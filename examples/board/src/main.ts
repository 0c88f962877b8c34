import { randomBytes } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { Router } from "@koa/router";
import { serve } from "xidl-trait/runtime";
import { type BoardApi, basePath, createBoardDocsRouter, createBoardRouter } from "../generated/board/index.js";
import { connect, embed } from "./database.js";
import { createMembers, createSecurity, type Member } from "./members.js";
import { createNotes } from "./notes.js";

const { DATABASE_URL, DATA_FOLDER, JWT_SECRET, HOST, PORT } = process.env;
if (DATABASE_URL && !JWT_SECRET) throw new Error("set JWT_SECRET, so that all instances take each other's tokens");
const secret = JWT_SECRET ? Buffer.from(JWT_SECRET) : randomBytes(32);
const database = await (DATABASE_URL ? connect(DATABASE_URL) : embed(DATA_FOLDER || "data"));

const handlers: BoardApi<object, Member> = { ...createMembers(database, secret), ...createNotes(database) };
const api = createBoardRouter(handlers, {
  prefix: basePath,
  security: createSecurity(secret),
  errors: "throw",
  undeclaredProperties: "drop",
  errorFormat: "problem",
  limits: { files: 1, fileBytes: 2 * 1024 * 1024 },
});

const web = new Router();
const scripts = readdirSync(new URL("../web/dist", import.meta.url)).map(
  (name) => [`/${name}`, `dist/${name}`] as const,
);
for (const [path, file] of [["/", "index.html"] as const, ...scripts]) {
  const content = readFileSync(new URL(`../web/${file}`, import.meta.url));
  web.get(path, (koa) => {
    koa.type = file.endsWith(".js") ? "js" : "html";
    koa.body = content;
  });
}

const routers = [api, createBoardDocsRouter(), web];
const { url, close } = await serve(routers, { port: Number(PORT || 3000), host: HOST || "127.0.0.1" });
console.log(`the board is at ${url}, and its docs are at ${url}/docs`);

// The listeners stay, because npm passes on a Ctrl-C that the terminal has sent here too.
await new Promise((stop) => process.on("SIGTERM", stop).on("SIGINT", stop));
await close();
await database.close();
