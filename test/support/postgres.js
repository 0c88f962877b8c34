import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { chownSync, existsSync, mkdtempSync, readdirSync, rmSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";

/** Debian keeps the server's programs off the `PATH`. */
const DEBIAN = "/usr/lib/postgresql";
const NOBODY = 65_534;

/** Starts a PostgreSQL server of its own on loopback. The caller must `stop` it. */
export async function startPostgres() {
  const debian = existsSync(DEBIAN) ? readdirSync(DEBIAN).map((version) => join(DEBIAN, version, "bin")) : [];
  const data = mkdtempSync(join(tmpdir(), "xidl-trait-postgres-"));
  // It refuses to run as root.
  const user = process.getuid() === 0 ? { uid: NOBODY, gid: NOBODY } : undefined;
  if (user) chownSync(data, user.uid, user.gid);
  const options = { ...user, cwd: data, env: { PATH: [...debian, process.env.PATH].join(delimiter), LC_ALL: "C" } };
  execFileSync("initdb", ["-D", data, "-U", "board", "-A", "trust", "-E", "UTF8", "--no-sync"], options);

  const probe = createServer().listen(0, "127.0.0.1");
  await once(probe, "listening");
  const { port } = probe.address();
  await once(probe.close(), "close");
  const server = spawn("postgres", ["-D", data, "-h", "127.0.0.1", "-p", port, "-k", data, "-F"], options);
  const closed = once(server, "close");
  let log = "";
  await new Promise((resolve, reject) => {
    server.stderr.on("data", (text) => {
      log += text;
      if (log.includes("ready to accept connections")) resolve();
    });
    closed.then(() => reject(new Error(log)), reject);
  });
  return {
    url: `postgres://board@127.0.0.1:${port}/postgres`,
    async stop() {
      server.kill("SIGINT");
      await closed;
      rmSync(data, { recursive: true });
    },
  };
}
