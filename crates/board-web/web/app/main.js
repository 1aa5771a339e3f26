// The page of the app. Beside a report's screens it has #add, #people, #queue and #settings.

import { errorView } from "../report/screens.js";
import { catchDrops } from "./add.js";
import { App } from "./app.js";
import { get } from "./server.js";
import { Training } from "./training.js";
import { Watch } from "./watch.js";

async function start() {
  const [watch, training] = [new Watch(await get("state")), new Training()];
  await training.load(watch);
  if (watch.state.management) catchDrops();
  return new App(watch, training);
}

start().catch((error) => document.body.prepend(errorView(error)));
