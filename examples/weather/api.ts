import { EventEmitter, on } from "node:events";
import type { Reading, WeatherApi } from "../../generated/weather/index.js";

/** A weather station that keeps its readings in memory. */
export function createApi(): WeatherApi {
  const readings: Reading[] = [];
  const arrivals = new EventEmitter().setMaxListeners(0);
  return {
    async record({ body }) {
      let count = 0;
      for await (const reading of body) {
        readings.push(reading);
        arrivals.emit("reading", reading);
        count++;
      }
      return { status: 200, body: count };
    },
    history() {
      async function* body() {
        yield* readings;
      }
      return { status: 200, body: body() };
    },
    follow({ query }, { signal }) {
      // The signal wakes the generator when its reader leaves.
      const arriving = on(arrivals, "reading", { signal }) as AsyncIterable<[Reading]>;
      async function* body() {
        for await (const [reading] of arriving) if (reading.sensor === (query.sensor ?? reading.sensor)) yield reading;
      }
      return { status: 200, body: body() };
    },
    archive() {
      async function* body() {
        for (const { sensor, celsius } of readings) yield `"${sensor.replaceAll('"', '""')}",${celsius}\n`;
      }
      return { status: 200, body: body() };
    },
    async *averages({ body }) {
      for await (const { sensor } of body) {
        const own = readings.filter((reading) => reading.sensor === sensor);
        yield own.length > 0 ? { celsius: own.reduce((sum, { celsius }) => sum + celsius, 0) / own.length } : {};
      }
    },
  };
}
