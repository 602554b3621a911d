// Lays out a control-flow graph in layers, from top to bottom.
//
// Without its back edges the graph has no cycles, and a block's layer is its longest path from the
// entry, with what follows a loop below the whole loop. An edge gets a waypoint in each layer that
// it passes, so it never crosses a block. Back edges leave and arrive by a lane on a block's right.

const LAYER_GAP = 22;
const NODE_GAP = 12;
const LANE = 14;
const MARGIN = 10;
const SWEEPS = 6;
const WAYPOINT_WEIGHT = 8; // how much more a waypoint's wish counts than a block's

// Takes blocks with `width`, `height` and `successors`. Gives each an `x` (its middle) and a `y`
// (its top), and returns the drawing's size and its edges, each with the points along it.
function layOut(blocks) {
  const { order, edges } = search(blocks);
  const layers = assignLayers(order, edges);
  for (const edge of edges) thread(edge, layers);
  untangle(layers);
  const width = placeAcross(layers, edges);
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
  const sink = (upper, lower) => (lower.layer = Math.max(lower.layer, upper.layer + 1));
  const descend = () => order.forEach((block) => block.exits.forEach(({ to }) => sink(block, to)));
  const sequels = edges.filter((edge) => edge.isBack).map((edge) => [edge.from, afterLoop(edge)]);
  for (let round = 0; round < SWEEPS; round++) {
    descend();
    for (const [latch, blocks] of sequels) for (const block of blocks) sink(latch, block);
  }
  descend();
  const used = [...new Set(order.map((block) => block.layer))].sort((a, b) => a - b);
  const layers = used.map(() => []);
  for (const block of order) layers[(block.layer = used.indexOf(block.layer))].push(block);
  return layers;
}

// Returns the blocks that a loop leads to, other than those that only return.
function afterLoop({ from: latch, to: header }) {
  const inside = new Set([header, latch]);
  for (const block of inside) if (block !== header) for (const { from } of block.entries) inside.add(from);
  const targets = [...inside].flatMap((block) => block.exits.map(({ to }) => to));
  return targets.filter((block) => !inside.has(block) && block.exits.length);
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

function placeAcross(layers, edges) {
  const nodes = layers.flat();
  for (const node of nodes) node.x = 0;
  const xOf = (link) => link.node.x + link.shift;
  sweep(layers, (layer, side) => pack(layer, (node) => mean(node[side], xOf, node.x)));
  sweep(layers, (layer) => pack(layer, (node) => mean([...node.above, ...node.below], xOf, node.x)));
  straighten(layers, edges, (node) => mean([...node.above, ...node.below], xOf, node.x));
  const left = nodes.reduce((least, n) => Math.min(least, n.x - n.width / 2), Infinity);
  for (const node of nodes) node.x += MARGIN - left;
  return nodes.reduce((most, n) => Math.max(most, n.x + n.width / 2 + n.lane), 0) + MARGIN;
}

// Has all the waypoints of an edge wish for one place, and the blocks give way to them.
function straighten(layers, edges, wishOf) {
  const chains = edges.map(({ stops }) => stops.slice(1, -1).map(({ node }) => node));
  for (let round = 0; round < 3 * SWEEPS; round++) {
    for (const waypoints of chains) {
      const x = mean(waypoints, (node) => node.x);
      for (const node of waypoints) Object.assign(node, { column: x, weight: WAYPOINT_WEIGHT });
    }
    for (const layer of layers) pack(layer, (node) => node.column ?? wishOf(node));
  }
  for (const node of chains.flat()) if (Math.abs(node.x - node.column) < NODE_GAP / 2) node.x = node.column;
}

// Puts a layer's nodes as near their wishes as they can be, in order and apart. Nodes that would
// overlap join a group, which moves as one to the mean of their wishes.
function pack(layer, wishOf) {
  const groups = [];
  let used = 0;
  for (const node of layer) {
    node.packed = used + node.width / 2;
    used += node.width + node.lane + NODE_GAP;
    const group = { shift: wishOf(node) - node.packed, weight: node.weight ?? 1, count: 1 };
    while (groups.length && groups.at(-1).shift > group.shift) {
      const { shift, weight, count } = groups.pop();
      group.weight += weight;
      group.shift += ((shift - group.shift) * weight) / group.weight;
      group.count += count;
    }
    groups.push(group);
  }
  let next = 0;
  for (const { shift, count } of groups) {
    for (const node of layer.slice(next, (next += count))) node.x = node.packed + shift;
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
