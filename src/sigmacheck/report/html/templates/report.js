// Each entry of the browser's history keeps its filters and its place, so that Back and reload lose nothing.
const form = document.querySelector(".filters");
const overview = document.querySelector(".overview");
const status = form.querySelector("p");
const articles = [...document.querySelectorAll("article")];
const FIELDS = ["search", "verdict", "severity", "chapter"];
const KINDS = {
  display: ["display", "displays"],
  text: ["statement of the text", "statements of the text"],
  further: ["further claim", "further claims"],
};
const texts = new Map();

const plain = (text) => text.toLowerCase().replace(/[–−]/g, "-").replaceAll("_", "");
const linked = (hash) => (hash.length > 1 ? document.getElementById(hash.slice(1)) : null);
const filters = () => Object.fromEntries(FIELDS.map((name) => [name, form[name].value]));

// "Eq. (6.170)" is 6.170.
function bare(text) {
  return plain(text).trim().replace(/^(eq(uation|n)?\.?\s*(?=[\s(\d])|#)\s*/, "").replace(/^\((.*)\)$/, "$1").trim();
}

function numbered(text) {
  const has = (number) => (article) => JSON.parse(article.dataset.numbers).map(plain).includes(number);
  return articles.find(has(plain(text).trim())) ?? articles.find(has(bare(text)));
}

function mentions(article, words) {
  if (words.length && !texts.has(article)) texts.set(article, plain(article.textContent));
  return words.every((word) => texts.get(article).includes(word));
}

function counted(shown) {
  const parts = Object.entries(KINDS).flatMap(([kind, nouns]) => {
    const count = shown.filter((article) => article.dataset.kind === kind).length;
    return count ? [`${count} ${nouns[+(count > 1)]}`] : [];
  });
  return `${parts.join(", ") || "Nothing matches"}.`;
}

function apply(values = {}) {
  for (const name of FIELDS) {
    if (form[name].value !== (values[name] ?? "")) form[name].value = values[name] ?? "";
  }
  const words = bare(form.search.value).split(/\s+/).filter(Boolean);
  const named = words.length ? numbered(form.search.value) : null;
  for (const article of articles) {
    const chosen = FIELDS.slice(1).every((name) => ["", article.dataset[name]].includes(form[name].value));
    article.hidden = !(chosen && (named ? article === named : mentions(article, words)));
  }
  overview.hidden = FIELDS.some((name) => form[name].value.trim());
  status.hidden = !overview.hidden;
  form.querySelector("output").value = counted(articles.filter((article) => !article.hidden));
}

function remember(address = location.href) {
  history.replaceState({ filters: filters(), top: scrollY }, "", address);
}

// A link must reach its target even if the filters hide it.
function arrive(top) {
  const target = linked(location.hash);
  if (target?.closest("[hidden]")) apply();
  document.querySelector(".chosen")?.classList.remove("chosen");
  target?.classList.add("chosen");
  const below = target && scrollY + target.getBoundingClientRect().top - form.offsetHeight - 8;
  scrollTo(0, top ?? below ?? 0);
  remember();
}

function go(hash, values = filters()) {
  remember();
  history.pushState(null, "", hash);
  apply(values);
  arrive();
}

function refilter(values) {
  apply(values);
  document.querySelector(".chosen")?.classList.remove("chosen");
  scrollTo(0, 0);
  remember(location.href.split("#")[0]);
}

form.addEventListener("input", () => refilter(filters()));
form.all.addEventListener("click", () => refilter({}));
form.addEventListener("submit", (event) => {
  event.preventDefault();
  const target = numbered(form.search.value);
  if (target) {
    form.search.blur();
    go(`#${target.id}`, {});
  }
});
document.addEventListener("click", (event) => {
  const hash = event.target.closest("a")?.getAttribute("href") ?? "";
  if (linked(hash) && !(event.ctrlKey || event.metaKey || event.shiftKey || event.altKey)) {
    event.preventDefault();
    go(hash);
  }
});
addEventListener("popstate", ({ state }) => {
  apply(state?.filters ?? filters());
  arrive(state?.top);
});

let resting;
addEventListener("scroll", () => {
  clearTimeout(resting);
  resting = setTimeout(() => remember(), 200);
});

history.scrollRestoration = "manual";
form.hidden = false;
apply(history.state?.filters);
arrive(linked(location.hash) ? undefined : history.state?.top);
