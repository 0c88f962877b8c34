import assert from "node:assert/strict";
import { once } from "node:events";
import { createServer } from "node:http";
import { launchBrowser } from "../../support/browser.js";
import { bundleForPage } from "../../support/bundle.js";
import { writeSpec } from "../../support/module.js";
import { integer, object, string } from "../../support/schemas.js";
import { openapi } from "../../support/specs.js";

const Signup = object(
  {
    email: { ...string, format: "email" },
    born: { ...string, format: "date-time" },
    contact: { oneOf: [{ ...string, pattern: "^\\+" }, integer] },
    plan: { $ref: "#/components/schemas/Plan" },
  },
  ["email"],
);
const SPEC = openapi({}, { schemas: { Signup, Plan: { enum: ["free", "pro"] } } });
const SCRIPT = `import { Plan } from "./test/enums.ts";
  import { SignupSchema } from "./test/validators.ts";
  const violations = [];
  document.addEventListener("securitypolicyviolation", (event) => violations.push(event.violatedDirective));
  const { born } = SignupSchema.parse({ email: "a@example.com", born: "2024-05-17T09:30:00Z", contact: "+1", plan: Plan.pro });
  const { issues } = SignupSchema.safeParse({ email: "a", plan: "gold" });
  // This one must be refused, or the policy would prove nothing.
  try { new Function(""); } catch {}
  setTimeout(() => {
    document.querySelector("output").textContent = JSON.stringify([born.getUTCFullYear(), issues.map((it) => it.pointer), violations]);
  }, 100);`;

describe("a generated validator in Chromium", () => {
  it("runs under a strict Content-Security-Policy", async () => {
    const { first } = await bundleForPage(
      SCRIPT,
      await writeSpec(SPEC, { types: true, validators: true, dates: "date" }),
    );
    const server = createServer((request, response) => {
      const isScript = request.url === "/main.js";
      response.writeHead(200, {
        "content-type": isScript ? "text/javascript" : "text/html",
        "content-security-policy": "default-src 'none'; script-src 'self'",
      });
      response.end(isScript ? first : '<output></output><script type="module" src="/main.js"></script>');
    }).listen(0, "127.0.0.1");
    await once(server, "listening");
    const browser = await launchBrowser();
    try {
      const page = await browser.newPage();
      await page.goto(`http://127.0.0.1:${server.address().port}/`);
      const text = await page.locator("output:not(:empty)").textContent();
      assert.deepEqual(JSON.parse(text), [2024, ["/email", "/plan"], ["script-src"]]);
    } finally {
      await browser.close();
      server.close();
    }
  });
});
