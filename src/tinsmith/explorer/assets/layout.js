// Lays out a control-flow graph in layers, from top to bottom.
//
// Without its back edges the graph has no cycles, and a block's layer is its longest path from the
// entry. An edge gets a waypoint in each layer that it passes, so it never crosses a block. Back
// edges leave and arrive by a lane on a block's right.

const LAYER_GAP = 30;
const NODE_GAP = 14;
const LANE = 14;
const MARGIN = 10;
const SWEEPS = 6;

// Takes blocks with `width`, `height` and `successors`. Gives each an `x` (its middle) and a `y`
// (its top), and returns the drawing's size and its edges, each with the points along it.
function layOut(blocks) {
  const { order, edges } = search(blocks);
  const layers = assignLayers(order, edges);
  for (const edge of edges) thread(edge, layers);
  untangle(layers);
  const width = placeAcross(layers);
  const height = placeDown(layers);
  route(blocks, edges);
  return { width, height, edges };
}

// Returns the blocks in reverse postorder, and the edges.
function search(blocks) {
  const order = [];
  const edges = [];
  const states = new Map();
  for (const root of blocks) {
    if (states.has(root)) continue;
    states.set(root, "open");
    for (const stack = [{ from: root, left: root.successors.length }]; stack.length; ) {
      const top = stack.at(-1);
      if (top.left-- === 0) {
        states.set(top.from, "closed");
        order.push(stack.pop().from);
        continue;
      }
      const to = blocks[top.from.successors[top.left]];
      edges.push({ from: top.from, to, index: top.left, isBack: states.get(to) === "open" });
      if (!states.has(to)) {
        states.set(to, "open");
        stack.push({ from: to, left: to.successors.length });
      }
    }
  }
  return { order: order.reverse(), edges };
}

function assignLayers(order, edges) {
  for (const block of order) {
    Object.assign(block, { layer: 0, lane: 0, above: [], below: [], exits: [], entries: [] });
  }
  for (const edge of edges) {
    if (edge.isBack) {
      edge.from.lane = edge.to.lane = LANE;
    } else {
      edge.from.exits.push(edge);
      edge.to.entries.push(edge);
    }
  }
  const layers = [];
  for (const block of order) {
    for (const { to } of block.exits) to.layer = Math.max(to.layer, block.layer + 1);
    (layers[block.layer] ??= []).push(block);
  }
  return layers;
}

// Gives an edge its `stops`, one for each layer from its upper end to its lower end.
function thread(edge, layers) {
  const [upper, lower] = edge.isBack ? [edge.to, edge.from] : [edge.from, edge.to];
  const end = (node) => ({ node, offset: edge.isBack ? node.width / 2 + LANE : 0 });
  edge.stops = [end(upper)];
  for (let layer = upper.layer + 1; layer < lower.layer; layer++) {
    const node = { width: 0, height: 0, lane: 0, layer, above: [], below: [] };
    layers[layer].push(node);
    edge.stops.push({ node, offset: 0 });
  }
  if (upper !== lower) edge.stops.push(end(lower));
  for (let i = 1; i < edge.stops.length; i++) {
    const [a, b] = edge.stops.slice(i - 1, i + 1);
    a.node.below.push({ node: b.node, shift: b.offset - a.offset });
    b.node.above.push({ node: a.node, shift: a.offset - b.offset });
  }
}

function mean(items, measure, otherwise) {
  return items.length ? items.reduce((sum, item) => sum + measure(item), 0) / items.length : otherwise;
}

// Visits the layers downward and upward in turn, with the side that has just been visited.
function sweep(layers, visit) {
  for (let round = 0; round <= SWEEPS; round++) {
    const isDown = round % 2 === 0;
    for (const layer of isDown ? layers : layers.toReversed()) visit(layer, isDown ? "above" : "below");
  }
}

// Sorts each layer by where its nodes' neighbours are, which removes most crossings.
function untangle(layers) {
  const number = (layer) => layer.forEach((node, place) => (node.place = place - layer.length / 2));
  layers.forEach(number);
  sweep(layers, (layer, side) => {
    const placeOf = (link) => link.node.place + 0.4 * Math.sign(link.shift);
    for (const node of layer) node.wish = mean(node[side], placeOf, node.place);
    number(layer.sort((a, b) => a.wish - b.wish));
  });
}

function placeAcross(layers) {
  const nodes = layers.flat();
  for (const node of nodes) node.x = 0;
  const xOf = (link) => link.node.x + link.shift;
  sweep(layers, (layer, side) => pack(layer, (node) => mean(node[side], xOf, node.x)));
  sweep(layers, (layer) => pack(layer, (node) => mean([...node.above, ...node.below], xOf, node.x)));
  const left = nodes.reduce((least, n) => Math.min(least, n.x - n.width / 2), Infinity);
  for (const node of nodes) node.x += MARGIN - left;
  return nodes.reduce((most, n) => Math.max(most, n.x + n.width / 2 + n.lane), 0) + MARGIN;
}

// Puts a layer's nodes as near their wishes as they can be, in order and apart. Nodes that would
// overlap join a group, which moves as one to the mean of their wishes.
function pack(layer, wishOf) {
  const groups = [];
  let used = 0;
  for (const node of layer) {
    node.packed = used + node.width / 2;
    used += node.width + node.lane + NODE_GAP;
    const group = { sum: wishOf(node) - node.packed, count: 1 };
    while (groups.length && groups.at(-1).sum / groups.at(-1).count > group.sum / group.count) {
      const { sum, count } = groups.pop();
      group.sum += sum;
      group.count += count;
    }
    groups.push(group);
  }
  let next = 0;
  for (const { sum, count } of groups) {
    for (const node of layer.slice(next, (next += count))) node.x = node.packed + sum / count;
  }
}

function placeDown(layers) {
  let y = MARGIN;
  for (const layer of layers) {
    const bottom = y + Math.max(...layer.map((node) => node.height));
    for (const node of layer) Object.assign(node, { y, bottom });
    y = bottom + LAYER_GAP + Math.min(layer.length, 30);
  }
  return layers.at(-1)[0].bottom + MARGIN;
}

// Spreads the edges along the top and the bottom of each block, and lists their points downward.
function route(blocks, edges) {
  const spread = (block, sideEdges, near, far) => {
    const step = Math.min(22, block.width / (sideEdges.length + 1));
    sideEdges.sort((a, b) => a.stops.at(far).node.x - b.stops.at(far).node.x);
    sideEdges.forEach((edge, i) => (edge.stops.at(near).offset = step * (i - (sideEdges.length - 1) / 2)));
  };
  for (const block of blocks) {
    spread(block, block.exits, 0, 1);
    spread(block, block.entries, -1, -2);
  }
  for (const edge of edges) {
    edge.points = edge.stops.flatMap(({ node, offset }, i) => {
      const x = node.x + offset;
      if (i > 0 && i === edge.stops.length - 1) return [[x, node.y]];
      return [[x, i === 0 ? node.y + node.height : node.y], [x, node.bottom]];
    });
  }
}
