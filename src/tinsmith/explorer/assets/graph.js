// Draws a control-flow graph. A block has a cell for each row of its IR, in that row's hue.

const BLOCK_WIDTH = 66;
const CELL = 10;
const CELLS_ACROSS = 5;
const MAX_CELLS = 30;
const LEAST_SCALE = 0.7;

function shape(tag, attributes, ...children) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

// Each block has `name`, `successors`, `isBranch`, its `rows`' lines and its `subject`.
function drawGraph(pane, blocks, hueOf) {
  for (const block of blocks) {
    const cellRows = Math.ceil(Math.min(block.rows.length, MAX_CELLS) / CELLS_ACROSS);
    Object.assign(block, { width: BLOCK_WIDTH, height: 26 + CELL * cellRows });
  }
  const { width, height, edges } = layOut(blocks);
  const svg = shape("svg", { viewBox: `0 0 ${width} ${height}` }, ...edges.map(drawEdge));
  svg.style.width = `clamp(${width * LEAST_SCALE}px, 100%, ${width * 1.15}px)`;
  svg.append(...blocks.map((block) => drawBlock(pane, block, hueOf)));
  pane.body.append(svg);
  pane.reveal([pane.items[0]]);
}

function drawBlock(pane, block, hueOf) {
  const { width, height, subject } = block;
  const node = shape(
    "g",
    { class: "block", transform: `translate(${block.x - width / 2} ${block.y})` },
    shape("rect", { class: "box", width, height, rx: 6 }),
    shape("text", { class: "label", x: 8, y: 15 }, block.name),
    shape("text", { class: "comment", x: width - 8, y: 15 }, String(block.rows.length)),
  );
  pane.addItem(node);
  pane.subjects.set(node, subject);
  pane.link(node, subject.lines, subject.block);
  block.rows.slice(0, MAX_CELLS).forEach((line, i) => {
    const [x, y] = [9 + CELL * (i % CELLS_ACROSS), 21 + CELL * Math.floor(i / CELLS_ACROSS)];
    const size = CELL - 2;
    const cell = shape("rect", { class: `cell ${hueOf(line)}`, x, y, width: size, height: size, rx: 2 });
    pane.link(cell, [line], subject.block);
    node.append(cell);
  });
  return node;
}

function drawEdge({ from, to, index, isBack, points }) {
  const curves = points.slice(1).map(([x, y], i) => {
    const [lastX, lastY] = points[i];
    return `C${lastX} ${(lastY + y) / 2} ${x} ${(lastY + y) / 2} ${x} ${y}`;
  });
  let line = `M${points[0]}${curves.join("")}`;
  let head = `M${points.at(-1)}l-3.5 -7h7z`;
  if (isBack) {
    // The line runs from the target down to the source, and joins each at its right side.
    const [start, end] = [[to.x + to.width / 2, to.y + 11], [from.x + from.width / 2, from.y + 25]];
    const between = from === to ? "" : `V${points[0][1]}${curves.join("")}`;
    line = `M${start}h${LANE - 6}q6 0 6 6${between}V${end[1] - 6}q0 6 -6 6H${end[0]}`;
    head = `M${start}l7 -3.5v7z`;
  }
  const side = from.isBranch ? ["yes", "no"][index] : "";
  return shape(
    "g",
    { class: `edge ${side} ${isBack ? "back" : ""}` },
    shape("path", { class: "line", d: line }),
    shape("path", { class: "head", d: head }),
  );
}
