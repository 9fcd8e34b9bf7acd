// Keeps the installed page's files, so that it opens with no network.

const worker = /** @type {ServiceWorkerGlobalScope} */ (/** @type {unknown} */ (self));
const FILES = ["index.html", "manifest.webmanifest", "icon-192.png", "icon-512.png"];
const OURS = `meridiana ${worker.registration.scope} `;
const CACHE = `${OURS}$version`; // a new page changes this, so the browser fetches it when it can

worker.addEventListener("install", (event) => {
  const fresh = FILES.map((file) => new Request(file, { cache: "reload" }));
  event.waitUntil(
    caches
      .open(CACHE)
      .then((cache) => cache.addAll(fresh))
      .then(() => worker.skipWaiting()),
  );
});

worker.addEventListener("activate", (event) => {
  const outdated = (/** @type {string} */ name) => name.startsWith(OURS) && name !== CACHE;
  const cleared = caches
    .keys()
    .then((names) => Promise.all(names.filter(outdated).map((name) => caches.delete(name))));
  event.waitUntil(cleared.then(() => worker.clients.claim()));
});

worker.addEventListener("fetch", (event) => {
  const file =
    event.request.url.slice(worker.registration.scope.length).replace(/[?#].*/, "") || "index.html";
  if (FILES.includes(file)) event.respondWith(kept(file, event.request));
});

/** @type {(file: string, request: Request) => Promise<Response>} */
async function kept(file, request) {
  const found = await caches.match(file, { cacheName: CACHE });
  // Some hosts redirect index.html, and a browser will not open a page from a redirected response.
  return found ? new Response(found.body, found) : fetch(request);
}
