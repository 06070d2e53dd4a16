// Starts the page. After each change of the state, it is drawn and stored, and the day is read again
// if its rules have changed. `docs/contributor/page.md` describes the whole.

import { openFiles } from "./actions/files.js";
import { keepReadingCurrent } from "./actions/reading.js";
import { resumeSearch } from "./actions/search.js";
import { draw } from "./dom.js";
import { show, state, subscribe } from "./state.js";
import * as storage from "./storage.js";
import { app } from "./views/app.js";
import { attempt } from "./views/controls.js";

/** Two tabs would overwrite each other's work, so the one that was opened last takes over. */
function yieldToNewerTabs() {
  const tabs = new BroadcastChannel(storage.NAME);
  tabs.onmessage = () => show({ isSuperseded: true });
  tabs.postMessage("opened");
  // A page that comes back from the browser's history may have missed such a message.
  addEventListener("pageshow", (event) => event.persisted && location.reload());
}

function acceptDroppedFiles() {
  document.ondragover = (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    show({ isDragging: true });
  };
  document.ondragleave = () => show({ isDragging: false });
  document.ondrop = (event) => {
    const files = [...(event.dataTransfer?.files ?? [])];
    if (files.length === 0) return;
    event.preventDefault();
    show({ isDragging: false });
    attempt(() => openFiles(files));
  };
}

/** @param {boolean} cannotStore */
function noteStorage(cannotStore) {
  if (cannotStore !== state.screen.cannotStore) show({ cannotStore });
}

yieldToNewerTabs();
Object.assign(state, await storage.load().catch(() => noteStorage(true)));
const root = /** @type {HTMLElement} */ (document.getElementById("app"));
subscribe((mustStore) => {
  draw(root, app(state));
  if (state.screen.isSuperseded) return;
  if (mustStore) {
    storage.save(state).then(
      () => noteStorage(false),
      () => noteStorage(true),
    );
  }
  keepReadingCurrent();
});
acceptDroppedFiles();
addEventListener("afterprint", () => show({ isPrinting: false }));
show({});
resumeSearch();
