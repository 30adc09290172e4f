// Twice a second, takes over the page if it has changed, and loads the pictures again.
let shown;

async function refresh() {
  try {
    const page = await (await fetch(".", { signal: AbortSignal.timeout(10000) })).text();
    if (page !== shown) document.body = new DOMParser().parseFromString(page, "text/html").body;
    shown = page;
    await Promise.allSettled([...document.images].map((image) => {
      image.src = `${image.src.split("?")[0]}?${Date.now()}`;
      return image.decode();
    }));
  } catch {
    shown = document.body.className = "lost";
  }
  setTimeout(() => requestAnimationFrame(refresh), 500); // which waits while the tab is hidden
}

refresh();
