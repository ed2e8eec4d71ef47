const box = document.getElementById("search");
const filter = document.getElementById("filter");
const list = document.getElementById("cities");
const status = document.getElementById("status");
const countryNames = new Intl.DisplayNames("en", { type: "region" });

const NONE = -1;
const PATIENCE_MS = 2000;
let cities = [];
let active = NONE;

// The request whose reply is awaited. While there is one, the list belongs to an earlier text and cannot be chosen from.
let pending = null;

async function search() {
    if (box.value.trim() === "") {
        close();
        return;
    }

    if (status.className === "choice") {
        close();
    }

    const request = new AbortController();
    waitFor(request);
    activate(NONE);
    const stall = setTimeout(() => {
        if (request === pending) {
            show([], "The server is not answering.", "error");
        }
    }, PATIENCE_MS);
    const reply = await ask(`suggest?${new URLSearchParams({ text: box.value, country: filter.value })}`, request.signal);
    clearTimeout(stall);

    // Replies can arrive in any order, and after the list has closed.
    if (request !== pending) {
        return;
    }

    waitFor(null);
    if (reply === null) {
        show([], "The server did not answer. Is it still running?", "error");
    } else {
        const time = `${format(reply.searched)} ${reply.searched === 1 ? "city" : "cities"} searched in ${format(Math.ceil(reply.microseconds))} µs`;
        show(reply.cities, reply.cities.length > 0 ? time : `No match. ${time}`, "timing");
    }
}

function waitFor(request) {
    pending?.abort();
    pending = request;
    list.ariaBusy = String(pending !== null);
}

async function ask(address, signal) {
    try {
        const response = await fetch(address, { signal });
        return response.ok ? await response.json() : null;
    } catch {
        return null;
    }
}

function show(found, message, kind) {
    cities = found;
    list.replaceChildren(...cities.map(optionFor));
    list.hidden = cities.length === 0;
    box.ariaExpanded = String(!list.hidden);
    status.textContent = message;
    status.className = kind;
    activate(NONE);
}

function close(message = "", kind = "timing") {
    waitFor(null);
    show([], message, kind);
}

async function choose(city) {
    if (pending !== null) {
        return;
    }

    const facts = `${city.name}, ${regionOf(city)}${countryName(city.country)}: population ${format(city.population)}`;
    box.value = city.name;
    close(facts, "choice");
    const isCounted = await count(city);

    // The visitor may have moved on.
    if (status.textContent === facts) {
        status.textContent = `${facts}. ${isCounted ? `Chosen ${times(city.choices + 1)}, so it ranks higher.` : "The server did not count this choice."}`;
        status.className = isCounted ? "choice" : "error";
    }
}

// keepalive lets the request outlast the page.
async function count({ id }) {
    try {
        const headers = { "Content-Type": "application/json" };
        return (await fetch("choose", { method: "POST", headers, body: JSON.stringify({ id }), keepalive: true })).ok;
    } catch {
        return false;
    }
}

function activate(position) {
    active = position;
    [...list.children].forEach((option, index) => option.ariaSelected = String(index === active));
    if (active === NONE) {
        box.removeAttribute("aria-activedescendant");
    } else {
        box.setAttribute("aria-activedescendant", list.children[active].id);
        list.children[active].scrollIntoView({ block: "nearest" });
    }
}

function optionFor(city, index) {
    const { name, alias, matches, typos } = city;
    const names = alias === null
        ? [element("bdi", "name", ...highlight(name, matches))]
        : [element("bdi", "name", name), " ", element("span", "alias", element("bdi", "", ...highlight(alias, matches)))];
    const option = element("li", "city",
        element("span", "names", ...names),
        element("span", "place", regionOf(city), element("span", "country", countryName(city.country))),
        ...city.choices === 0 ? [] : [element("span", "chosen", `chosen ${times(city.choices)}`)],
        element("span", "typos", typos === 0 ? "" : typos === 1 ? "1 typo" : `${typos} typos`),
        element("span", "population", format(city.population)));
    option.id = `city-${index}`;
    option.setAttribute("role", "option");
    option.addEventListener("click", () => choose(city));
    return option;
}

function highlight(text, matches) {
    const pieces = [];
    let shown = 0;
    for (const { start, end } of matches) {
        pieces.push(text.slice(shown, start), element("mark", "match", text.slice(start, end)));
        shown = end;
    }

    return [...pieces, text.slice(shown)];
}

// append makes a text node of a string, so markup in a name is shown and never parsed.
function element(tag, className, ...children) {
    const made = document.createElement(tag);
    made.className = className;
    made.append(...children);
    return made;
}

// The region tells cities of one name apart, which one that is named after its city cannot do.
function regionOf(city) {
    return city.region === "" || city.region === city.name ? "" : `${city.region}, `;
}

// Intl throws on anything but a well-formed code.
function countryName(code) {
    return /^[A-Z]{2}$/.test(code) ? countryNames.of(code) : code;
}

async function listCountries() {
    const options = (await ask("countries") ?? []).map(code => new Option(countryName(code), code));
    filter.append(...options.sort((one, other) => one.text.localeCompare(other.text, "en")));
}

function times(number) {
    return number === 1 ? "once" : `${format(number)} times`;
}

function format(number) {
    return number.toLocaleString("en");
}

box.addEventListener("keydown", event => {
    // An input method needs these keys for its own candidates. Safari ends the composition before its last key, which only 229 reveals.
    if (event.isComposing || event.keyCode === 229) {
        return;
    }

    if (list.hidden && (event.key === "ArrowDown" || event.key === "ArrowUp")) {
        search();
    } else if (event.key === "ArrowDown") {
        activate(pending ? NONE : (active + 1) % cities.length);
    } else if (event.key === "ArrowUp") {
        activate(pending ? NONE : (active > 0 ? active : cities.length) - 1);
    } else if (event.key === "Enter" && active !== NONE) {
        choose(cities[active]);
    } else if (event.key === "Escape") {
        if (list.hidden && pending === null) {
            box.value = "";
        }

        close();
    } else {
        return;
    }

    event.preventDefault();
});

box.addEventListener("input", search);
filter.addEventListener("change", search);

// The list stays open while the focus moves between the box and the filter. A choice or an error outlasts the focus.
const controls = document.getElementById("controls");
controls.addEventListener("focusout", event => {
    if (!controls.contains(event.relatedTarget)) {
        close(status.className === "timing" ? "" : status.textContent, status.className);
    }
});

// Otherwise the box would lose the focus, and the list would close before the click.
list.addEventListener("mousedown", event => event.preventDefault());

// The first click of a double click closes the list, and the second would land on whatever takes its place.
let clicksBeganOnList = false;
for (const type of ["mousedown", "click"]) {
    document.addEventListener(type, event => {
        if (event.detail <= 1) {
            clicksBeganOnList = list.contains(event.target);
        } else if (clicksBeganOnList) {
            event.preventDefault();
        }
    }, { capture: true });
}

listCountries();
