// A pane holds items (rows, or blocks) that can be pointed at, chosen, and lit.
//
// What is pointed at is a subject: `{ lines, block }`, which is some source lines, and the index
// of a block if the subject is a whole block.

class Pane {
  // `events` has `point(subject, pane)` and `choose(subject, pane)`.
  constructor(id, events) {
    this.section = document.getElementById(id);
    this.body = this.section.querySelector(".body");
    this.clear("");
    const subjectAt = (event) => {
      let node = event.target;
      while (node && !this.subjects.has(node)) node = node.parentNode;
      return node;
    };
    // Unlike mouseover, this does not fire when the rows move under a mouse that is still.
    this.body.addEventListener("mousemove", (event) => {
      events.point(this.subjects.get(subjectAt(event)), this);
    });
    this.body.addEventListener("mouseleave", () => events.point(undefined, this));
    this.body.addEventListener("click", (event) => {
      const node = subjectAt(event);
      this.setCursor(this.items.findIndex((item) => item.contains(node)));
      events.choose(this.subjects.get(node), this);
    });
    this.body.addEventListener("keydown", (event) => {
      const all = this.items.length;
      const steps = { ArrowDown: 1, ArrowUp: -1, PageDown: 20, PageUp: -20, End: all, Home: -all };
      if (!all || !Object.hasOwn(steps, event.key)) return;
      event.preventDefault();
      this.setCursor(Math.max(0, Math.min(all - 1, this.cursor + steps[event.key])));
      this.reveal([this.items[this.cursor]]);
      events.choose(this.subjects.get(this.items[this.cursor]), this);
    });
  }

  clear(caption) {
    this.section.querySelector("small").textContent = caption;
    this.body.replaceChildren();
    this.body.removeAttribute("aria-activedescendant");
    this.items = [];
    this.cursor = -1;
    this.subjects = new Map();
    this.byLine = new Map();
    this.byBlock = new Map();
    this.lit = [];
  }

  note(text) {
    this.body.append(element("p", "note", text));
  }

  // Lets the keyboard stop at a node.
  addItem(node) {
    node.id = `${this.section.id}-${this.items.length}`;
    node.setAttribute("role", "option");
    this.items.push(node);
  }

  // Has a node lit along with these lines, and along with a block.
  link(node, lines, block) {
    const add = (map, key) => (map.get(key) ?? map.set(key, []).get(key)).push(node);
    for (const line of lines) add(this.byLine, line);
    if (block !== undefined) add(this.byBlock, block);
  }

  setCursor(index) {
    this.items[this.cursor]?.removeAttribute("aria-selected");
    this.cursor = index;
    this.items[index]?.setAttribute("aria-selected", "true");
    this.body.setAttribute("aria-activedescendant", this.items[index]?.id ?? "");
  }

  light(subject) {
    for (const node of this.lit) node.classList.remove("lit");
    const lines = subject?.lines ?? [];
    this.lit = this.byBlock.get(subject?.block) ?? lines.flatMap((line) => this.byLine.get(line) ?? []);
    for (const node of this.lit) node.classList.add("lit");
  }

  // Scrolls to the first of the nodes, unless one of them is in sight.
  reveal(nodes) {
    const view = this.body.getBoundingClientRect();
    const boxes = nodes.map((node) => node.getBoundingClientRect());
    const isAcross = (box) => box.right > view.left && box.left < view.right;
    const isInSight = (box) => box.top >= view.top && box.bottom <= view.bottom && isAcross(box);
    if (!boxes.length || boxes.some(isInSight)) return;
    const [box] = boxes;
    const across = isAcross(box) ? 0 : box.left - view.left - view.width / 3;
    this.body.scrollBy(across, box.top - view.top - view.height / 3);
  }
}
