// Colours one line of source, IR or assembly. A group's name is the class of what it matches.

const words = (list) => String.raw`\b(?:${list.trim().split(/\s+/).join("|")})\b`;
const grammar = (groups) =>
  new RegExp(Object.entries(groups).map(([name, text]) => `(?<${name}>${text})`).join("|"), "g");

const QUOTED = String.raw`"(?:\\.|[^"\\])*"`;
const NUMBER = String.raw`\b\d[\w.]*`;

const SOURCE_SYNTAX = grammar({
  comment: String.raw`//.*|/\*.*?(?:\*/|$)`,
  string: String.raw`${QUOTED}|'(?:\\.|[^'\\])+'`,
  keyword: String.raw`^\s*#\w+|` + words(`break case const continue default do else enum extern for
    goto if inline restrict return sizeof static struct switch typedef union volatile while`),
  type: words(String.raw`bool char double float int long short signed unsigned void \w+_t`),
  number: NUMBER,
});

const IR_SYNTAX = grammar({
  label: String.raw`\bb\d+\b`,
  name: String.raw`[@&](?:[\w.$]+|${QUOTED})`,
  value: String.raw`%\w+`,
  keyword: String.raw`(?<=^ *|= )[a-z_]\w*`,
  type: words(String.raw`[iuf]\d+ ptr bool void`),
  number: `-?${NUMBER}`,
});

const ASSEMBLY_SYNTAX = grammar({
  label: String.raw`^\S.*:$|\.L[\w.]+`,
  comment: String.raw`^ +\..*`,
  keyword: String.raw`(?<=^ +)\w+`,
  string: QUOTED,
  name: String.raw`%\w+`,
  number: String.raw`\$?-?${NUMBER}`,
});

function element(tag, className = "", text = "") {
  return Object.assign(document.createElement(tag), { className, textContent: text });
}

// Appends `text` to `row`, and returns whether it ends inside a block comment.
function colour(row, text, syntax, startsInComment = false) {
  const hidden = startsInComment ? "/*" : "";
  const whole = hidden + text;
  let done = hidden.length;
  let inComment = false;
  for (const match of whole.matchAll(syntax)) {
    const kind = Object.keys(match.groups).find((name) => match.groups[name] !== undefined);
    const start = Math.max(match.index, done);
    const end = match.index + match[0].length;
    row.append(whole.slice(done, start), element("span", kind, whole.slice(start, end)));
    done = end;
    inComment = match[0].startsWith("/*") && !match[0].endsWith("*/");
  }
  row.append(whole.slice(done));
  return inComment;
}
