// Fills the panes for the chosen function and pass, and keeps them lit alike.

const HUES = 12;
const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const state = { function: null, stage: 0, hues: new Map(), pointed: undefined, chosen: undefined };

const events = {
  point(subject, pane) {
    if (subject === state.pointed) return;
    state.pointed = subject;
    light(pane);
  },
  choose(subject, pane) {
    state.pointed = undefined;
    state.chosen = subject;
    light(pane);
  },
};
const panes = ["source", "ir", "graph", "assembly"].map((id) => new Pane(id, events));
const [sourcePane, irPane, graphPane, assemblyPane] = panes;

const count = (n, noun) => `${n.toLocaleString("en")} ${noun}${n === 1 ? "" : "s"}`;
const hueOf = (line) => (state.hues.has(line) ? `h${state.hues.get(line) % HUES}` : "");
const isChange = (stage) => stage.size !== undefined;
const changeAt = (index) => state.function.stages.findLast((s, i) => i <= index && isChange(s));

function placeOf(line) {
  const [path, first] = data.files.findLast(([, start]) => start <= line);
  return `${path}:${line - first + 1}`;
}

// Lights the subject everywhere. The pane that the user is in stays where it is.
function light(origin) {
  const subject = state.pointed ?? state.chosen;
  for (const pane of panes) pane.light(subject);
  for (const pane of panes) if (pane !== origin) pane.reveal(pane.lit);
  const isLine = subject && subject.block === undefined;
  const hue = isLine && getComputedStyle(sourcePane.lit[0]).getPropertyValue("--hue");
  graphPane.body.style.setProperty("--lit", hue || "var(--accent)");
  let status = "Point at a line or a block to see what goes with it. Click to hold it.";
  if (subject) {
    const what = isLine ? placeOf(subject.lines[0]) : count(subject.lines.length, "source line");
    status = `${what}: ${count(irPane.lit.length, "line")} of IR, ${assemblyPane.lit.length} of assembly`;
  }
  byId("status").textContent = status;
}

function addRow(pane, rows, line, block) {
  const row = rows.appendChild(element("div", `row ${hueOf(line)}`));
  pane.addItem(row);
  pane.link(row, line ? [line] : [], block);
  if (state.hues.has(line)) row.dataset.line = line;
  if (line) pane.subjects.set(row, { lines: [line] });
  return row;
}

function showSource() {
  const runs = state.function.source;
  const isOneFile = runs.every(([file]) => file === runs[0][0]);
  sourcePane.clear(runs.length && isOneFile ? data.files[runs[0][0]][0] : "");
  if (!runs.length) return sourcePane.note("No positions were given for this function.");
  const rows = sourcePane.body.appendChild(element("div", "rows"));
  let largest = 0;
  for (const [file, first, last] of runs) {
    const [path, start] = data.files[file];
    if (runs.length > 1) rows.append(element("div", "heading", isOneFile ? "\u22ef" : path));
    for (let line = first, inComment = false; line <= last; line++) {
      const row = addRow(sourcePane, rows, line);
      row.dataset.number = line - start + 1;
      inComment = colour(row, data.source[line], SOURCE_SYNTAX, inComment);
    }
    largest = Math.max(largest, last - start + 1);
  }
  rows.style.setProperty("--digits", `${String(largest).length}ch`);
}

function showCode(pane, code, syntax) {
  const rows = pane.body.appendChild(element("div", "rows"));
  let block;
  code.texts.forEach((text, i) => {
    const next = (block ?? -1) + 1;
    if (code.graph[next]?.[0] === i) block = next;
    colour(addRow(pane, rows, code.lines[i], block), data.texts[text], syntax);
  });
  if (code.omitted) pane.note(`The listing is cut here, with ${count(code.omitted, "line")} left.`);
}

// Blocks are numbered afresh as they come and go, which alone is no change to a row.
function markFresh(code, before) {
  const key = (text) => data.texts[text].replace(/\bb\d+\b/g, "b");
  const known = new Set(before.texts.map(key));
  code.texts.forEach((text, i) => {
    if (i > 0 && !known.has(key(text))) irPane.items[i].classList.add("fresh");
  });
}

function blocksOf(code) {
  return code.graph.map(([start, successors, isBranch], block) => {
    const rows = code.lines.slice(start + 1, code.graph[block + 1]?.[0]);
    const subject = { block, lines: [...new Set(rows)].filter(Boolean) };
    irPane.subjects.set(irPane.items[start], subject);
    return { name: data.texts[code.texts[start]].split(/[ :]/)[0], successors, isBranch, rows, subject };
  });
}

function showStage(index) {
  const stage = state.function.stages[(state.stage = index)];
  const { code, size } = changeAt(index);
  const scrolled = irPane.body.scrollTop;
  byId("passes").querySelectorAll("input")[index].checked = true;
  const verb = index === 0 ? "from the" : isChange(stage) ? "after" : "unchanged by";
  irPane.clear(`${verb} ${stage.name} \u00b7 ${count(size, "instruction")}`);
  graphPane.clear(code?.graph.length ? count(code.graph.length, "block") : "");
  if (code) {
    showCode(irPane, code, IR_SYNTAX);
    const before = isChange(stage) && changeAt(index - 1)?.code;
    if (before) markFresh(code, before);
    if (code.graph.length) drawGraph(graphPane, blocksOf(code), hueOf);
    else graphPane.note("This function is too large to draw.");
  } else {
    irPane.note("The page was full. To see this pass, explore the function alone, with --function.");
  }
  irPane.body.scrollTop = scrolled;
  state.pointed = undefined;
  if (state.chosen?.block !== undefined) state.chosen = undefined;
  light();
}

function showPasses() {
  const labels = state.function.stages.map((stage, index) => {
    const label = element("label", isChange(stage) ? "changed" : "", stage.name);
    const input = Object.assign(element("input"), { type: "radio", name: "pass" });
    input.addEventListener("change", () => showStage(index));
    label.prepend(input);
    label.title = isChange(stage) ? count(stage.size, "instruction") : `${stage.name} changed nothing`;
    if (index > 0 && isChange(stage)) {
      const growth = stage.size - changeAt(index - 1).size;
      const sign = growth > 0 ? "+" : growth < 0 ? "\u2212" : "\u00b1";
      label.append(element("small", "", sign + Math.abs(growth)));
    }
    return label;
  });
  const hadFocus = byId("passes").contains(document.activeElement);
  byId("passes").replaceChildren(...labels);
  if (hadFocus) labels[0].firstChild.focus();
}

function showFunction(index) {
  const { stages, assembly } = (state.function = data.functions[index]);
  byId("functions").selectedIndex = index;
  const lines = new Set([...stages.map((s) => s.code), assembly].flatMap((code) => code?.lines ?? []));
  lines.delete(0);
  state.hues = new Map([...lines].sort((a, b) => a - b).map((line, i) => [line, i]));
  state.chosen = undefined;
  showPasses();
  showSource();
  assemblyPane.clear(assembly ? count(assembly.size, "instruction") : "");
  if (assembly) showCode(assemblyPane, assembly, ASSEMBLY_SYNTAX);
  else assemblyPane.note("This function has no code of its own: it was inlined, or nothing uses it.");
  for (const pane of panes) pane.body.scrollTo(0, 0);
  sourcePane.reveal(sourcePane.byLine.get(stages[0].code.lines[0]) ?? []);
  showStage(stages.findLastIndex(isChange));
}

function stepPass(direction) {
  const isBeyond = (stage, i) => isChange(stage) && Math.sign(i - state.stage) === direction;
  const { stages } = state.function;
  const index = direction > 0 ? stages.findIndex(isBeyond) : stages.findLastIndex(isBeyond);
  if (index >= 0) showStage(index);
}

function stepFunction(direction) {
  const index = byId("functions").selectedIndex + direction;
  if (data.functions[index]) showFunction(index);
}

function switchTheme() {
  const { dataset } = document.documentElement;
  const preferred = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
  dataset.theme = (dataset.theme ?? preferred) === "dark" ? "light" : "dark";
}

function start() {
  const keys = new Map([["t", switchTheme]]);
  byId("theme").addEventListener("click", switchTheme);
  panes.forEach(({ section }, i) => {
    const button = byId("toggles").appendChild(element("button", "", section.querySelector("span").textContent));
    const toggle = () => (button.ariaPressed = !(section.hidden = !section.hidden));
    button.ariaPressed = true;
    button.addEventListener("click", toggle);
    keys.set(String(i + 1), toggle);
  });
  document.addEventListener("keydown", (event) => {
    const isShortcut = event.metaKey || event.ctrlKey !== event.altKey; // both together are AltGr
    if (!isShortcut && event.target !== byId("functions")) keys.get(event.key)?.();
  });
  if (!data.functions.length) return sourcePane.note("This module defines no functions.");

  keys.set("[", () => stepPass(-1)).set("]", () => stepPass(1));
  keys.set("p", () => stepFunction(-1)).set("n", () => stepFunction(1));
  keys.set("Escape", () => events.choose(undefined));
  byId("functions").append(...data.functions.map(({ name }) => element("option", "", name)));
  byId("functions").addEventListener("change", (event) => showFunction(event.target.selectedIndex));
  if (data.functionCount > data.functions.length) {
    const shown = data.functions.length.toLocaleString("en");
    byId("notice").textContent = `the first ${shown} of ${count(data.functionCount, "function")}`;
  }
  showFunction(Math.max(0, data.functions.findIndex(({ assembly }) => assembly)));
}

start();
