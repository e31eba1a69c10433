// While figures are being worked out, asks for this page again, and loads it once it has them all.
const deferredProgress = document.getElementById("deferred-progress");

async function askAgain() {
  try {
    const answer = await fetch(location.href, { cache: "no-store" });
    const page = new DOMParser().parseFromString(await answer.text(), "text/html");
    const progress = page.getElementById("deferred-progress");
    if (!progress) return location.reload();
    if (progress.textContent !== deferredProgress.textContent) deferredProgress.replaceChildren(...progress.childNodes);
  } catch {
    deferredProgress.textContent = "The server does not answer. This page will keep trying.";
  }
  setTimeout(askAgain, 2000);
}

setTimeout(askAgain, 1000);
