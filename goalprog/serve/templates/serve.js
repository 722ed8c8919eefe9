// The script of the page. Every change posts the whole form, and the server sends back HTML.
// Text from the server or the user goes into the page as textContent, and never as markup.

const token = new URLSearchParams(location.search).get("token");
const $ = (selector, within = document) => within.querySelector(selector);
const $$ = (selector, within = document) => [...within.querySelectorAll(selector)];
const cards = () => $$("#levels > .card");
const address = (path, more = {}) => `/${path}?${new URLSearchParams({ token, ...more })}`;
const GONE = "goalprog serve has stopped. Start it again, and open the address that it prints.";

const DOUBLE_CLICK = 700; // milliseconds, within which a second click on the same spot is ignored

let shown = Number($("#outcome").dataset.result); // the number of the result on the right
let latest = 0; // counts solves, so that the events of a superseded solve are ignored
let sent = Promise.resolve(); // solves must reach the server in the order in which they were made
let solving = null; // a promise that resolves when the latest solve has a result, or ends
let pointerUp = null; // a promise that resolves when the click in progress ends

// Talking to the server

async function post(path, body) {
  const request = { method: "POST", body: JSON.stringify(body) };
  const response = await fetch(address(path), request).catch(() => null);
  if (response?.ok) return response;
  return Response.json({ trouble: [response ? await response.text() : GONE] });
}

async function ask(path, body) {
  return (await post(path, { result: shown, ...body })).json();
}

async function* events(response) {
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let rest = "";
  try {
    for (let part; !(part = await reader.read()).done; ) {
      const lines = (rest + part.value).split("\n");
      rest = lines.pop();
      yield* lines.map(line => JSON.parse(line));
    }
    yield JSON.parse(rest);
  } catch {
    yield { trouble: [GONE] };
  }
}

function solve() {
  solving = new Promise(settle => solveAndShow(settle).finally(settle));
}

async function solveAndShow(settle) {
  const mine = ++latest;
  const form = readForm();
  setState("Solving…", true);
  const pinned = $$(".pin input").filter(typed).map(box => box.name);
  const twice = pinned.find((name, index) => pinned.indexOf(name) < index);
  const answer = twice
    ? Response.json({ faults: [{ field: twice, cause: "this one is pinned above already" }] })
    : (sent = sent.then(() => post("solve", form)));
  await pointerUp;
  if (mine !== latest) return;
  clearTrouble();
  showHints();
  for (const card of cards()) showLevel(card, "", "");
  for await (const event of events(await answer)) {
    await pointerUp;
    if (mine !== latest) continue;
    if (event.faults || event.trouble) setState("Not solved", true);
    if (event.overtaken) setState("Overtaken from another tab. Reload to go on.", true);
    if (event.result) {
      shown = event.result;
      setState("Up to date", false);
      settle();
    }
    show(event);
  }
  if (mine === latest) price();
}

// Fetch the trades, which follow the result. explain() cancels them, and then calls this again.
async function price() {
  const [mine, acts] = [latest, act.count];
  if (isStale()) return;
  const { outcome } = await ask("price");
  await pointerUp;
  if (outcome && mine === latest && acts === act.count) showOutcome(outcome);
}

// Handle the scenario buttons: Keep, Make baseline, Open, Remove and Bring back.
async function act(action, scenario) {
  const text = $("[name=name]")?.value;
  const keeps = action === "keep" || (action === "baseline" && scenario < 0);
  clearFaults($("main"));
  for (let awaited; keeps && awaited !== solving; ) await (awaited = solving);
  if (keeps && isStale()) {
    return showFault({ field: "name", cause: "there is no result to keep until the priorities can be solved" });
  }
  const mine = latest;
  if (keeps) setState("Keeping…", false);
  act.count++;
  const answer = await ask(action, { scenario: keeps ? shown : scenario, text });
  if (keeps && mine === latest) setState("Up to date", false);
  if (answer.outcome && mine !== latest) return solving.then(price);
  if (answer.trouble) $("#trouble").replaceChildren();
  show(answer);
  if (answer.form) solve();
  else price();
}
act.count = 0;

// Reading the form

function readForm() {
  const levels = cards().map((card, index) => {
    for (const kind of ["absolute", "relative"]) {
      $(`.${kind}`, card).name = `levels.${index + 1}.tolerance.${kind}`;
    }
    const goals = $$(".tile", card).map(tile => tile.dataset.goal);
    $(".grip", card).ariaLabel = `Level ${index + 1}: ${titleOf(card)}`;
    return { goals, absolute: typed($(".absolute", card)), relative: typed($(".relative", card)) };
  });
  const options = $$(".tile input").map(box => [box.name, typed(box)]);
  const changed = $$("#targets input").filter(box => typed(box) !== box.dataset.usual);
  const pins = $$(".pin").flatMap(row => {
    const [person, place] = [$("input", row), $("select", row).value];
    person.name = `pins.${typed(person)}`;
    const unpins = person.defaultValue && !place;
    return typed(person) && (place || unpins) ? [[typed(person), place || null]] : [];
  });
  return {
    origin: Number($("#origin").value),
    method: $("#method :checked").value,
    levels,
    options: Object.fromEntries(options),
    targets: Object.fromEntries(changed.map(box => [box.dataset.place, typed(box)])),
    pins: Object.fromEntries(pins),
  };
}

const typed = box => (box.type === "checkbox" ? box.checked : box.value.trim());
const isOrdered = () => $("#method :checked").value === "lexicographic";
const isStale = () => document.body.classList.contains("stale");
const toleranceOf = card => $$(".tolerance input", card).map(typed);
const describe = tolerance => tolerance.filter(Boolean).join(" or ");
const titleOf = card => $$("summary", card).map(title => title.textContent).join(" + ");

// Showing answers

function show({ form, outcome, people, levels, faults, trouble }) {
  if (form) $("#form").innerHTML = form;
  if (outcome) showOutcome(outcome);
  if (people) $("#found").innerHTML = people;
  if (levels) showLevels(levels);
  if (faults) faults.forEach(showFault);
  if (trouble) showTrouble(trouble);
}

// Show a result. It may be resent with more detail, so typed text and the focus are preserved.
function showOutcome(html) {
  const fresh = document.createElement("div");
  fresh.innerHTML = html;
  for (const link of $$("[data-download]", fresh)) {
    link.href = address(`download/${link.dataset.download}`, { result: link.dataset.scenario });
    link.download = "";
  }
  const [name, freshName] = [$("[name=name]"), $("[name=name]", fresh)];
  if (name?.defaultValue === freshName.defaultValue) freshName.value = name.value;
  const naming = name === document.activeElement;
  const box = $("#sought");
  const [sought, seeking] = [box?.value, box === document.activeElement];
  const old = [...$("#outcome").children];
  const parts = [...fresh.children].map(part => {
    part.source = part.outerHTML;
    return old.find(shownPart => shownPart.source === part.source && shownPart.result === shown) ?? part;
  });
  old.filter(part => !parts.includes(part)).forEach(part => part.remove());
  parts.forEach((part, index) => {
    part.result = shown;
    if (!part.isConnected) $("#outcome").insertBefore(part, $("#outcome").children[index] ?? null);
  });
  if (naming) $("[name=name]").focus();
  if (sought && $("#sought") !== box) search(Object.assign($("#sought"), { value: sought }));
  if (seeking) $("#sought").focus();
}

async function search(box) {
  const text = box.value;
  const answer = await ask("people", { text });
  if (text === box.value && box.isConnected) show(answer);
}

// Show each card's tolerance, flag incomplete pins, and disable controls that the method ignores.
function showHints() {
  const ordered = isOrdered();
  for (const card of cards()) {
    const [given, dropped] = [describe(toleranceOf(card)), card.dataset.setAside];
    const aside = dropped ? ` A tolerance of ${dropped} is set aside until these goals are parted.` : "";
    $(".given", card).textContent = `${given ? `Tolerance: ${given}.` : ""}${aside}`.trim();
    for (const control of $$(".moves button, .separate, .tolerance input", card)) control.disabled = !ordered;
    for (const handle of $$("[draggable]", card)) handle.draggable = ordered;
  }
  for (const row of $$(".pin")) {
    const [who, where] = [$("input", row), $("select", row).value];
    const half = Boolean(typed(who)) !== Boolean(where) && !(who.defaultValue && typed(who));
    $(".hint", row).textContent = half ? "This pin does not count until both boxes are filled." : "";
  }
}

// Show each level on its card. With several steps it shows the first, and is proven if all are.
function showLevels(levels) {
  if (!isOrdered()) return;
  for (const { goals, status, outcome } of levels) {
    const holds = tile => JSON.parse(tile.dataset.measures).some(name => goals.includes(name));
    const tile = $$(".tile").find(holds);
    if (!tile) continue;
    const card = tile.closest(".card");
    const first = goals.includes(JSON.parse(tile.dataset.measures)[0]);
    if (first) showLevel(card, status, outcome);
    else if (status === "feasible") card.dataset.status = status;
  }
}

function showLevel(card, status, outcome) {
  card.dataset.status = status;
  $(".reached", card).textContent = outcome;
}

function showFault({ field, cause }) {
  const named = $$("input[name]").filter(input => input.name === field).at(-1);
  const box = named ?? $$("input[name]").find(input => input.name.startsWith(`${field}.`));
  if (!box) return showTrouble([[field, cause].filter(Boolean).join(": ")]);
  const message = paragraph(cause, "span");
  Object.assign(message, { className: "fault", role: "alert" });
  box.ariaInvalid = "true";
  box.parentElement.append(message);
  (box.closest("details") ?? box.closest(".card")?.querySelector("details"))?.setAttribute("open", "");
  message.scrollIntoView({ block: "nearest" });
}

function showTrouble(lines) {
  $("#trouble").append(...lines.map(line => paragraph(line)));
  $("#trouble").hidden = false;
}

function clearTrouble() {
  $("#trouble").replaceChildren();
  $("#trouble").hidden = true;
  clearFaults(document);
}

function clearFaults(within) {
  for (const message of $$(".fault", within)) message.remove();
  for (const box of $$("[aria-invalid]", within)) box.ariaInvalid = null;
}

function setState(text, stale) {
  $("#state").textContent = text;
  document.body.classList.toggle("stale", stale);
}

function paragraph(text, tag = "p") {
  const className = text.startsWith("- ") ? "item" : "";
  return Object.assign(document.createElement(tag), { className, textContent: text.replace(/^- /, "") });
}

async function explain(button) {
  const { goal, place, person } = button.dataset;
  const question = (explain.latest = {});
  const subject = person ?? button.ariaLabel ?? button.closest("tr").cells[0].textContent;
  $("#question").textContent = `Why? ${subject}`;
  $("#answer").replaceChildren(paragraph("Working it out…"));
  $("#why").showModal();
  const { sentences, faults, trouble } = await ask("explain", { goal, place, person });
  const lines = sentences ?? trouble ?? faults.map(fault => fault.cause);
  if (question !== explain.latest) return;
  $("#answer").replaceChildren(...lines.map(line => paragraph(line)));
  price();
}

// Moving cards

function move(card, where, other, control = ".grip") {
  if (!other || other === card || !isOrdered()) return;
  if (where === "onto") merge(card, other);
  else other[where](card);
  announce(where === "onto" ? other : card, control);
}

// Move a card's goals into another card. Each tile stores its tolerance, for separate() to restore.
function merge(card, into) {
  for (const level of [card, into]) {
    const tiles = $$(".tile", level);
    for (const tile of tiles) if (tiles.length === 1 || !tile.tolerance) tile.tolerance = toleranceOf(level);
  }
  const lost = describe(toleranceOf(card));
  if (lost && lost !== describe(toleranceOf(into))) into.dataset.setAside = lost;
  $(".tiles", into).append(...$$(".tile", card));
  card.remove();
}

function separate(tile) {
  const [from, card] = [tile.closest(".card"), $("#blank-card").content.firstElementChild.cloneNode(true)];
  const restore = (level, tolerance) => $$(".tolerance input", level).forEach((box, k) => (box.value = tolerance[k]));
  const untouched = $$(".tile", from).some(other => String(other.tolerance) === String(toleranceOf(from)));
  from.after(card);
  $(".tiles", card).append(tile);
  if (tile.tolerance) restore(card, tile.tolerance);
  const [first, ...others] = $$(".tile", from).map(other => other.tolerance);
  if (first && others.every(other => String(other) === String(first))) {
    if (untouched) restore(from, first);
    delete from.dataset.setAside;
  }
  announce(card, ".grip");
}

// Store merged goals' former tolerances in the tab, to survive a reload. The server has the rest.
function rememberSetAside() {
  const merged = $$(".tile").filter(tile => tile.tolerance && tile.parentElement.children.length > 1);
  const entries = merged.map(tile => [tile.dataset.goal, [tile.tolerance, tile.closest(".card").dataset.setAside]]);
  sessionStorage.setItem("set aside", JSON.stringify(Object.fromEntries(entries)));
}

function recallSetAside() {
  const remembered = JSON.parse(sessionStorage.getItem("set aside") ?? "{}");
  for (const tile of $$(".tile").filter(tile => tile.parentElement.children.length > 1)) {
    const [tolerance, setAside] = remembered[tile.dataset.goal] ?? [];
    tile.tolerance = tolerance;
    if (setAside) tile.closest(".card").dataset.setAside = setAside;
  }
}

// After a card moves: solve, refocus the control (moving drops the focus), and announce the level.
function announce(card, control) {
  rememberSetAside();
  solve();
  $(control, card).focus();
  $("#spoken").textContent = `${titleOf(card)} is now level ${cards().indexOf(card) + 1}.`;
}

function step(card, up, merging, control) {
  const neighbour = up ? card.previousElementSibling : card.nextElementSibling;
  move(card, merging ? "onto" : up ? "before" : "after", neighbour, control);
}

// The drop target as [position, card]. A card's middle half merges, and its outer quarters reorder.
function landing(event) {
  const card = event.target.closest?.(".card");
  if (!card) return [];
  const { top, height } = card.getBoundingClientRect();
  const share = (event.clientY - top) / height;
  return [share < 0.25 ? "before" : share > 0.75 ? "after" : "onto", card];
}

let dragged = null;
const unmark = () => cards().forEach(card => card.classList.remove("before", "after", "onto"));

addEventListener("dragstart", event => {
  dragged = event.target.closest?.(".card");
  if (!dragged) return;
  event.dataTransfer.setData("text/plain", titleOf(dragged));
  event.dataTransfer.setDragImage(dragged, 16, 16);
});
addEventListener("dragover", event => {
  const [where, card] = landing(event);
  if (!dragged || !event.target.closest?.("#levels")) return;
  event.preventDefault();
  if (card) unmark();
  if (card && card !== dragged) card.classList.add(where);
});
addEventListener("drop", event => {
  if (!dragged) return;
  event.preventDefault();
  const below = cards().find(card => card.getBoundingClientRect().top > event.clientY);
  const [where, card] = landing(event);
  move(dragged, where ?? "before", card ?? below);
});
addEventListener("dragend", () => {
  unmark();
  dragged = null;
});

addEventListener("keydown", event => {
  if (event.target.matches(".grip") && ["ArrowUp", "ArrowDown"].includes(event.key)) {
    event.preventDefault();
    step(event.target.closest(".card"), event.key === "ArrowUp", event.shiftKey);
  }
  if (event.key === "Enter" && event.target.name === "name") $("[data-act=keep]").click();
});

// Everything else that can be clicked or typed in

// Delay updates from pointerdown until the click ends, so that nothing moves under the pointer.
addEventListener("pointerdown", () => {
  pointerUp = new Promise(resolve => {
    for (const end of ["pointerup", "pointercancel"]) addEventListener(end, () => setTimeout(resolve), { once: true });
    setTimeout(resolve, 2 * DOUBLE_CLICK); // an open <select> may swallow the pointerup event
  });
});

// Whether this is the second click of a double click. Another scenario's button may now be there.
function isRepeat({ timeStamp, clientX, clientY }, action) {
  const last = isRepeat.last;
  const near = last && Math.hypot(clientX - last.clientX, clientY - last.clientY) < 8;
  isRepeat.last = { timeStamp, clientX, clientY, action };
  return near && timeStamp - last.timeStamp < DOUBLE_CLICK && (clientX || action === last.action);
}

addEventListener("click", event => {
  const button = event.target.closest("button");
  if (!button) return;
  const { move, act: action, scenario, goal, person } = button.dataset;
  if (move === "separate") separate(button.closest(".tile"));
  else if (move) step(button.closest(".card"), move !== "down", move === "merge", `[data-move=${move}]`);
  else if (goal || person) explain(button);
  else if (button.id === "close") $("#why").close();
  else if (button.id === "add-pin") {
    button.before($("#blank-pin").content.cloneNode(true));
    $("input", button.previousElementSibling).focus();
  } else if (button.matches(".unpin")) {
    button.closest(".pin").remove();
    solve();
  } else if (action && !isRepeat(event, action)) act(action, Number(scenario ?? 0));
});

$("#form").addEventListener("change", solve);

// Warn before leaving a form with errors, because the server stores only a valid form.
addEventListener("beforeunload", event => $("#form .fault") && event.preventDefault());

addEventListener("input", ({ target }) => target.id === "sought" && search(target));

if (shown) showOutcome($("#outcome").dataset.html);
recallSetAside();
solve();
