import type { Pet, PetstoreApi } from "../../generated/petstore/index.js";

/** A pet store that keeps its pets in memory. */
export function createApi(): PetstoreApi {
  const pets = new Map<number, Pet>([[1, { id: 1, name: "Rex", status: "available" }]]);
  let lastId = 1;
  return {
    listPets({ query }) {
      const found = [...pets.values()].filter((pet) => query.status?.includes(pet.status) ?? true);
      return { status: 200, headers: { "X-Total-Count": found.length }, body: found.slice(0, query.limit) };
    },
    addPet({ body }) {
      const pet = { id: ++lastId, ...body };
      pets.set(pet.id, pet);
      return { status: 201, body: pet };
    },
    getPetById({ path }) {
      const pet = pets.get(path.petId);
      return pet ? { status: 200, body: pet } : { status: 404 };
    },
    deletePet({ path }) {
      return pets.delete(path.petId) ? { status: 204 } : { status: 404 };
    },
    placeOrder({ body }) {
      const pet = pets.get(body.petId);
      if (!pet) return { status: 404 };
      if (pet.status === "sold") return { status: 409, body: { reason: `${pet.name} is sold` } };
      pet.status = "sold";
      return { status: 201, body: { id: ++lastId, petId: pet.id } };
    },
  };
}
