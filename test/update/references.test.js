import assert from "node:assert/strict";
import { checkOut } from "../support/updates.js";

describe("an update behind a reference with a percent sign", () => {
  const documentWith = (key, token, description) => `openapi: 3.1.0
info: { title: Shop, version: "1" }
paths:
  /offers:
    get:
      operationId: offers
      responses:
        200: { $ref: "#/components/responses/${token}" }
components:
  responses:
    "${key}": { description: ${description} }
`;

  for (const [what, key, token] of [
    ["an escape", "half off", "half%20off"],
    ["no escape", "50%faster", "50%faster"],
    ["part of the key, though it looks like an escape", "half%20off", "half%20off"],
  ]) {
    it(`changes the target, where the sign is ${what}`, async () => {
      const { idl, update } = await checkOut({ "api.yaml": documentWith(key, token, "Cheap") });
      assert.equal(await update(idl.replace("Cheap", "Dear")), documentWith(key, token, "Dear"));
    });
  }
});
