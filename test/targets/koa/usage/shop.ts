import Koa from "koa";
import {
  createOrdersRouter,
  createPetsRouter,
  createPetstoreRouter,
  type OrdersApi,
  type PetsApi,
  type PetstoreApi,
  PetstoreClient,
  type PetstoreRouterOptions,
} from "./petstore/index.js";

declare const api: PetstoreApi;
const security = { api_key: (key: string) => key === "k" };

new Koa().use(createPetstoreRouter(api, { security }).routes());
createPetstoreRouter({}, { security, partial: true });
createOrdersRouter(api);
// @ts-expect-error: a method is missing
createPetstoreRouter({ listPets: api.listPets }, { security });
// @ts-expect-error: the options are missing
createPetstoreRouter(api);
// @ts-expect-error: a verifier is missing
createPetsRouter(api, { security: {} });
// @ts-expect-error: a verifier gives a boolean
createPetstoreRouter(api, { security: { api_key: () => ({ user: 1 }) } });
// @ts-expect-error: there is no such operation
createPetstoreRouter(api, { security, middleware: { listPet: [] } });

type Find = PetsApi["getPetById"];
export const finders: Find[] = [
  () => ({ status: 404 }),
  async ({ path }) => (path.petId > 0 ? { status: 200, body: { id: 1, name: "a", status: "sold" } } : { status: 404 }),
  ({ path }) => ({ status: path.petId > 0 ? 200 : 404, body: { id: 1, name: "a", status: "sold" } }),
  // @ts-expect-error: the body is wrong
  () => ({ status: 200, body: { id: "1", name: "a", status: "sold" } }),
  // @ts-expect-error: the body is missing
  () => ({ status: 200 }),
  // @ts-expect-error: the status is not declared
  () => ({ status: 418 }),
  // @ts-expect-error: the operation has no query
  ({ query }) => ({ status: 404, query }),
];

interface Session {
  user: string;
}
const stateful: Pick<PetsApi<Session>, "listPets" | "deletePet"> = {
  listPets: ({ query }, { state }) => ({
    status: 200,
    headers: { "X-Total-Count": query.limit + state.user.length },
    body: [],
  }),
  deletePet: (_, { auth }) => ({ status: auth.api_key.length > 0 ? 204 : 404 }),
};
const router = createPetsRouter<Session>(stateful, {
  partial: true,
  security: { api_key: (key, { koa }) => key === koa.state.user },
  // @ts-expect-error: the state has no such field
  middleware: (koa, next) => koa.state.role && next(),
});
new Koa<Session>().use(router.routes()).use(router.allowedMethods());

export class Orders implements OrdersApi {
  async placeOrder(): Promise<{ status: 404 }> {
    return { status: 404 };
  }
}

const client = new PetstoreClient("http://localhost", { auth: { api_key: async () => "k" } });
(await client.listPets()).headers["X-Total-Count"] satisfies number | undefined;
const found = await client.getPetById({ path: { petId: 1 } });
if (found.status === 200) found.body.name satisfies string;
// @ts-expect-error: a 404 has no body
found.body;
// @ts-expect-error: the path is missing
client.getPetById({});
// @ts-expect-error: the id is read-only
client.addPet({ body: { id: 1, name: "a", status: "sold" } });

declare const settings: PetstoreRouterOptions<Session>;
declare const whole: PetstoreApi<Session>;
createPetstoreRouter<Session>(whole, settings);
createPetstoreRouter<Session>(whole, { ...settings, partial: Date.now() > 0 });
