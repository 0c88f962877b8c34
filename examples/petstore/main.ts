import { serve } from "xidl-trait/runtime";
import { createPetstoreRouter } from "../../generated/petstore/index.js";
import { createApi } from "./api.js";

const keys = new Set([process.env.API_KEY ?? "demo"]);
const router = createPetstoreRouter(createApi(), {
  security: { api_key: (key) => keys.has(key) },
  undeclaredProperties: "drop",
});
const { url } = await serve(router, { port: Number(process.env.PORT ?? 3000) });
console.log(`try: curl ${url}/pets/1`);
