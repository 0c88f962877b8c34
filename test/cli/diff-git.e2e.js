import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync, rmSync, symlinkSync } from "node:fs";
import { devNull } from "node:os";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { BIN, node } from "../support/process.js";
import { project } from "../support/project.js";
import { writeFiles } from "../support/scratch.js";

// Neither the user's settings nor a repository around the tests may have a say.
const ENV = {
  ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^GIT(HUB)?_/.test(name))),
  GIT_CONFIG_GLOBAL: devNull,
  GIT_CONFIG_NOSYSTEM: "1",
  GIT_CEILING_DIRECTORIES: dirname(project()),
  LC_ALL: "C",
};
const SETTINGS = ["user.name=A", "user.email=a@example.com", "protocol.file.allow=always"].flatMap((it) => ["-c", it]);
const git = (cwd, ...args) => execFileSync("git", [...SETTINGS, ...args], { cwd, env: ENV, stdio: "pipe" });
const diff = (cwd, ...args) => node([BIN, "diff", ...args], { cwd, env: ENV });

function commit(cwd, files = {}) {
  writeFiles(cwd, files);
  git(cwd, "add", "--all");
  git(cwd, "commit", "--allow-empty", "--message", "Edit");
}

function repository(files) {
  const cwd = project();
  git(cwd, "init", "--initial-branch", "main");
  commit(cwd, files);
  return cwd;
}

const api = (reference = "parts/pet.yaml") => `openapi: 3.1.0
info: { title: A, version: "1" }
paths:
  /pet:
    get:
      operationId: pet
      responses: { 200: { description: "", content: { application/json: { schema: { $ref: "${reference}" } } } } }
`;
const pet = (...names) => `properties:\n${names.map((name) => `  ${name}: {}\n`).join("")}`;
const FILES = { "api.yaml": api(), "parts/pet.yaml": pet("name", "tag") };
const EDIT = { "parts/pet.yaml": pet("name") };
const removal = (file) =>
  `${file}:3:3: breaking: GET /pet: response 200 body.tag: the property was removed [property-removed]\n1 breaking change, 0 safe\n`;

async function assertRemoval(run, file) {
  assert.deepEqual(await run, { code: 1, stdout: removal(file), stderr: "" });
}

async function assertError(run, pattern) {
  const { code, stdout, stderr } = await run;
  assert.match(stderr, pattern);
  assert.deepEqual([code, stdout], [1, ""]);
}

describe("diff from git", () => {
  let history;
  before(() => {
    history = repository(FILES);
    git(history, "tag", "--annotate", "v1", "--message", "One");
    commit(history, EDIT);
  });

  it("reads the files that a contract refers to from the revision, though they are gone", async () => {
    const cwd = repository({ ...FILES, "api.yaml": api("old parts/é.yaml"), "old parts/é.yaml": pet("name", "tag") });
    rmSync(join(cwd, "old parts"), { recursive: true });
    writeFiles(cwd, { ...FILES, ...EDIT });
    await assertRemoval(diff(cwd, "main:api.yaml", "api.yaml"), "main:old parts/é.yaml");
  });

  it("finds the top of a linked worktree from a hook in one of its folders", async () => {
    const cwd = repository({ "pkg/api.yaml": FILES["api.yaml"], "pkg/parts/pet.yaml": FILES["parts/pet.yaml"] });
    git(cwd, "worktree", "add", "linked");
    const pkg = join(cwd, "linked/pkg");
    writeFiles(pkg, EDIT);
    const env = { ...ENV, GIT_DIR: join(cwd, ".git/worktrees/linked") };
    await assertRemoval(node([BIN, "diff", "main:api.yaml", "api.yaml"], { cwd: pkg, env }), "main:parts/pet.yaml");
  });

  it("takes neither a new link nor a wrong path for a new contract", async () => {
    const cwd = repository(FILES);
    writeFiles(cwd, { ...EDIT, "other.yaml": api() });
    symlinkSync(".", join(cwd, "link"));
    await assertRemoval(diff(cwd, "main:link/api.yaml", "link/api.yaml"), "main:parts/pet.yaml");
    await assertError(diff(cwd, "main:other.yaml", "api.yaml"), /cannot read main:other.yaml/);
  });

  it("reads what IDL includes", async () => {
    const cwd = repository({
      "api.idl": '#include "parts/pet.idl"\ninterface A { Pet pet(); };',
      "parts/pet.idl": "struct Pet { long id; };",
    });
    writeFiles(cwd, { "parts/pet.idl": "struct Pet {\n  long age;\n};" });
    const { stdout } = await diff(cwd, "HEAD:api.idl", "api.idl");
    assert.match(stdout, /^HEAD:parts.pet.idl:1:19: breaking: .*body.id: .*\nparts.pet.idl:2:8: safe: .*body.age: /);
  });

  it("takes any name of a revision, on either side", async () => {
    for (const name of ["HEAD~1", "v1", "main^{/Edit|: }~1"])
      await assertRemoval(diff(history, `${name}:api.yaml`, "HEAD:api.yaml"), `${name}:parts/pet.yaml`);
    assert.match((await diff(history, "api.yaml", "v1:api.yaml")).stdout, /^v1:parts.pet.yaml:3:3: safe/);
  });

  it("starts a path at the working folder, or else at the top", async () => {
    const cwd = join(history, "parts");
    for (const path of ["../api.yaml", "api.yaml", join(history, "api.yaml")])
      await assertRemoval(diff(cwd, `v1:${path}`, "../api.yaml"), "v1:pet.yaml");
    await assertError(diff(cwd, "v1:./api.yaml", "../api.yaml"), /v1:api.yaml: the revision has no such file/);
    await assertError(diff(cwd, "v1:../../api.yaml", "../api.yaml"), /error\[outside-repository\]/);
  });

  it("annotates the checkout, by paths from its top", async () => {
    const run = (next) => diff(join(history, "parts"), "v1:../api.yaml", next, "--format", "github");
    for (const next of ["../api.yaml", "HEAD:../api.yaml"])
      assert.match((await run(next)).stdout, /^::error file=parts\/pet.yaml,line=1,.*%0Ait was at v1:pet.yaml:3:3\n/);
  });

  it("finds the contract's settings in the config file", async () => {
    const files = { ...FILES, "api.yaml": api().replace("operationId: pet", "") };
    const cwd = repository({ ...files, "xidl-trait.config.yaml": "specs: [{ input: api.yaml, inferIds: true }]" });
    assert.equal((await diff(cwd, "HEAD:api.yaml", "main:api.yaml")).stdout, "no changes\n");
    await assertError(diff(cwd, "HEAD:api.yaml", "main:api.yaml", "--no-config"), /missing-operation-id/);
  });

  it("follows links as they were, but not out of the repository or round in a circle", async () => {
    const cwd = repository({ "real/api.yaml": api(), "v1/pet.yaml": pet("name", "tag"), "v2/pet.yaml": pet("name") });
    const relink = (target) => {
      rmSync(join(cwd, "parts"), { force: true });
      symlinkSync(target, join(cwd, "parts"));
    };
    const against = (target) => {
      relink(target);
      commit(cwd);
      relink("v2");
      return diff(cwd, "main:api.yaml", "api.yaml");
    };
    symlinkSync("real/api.yaml", join(cwd, "api.yaml"));
    await assertRemoval(against("v1"), "main:parts/pet.yaml");
    await assertError(against(project({ "pet.yaml": pet("name") })), /a link leads out of the repository/);
    await assertError(against("parts"), /its links form a loop/);
  });

  it("reads a submodule at the commit that the revision has", async () => {
    const cwd = repository({ "api.yaml": api() });
    git(cwd, "submodule", "add", repository({ "pet.yaml": pet("name", "tag") }), "parts");
    commit(cwd);
    commit(join(cwd, "parts"), { "pet.yaml": pet("name") });
    await assertRemoval(diff(cwd, "main:api.yaml", "api.yaml"), "main:parts/pet.yaml");
    rmSync(join(cwd, "parts/.git"));
    await assertError(diff(cwd, "main:api.yaml", "api.yaml"), /in a submodule whose commit \w+ has not been fetched/);
  });

  it("takes an ignored file from the disk, and no other", async () => {
    const cwd = repository({
      "api.yaml": api("node_modules/pets/pet.yaml"),
      "b.yaml": api(),
      ".gitignore": "node_modules/",
    });
    writeFiles(cwd, { "node_modules/.store/pet.yaml": pet("name"), ...EDIT });
    symlinkSync(".store", join(cwd, "node_modules/pets"));
    assert.equal((await diff(cwd, "main:api.yaml", "api.yaml")).stdout, "no changes\n");
    await assertError(
      diff(cwd, "main:b.yaml", "b.yaml"),
      /^main:b.yaml:7:\d+: .*main:parts.pet.yaml: the revision has no/,
    );
  });

  it("passes a new contract, with all of it added", async () => {
    const cwd = repository({ "api.yaml": api().replace("/pet:", "/other:"), ...EDIT });
    writeFiles(cwd, { "shop/api.yaml": api("../parts/pet.yaml") });
    assert.deepEqual(await diff(join(cwd, "shop"), "main:api.yaml", "api.yaml"), {
      code: 0,
      stdout: "api.yaml:5:5: safe: GET /pet: the operation was added [operation-added]\n0 breaking changes, 1 safe\n",
      stderr:
        "warning[new-contract]: main:api.yaml does not exist, so the contract is new, and all of it counts as added\n",
    });
  });

  it("takes no slip, ignored file or renamed one for a new contract", async () => {
    const cwd = repository({ ...FILES, ".gitignore": "built.yaml", "built.yaml": api() });
    await assertError(diff(cwd, "main:apo.yaml", "api.yaml"), /main:apo.yaml: the revision has no such file/);
    await assertError(diff(cwd, "main:built.yaml", "built.yaml"), /git ignores it/);
    git(cwd, "mv", "api.yaml", "pets.yaml");
    commit(cwd, EDIT);
    for (const next of ["pets.yaml", "HEAD:pets.yaml"]) {
      const { code, stdout, stderr } = await diff(cwd, "HEAD~1:pets.yaml", next);
      assert.deepEqual([code, stdout], [1, removal("HEAD~1:parts/pet.yaml")]);
      assert.match(stderr, /^warning\[renamed-contract\]: .* HEAD~1:api.yaml is compared/);
    }
  });

  it("says what a clone lacks", async () => {
    const clone = (...flags) => {
      const cwd = project();
      git(cwd, "clone", ...flags, pathToFileURL(history).href, ".");
      return cwd;
    };
    const [shallow, detached] = [clone("--depth", "1"), clone("--branch", "v1")];
    await assertError(diff(shallow, "HEAD~1:api.yaml", "api.yaml"), /shallow-clone.*`HEAD~1`.*fetch-depth: 0/s);
    await assertError(diff(detached, "main:api.yaml", "api.yaml"), /bad-revision.*did you mean `origin\/main`/s);
    await assertRemoval(diff(detached, "api.yaml", "origin/main:api.yaml"), "parts/pet.yaml");
  });

  it("refuses a bad revision, and hands none to a shell or as an option", async () => {
    for (const name of ["mian", "$(touch made)", "--output=made", "--all", "v1..main"])
      await assertError(diff(history, "--", `${name}:api.yaml`, "api.yaml"), /bad-revision.*git knows no revision/);
    assert.ok(!existsSync(join(history, "made")));
    await assertError(diff(history, ":api.yaml", "api.yaml"), /names no revision/);
    await assertError(diff(history, "main:", "api.yaml"), /names no path/);
  });

  it("needs git and a repository only for a revision", async () => {
    const cwd = project({ ...FILES, "main:api.yaml": api() });
    const bare = (old) => node([BIN, "diff", old, "api.yaml"], { cwd, env: { ...ENV, PATH: cwd } });
    assert.equal((await bare("main:api.yaml")).stdout, "no changes\n");
    for (const path of ["C:\\specs\\api.yaml", "c:/specs/api.yaml", "./a:b.yaml", "file:///api.yaml"])
      await assertError(bare(path), /error\[unreadable-file\]/);
    await assertError(bare("v1:api.yaml"), /error\[no-git\]/);
    await assertError(diff(cwd, "v1:api.yaml", "api.yaml"), /error\[no-repository\].*not a git repository/);
  });
});
