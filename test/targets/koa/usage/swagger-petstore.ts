import { basePath, createSwaggerRouter, type Order, type Pet, type SwaggerApi, type User } from "./swagger/index.js";

const [pets, orders, users] = [new Map<number, Pet>(), new Map<number, Order>(), new Map<string, User>()];
let lastId = 0;
const DONE = { status: 204 } as const;
const MISSING = { status: 404 } as const;

const found = <Body>(body: Body | undefined) => (body === undefined ? MISSING : ({ status: 200, body } as const));
const petsWhere = (holds: (pet: Pet) => unknown) => ({ status: 200, body: [...pets.values()].filter(holds) }) as const;

function addUsers(list: User[]): typeof DONE {
  for (const user of list) users.set(user.username ?? "", user);
  return DONE;
}

function change(id: number | undefined, fields: Partial<Pet>): boolean {
  const pet = pets.get(id ?? 0);
  return pet !== undefined && Object.assign(pet, fields) === pet;
}

const api: SwaggerApi = {
  addPet({ body }) {
    pets.set(++lastId, { id: lastId, ...body });
    return DONE;
  },
  updatePet: ({ body }) => (change(petsWhere(({ name }) => name === body.name).body[0]?.id, body) ? DONE : MISSING),
  updatePetWithForm: ({ path, body }) =>
    change(path.petId, body?.name ? { name: body.name } : {}) ? DONE : { status: 405 },
  uploadFile({ path, body }) {
    change(path.petId, { photoUrls: body?.file ? [body.file.name] : [] });
    return { status: 200, body: { message: `${body?.file?.size} bytes` } };
  },
  findPetsByStatus: ({ query }) => petsWhere(({ status }) => status && query.status.includes(status)),
  findPetsByTags: ({ query }) => petsWhere(({ tags }) => tags?.some(({ name = "" }) => query.tags.includes(name))),
  getPetById: ({ path }) => found(pets.get(path.petId)),
  deletePet: ({ path }) => (pets.delete(path.petId) ? DONE : MISSING),
  getInventory() {
    const body: Record<string, number> = {};
    for (const { status = "unknown" } of pets.values()) body[status] = (body[status] ?? 0) + 1;
    return { status: 200, body };
  },
  placeOrder({ body }) {
    const order = { ...body, id: ++lastId };
    orders.set(order.id, order);
    return { status: 200, body: order };
  },
  getOrderById: ({ path }) => found(orders.get(path.orderId)),
  deleteOrder: ({ path }) => (orders.delete(path.orderId) ? DONE : MISSING),
  createUser: ({ body }) => addUsers([body]),
  createUsersWithArrayInput: ({ body }) => addUsers(body),
  createUsersWithListInput: ({ body }) => addUsers(body),
  loginUser: ({ query }) =>
    users.get(query.username)?.password === query.password ? { status: 200, body: query.username } : { status: 400 },
  logoutUser: () => DONE,
  getUserByName: ({ path }) => found(users.get(path.username)),
  updateUser: ({ path, body }) => (users.delete(path.username) ? addUsers([body]) : MISSING),
  deleteUser: ({ path }) => (users.delete(path.username) ? DONE : MISSING),
};

export const router = createSwaggerRouter(api, {
  prefix: basePath,
  security: { api_key: (key) => key === "k", petstore_auth: (token) => token === "t" },
});
