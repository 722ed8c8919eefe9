// The form is the draft: every change sends the whole of it, and the server sends back HTML.
// Text from the server or the user goes into the page as textContent, and never as markup.

const token = new URLSearchParams(location.search).get("token");
const $ = (selector, within = document) => within.querySelector(selector);
const $$ = (selector, within = document) => [...within.querySelectorAll(selector)];
const cards = () => $$("#levels > .card");
const address = (path, more = {}) => `/${path}?${new URLSearchParams({ token, ...more })}`;
const GONE = "goalprog serve has stopped. Start it again, and open the address that it prints.";

let shown = 0; // the number of the result on the right
let latest = 0; // counts solves, so that an overtaken one is ignored
let sent = Promise.resolve(); // solves must reach the server in the order in which they were made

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

async function solve() {
  const mine = ++latest;
  const form = readForm();
  clearTrouble();
  setState("Solving…", true);
  for (const card of cards()) showLevel(card, "", "");
  const pinned = $$(".pin input").filter(typed).map(box => box.name);
  const twice = pinned.find((name, index) => pinned.indexOf(name) < index);
  if (twice) {
    setState("Not solved", true);
    return showFault({ field: twice, cause: "this one is pinned above already" });
  }
  const response = await (sent = sent.then(() => post("solve", form)));
  for await (const event of events(response)) {
    if (mine !== latest) continue;
    if (event.faults || event.trouble) setState("Not solved", true);
    if (event.overtaken) setState("Overtaken from another tab. Reload to go on.", true);
    if (event.result) {
      shown = event.result;
      setState("Up to date", false);
    }
    show(event);
  }
}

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
    const [cadet, afsc] = [$("input", row), $("select", row).value];
    cadet.name = `pins.${typed(cadet)}`;
    const unpins = cadet.defaultValue && !afsc;
    return typed(cadet) && (afsc || unpins) ? [[typed(cadet), afsc || null]] : [];
  });
  return {
    origin: Number($("#origin").value),
    method: $("#method :checked").value,
    levels,
    options: Object.fromEntries(options),
    targets: Object.fromEntries(changed.map(box => [box.dataset.afsc, typed(box)])),
    pins: Object.fromEntries(pins),
  };
}

const typed = box => (box.type === "checkbox" ? box.checked : box.value.trim());
const titleOf = card => $$("summary", card).map(title => title.textContent).join(" + ");

// Showing answers

function show({ form, outcome, cadets, levels, faults, trouble }) {
  if (form) $("#form").innerHTML = form;
  if (outcome) showOutcome(outcome);
  if (cadets) $("#found").innerHTML = cadets;
  if (levels) showLevels(levels);
  if (faults) faults.forEach(showFault);
  if (trouble) showTrouble(trouble);
}

// A result is sent again as more is learnt of it, which must not disturb someone who is typing.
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
  const old = [...$("#outcome").children];
  const parts = [...fresh.children].map(part => {
    part.source = part.outerHTML;
    return old.find(own => own.source === part.source && own.result === shown) ?? part;
  });
  old.filter(own => !parts.includes(own)).forEach(own => own.remove());
  parts.forEach((part, index) => {
    part.result = shown;
    if (!part.isConnected) $("#outcome").insertBefore(part, $("#outcome").children[index] ?? null);
  });
  if (naming) $("[name=name]").focus();
}

// A card with several steps shows its first, and is proven only if they all are.
function showLevels(levels) {
  if ($("#method :checked").value !== "lexicographic") return;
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
  const named = $$("input[name]").filter(own => own.name === field).at(-1);
  const box = named ?? $$("input[name]").find(own => own.name.startsWith(`${field}.`));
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

function clearTrouble(within = document) {
  $("#trouble").replaceChildren();
  $("#trouble").hidden = true;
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
  const { goal, afsc, cadet } = button.dataset;
  const question = (explain.latest = {});
  const subject = cadet ?? button.ariaLabel ?? button.closest("tr").cells[0].textContent;
  $("#question").textContent = `Why? ${subject}`;
  $("#answer").replaceChildren(paragraph("Working it out…"));
  $("#why").showModal();
  const { sentences, faults, trouble } = await ask("explain", { goal, afsc, cadet });
  const lines = sentences ?? trouble ?? faults.map(fault => fault.cause);
  if (question === explain.latest) $("#answer").replaceChildren(...lines.map(line => paragraph(line)));
}

// Moving cards

function move(card, where, other) {
  if (!other || other === card) return;
  if (where === "onto") {
    $(".tiles", other).append(...$$(".tile", card));
    card.remove();
    card = other;
  } else {
    other[where](card);
  }
  announce(card);
}

function separate(tile) {
  const card = $("#blank-card").content.firstElementChild.cloneNode(true);
  tile.closest(".card").after(card);
  $(".tiles", card).append(tile);
  announce(card);
}

function announce(card) {
  solve();
  $(".grip", card).focus();
  $("#spoken").textContent = `${titleOf(card)} is now level ${cards().indexOf(card) + 1}.`;
}

function step(card, up, merging) {
  const neighbour = up ? card.previousElementSibling : card.nextElementSibling;
  move(card, merging ? "onto" : up ? "before" : "after", neighbour);
}

// The middle half of a card merges, and its top and bottom quarters reorder.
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

addEventListener("click", async event => {
  const button = event.target.closest("button");
  if (!button) return;
  const { move, act, scenario, goal, cadet } = button.dataset;
  if (move === "separate") separate(button.closest(".tile"));
  else if (move) step(button.closest(".card"), move !== "down", move === "merge");
  else if (goal || cadet) explain(button);
  else if (button.id === "close") $("#why").close();
  else if (button.id === "add-pin") {
    button.before($("#blank-pin").content.cloneNode(true));
    $("input", button.previousElementSibling).focus();
  } else if (button.matches(".unpin")) {
    button.closest(".pin").remove();
    solve();
  } else if (act) {
    clearTrouble($("main"));
    const answer = await ask(act, { scenario: Number(scenario ?? 0), text: $("[name=name]")?.value });
    show(answer);
    if (answer.form) solve();
  }
});

$("#form").addEventListener("change", solve);

// The server remembers only a form that it could read.
addEventListener("beforeunload", event => $("#form .fault") && event.preventDefault());

addEventListener("input", async ({ target }) => {
  if (target.id !== "sought") return;
  const text = target.value;
  const answer = await ask("cadets", { text });
  if (text === target.value) show(answer);
});

solve();
